// A scripted path through the level, for the frame budgets, the budget and compare pages, and the pictures.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from 'gloam';
import type { Level } from './level.ts';
import { clamp } from './noise.ts';
import type { Stop } from './room.ts';

export const ROOM_NAMES = ['cells', 'corridor', 'crypt', 'yard'] as const;
export type RoomName = (typeof ROOM_NAMES)[number];

/** Each room's best view, in its own space, and where the creature stands in it. */
const VIEWS: Record<RoomName, Stop & { creature?: Vec3 }> = {
  cells: { eye: [0.7, 1.6, -2], target: [-0.1, 1.85, -10] },
  corridor: { eye: [0.25, 1.55, -2.9], target: [-0.1, 1.35, -15], creature: [-0.1, 0, -11.6] },
  crypt: { eye: [1.2, 1.65, -5.4], target: [-0.7, 2.15, -13], creature: [-3.7, 0, -10.4] },
  yard: { eye: [0.6, 1.6, -5], target: [-0.9, 2, -17], creature: [0.35, 0, -11] },
};

export function viewOf(level: Level, name: RoomName): Stop {
  return level.rooms[ROOM_NAMES.indexOf(name)].stop(VIEWS[name].eye, VIEWS[name].target);
}

/** From the start to the gate. Straight lines between the stops are clear, and pass through every door. */
export function tourOf(level: Level): Stop[] {
  const [cells, corridor, crypt, yard] = level.rooms;
  return [
    viewOf(level, 'cells'),
    cells.stop([1.4, 1.6, -7.6], [-3, 1.6, -7]),
    cells.stop([3, 1.6, -8.8], [3, 1.5, -20]),
    viewOf(level, 'corridor'),
    corridor.stop([0, 1.6, -9], [0, 1.7, -15]),
    corridor.stop([0.2, 1.6, -13], [12, 1.6, -13]),
    crypt.stop([0, 1.6, -1.6], [0, 1.7, -12]),
    viewOf(level, 'crypt'),
    crypt.stop([0.3, 1.6, -7.1], [0, 1.4, -12]),
    crypt.stop([1.65, 1.6, -7.2], [1.5, 1.6, -15]),
    crypt.stop([1.7, 1.6, -12.2], [5, 1.6, -15]),
    crypt.stop([4.3, 1.6, -13.4], [4.3, 1.7, -25]),
    yard.stop([0, 1.6, -1.8], [0, 1.9, -17]),
    viewOf(level, 'yard'),
    yard.stop([0, 1.6, -15.6], [2, 1.6, 0]),
  ];
}

/** The view at a share of the way along a path, giving each leg the same time. */
export function along(path: Stop[], share: number): Stop {
  const place = clamp(share) * (path.length - 1);
  const leg = Math.min(Math.floor(place), path.length - 2);
  const blend = (field: keyof Stop): Vec3 =>
    vec3.lerp([0, 0, 0], path[leg][field], path[leg + 1][field], place - leg) as Vec3;
  return { eye: blend('eye'), target: blend('target') };
}

/** Sets the level as it is for a viewer at `eye`, at a time. It leaves the camera alone. */
export function stage(level: Level, eye: Vec3, seconds: number): void {
  level.update(eye, { seconds, power: 1, flicker: 0 }, Infinity);
  const name = level.room.name as RoomName;
  const { creature } = VIEWS[name];
  if (creature) {
    level.creature.stand(level.room.toWorld(creature), viewOf(level, name).eye);
    level.creature.pose(0.3, 0.3);
  } else level.cageCreature();
}

/** Stages the level, and puts the camera at the stop. */
export function visit(level: Level, { eye, target }: Stop, seconds: number): void {
  stage(level, eye, seconds);
  level.scene.camera.position = [...eye];
  level.scene.camera.lookAt(target);
}
