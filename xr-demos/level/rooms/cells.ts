// The cell block. A lantern swings out of sight on the left, and throws the creature and its cage on the far
// wall. Moonlight crosses the foreground from the cells on the right.
import { quat } from 'gl-matrix';
import { type Color, candleFlicker, PointLight, SceneNode, SpotLight, type Vec3 } from 'gloam';
import { bars, doorway, WALL_METRES, wall } from '../architecture.ts';
import { Flames } from '../flames.ts';
import type { Materials } from '../materials.ts';
import { mix, smoothstep } from '../noise.ts';
import { chain, chair, cot, rod, skull } from '../props.ts';
import { BACKDROP, glow, LAMP_PRIORITY, model, Room } from '../room.ts';

const HEIGHT = 4.8;
const END = -10;
const BACK = END - WALL_METRES;
const PARTITIONS_Z = [-1.6, -4.4, -7.1];
const WINDOWS_Z = [-0.6, -3.6, -5.25];
const PAINT: Color = [0.3, 0.42, 0.38];
const LANTERN_CANDELA = 420;

/** Darker towards the lantern, which evens out its fall-off along the far wall. */
function soot([x]: Vec3): Color {
  const brightness = mix(0.3, 1, smoothstep(-7, 2, x));
  return [brightness, brightness, brightness];
}

export function createCells({ brick, stone, rust, grit, flame }: Materials): Room {
  const room = new Room({
    name: 'cells',
    origin: [0, 0, 0],
    yawDegrees: 0,
    floor: [
      [-7, BACK],
      [6, 1],
    ],
    air: {
      sky: [0.03, 0.052, 0.075],
      ground: [0.03, 0.032, 0.042],
      fog: [0.01, 0.017, 0.023],
      fogDensity: 0.02,
      beams: 0.6,
    },
    entrance: { eye: [0.7, 1.6, -2], target: [0, 1.85, END] },
    lair: [-2.95, 0, -6.05],
  });
  room.block([-7.5, 1, 6.5, 2], [-7.5, BACK, -2, 1], [2.6, -7.2, 6.5, 1], [5.8, BACK, 6.5, -7]);
  room.block([-7.5, BACK, 2.15, END], [3.85, BACK, 6.5, END]);

  room.model('floor', stone, (s) => s.paint([0.72, 0.72, 0.72]).box([-7, -0.2, BACK], [6, 0, 1]), BACKDROP);
  room.model(
    'outer walls',
    brick,
    (shape) => {
      shape.paint([0.4, 0.4, 0.4]).box([-7.2, 0, BACK], [-7, HEIGHT, 1]).box([-7, 0, 1], [6, HEIGHT, 1.2]);
      shape.paint([0.3, 0.3, 0.32]).box([-7, HEIGHT, BACK], [6, HEIGHT + 0.2, 1]);
    },
    BACKDROP,
  );
  room.model('end wall', brick, (shape) => {
    wall(shape.paint(soot), [-7, 0, BACK], [6, HEIGHT, END], [doorway(3)]);
    shape.paint(PAINT).box([-7, 0, END], [1.9, 0.5, END + 0.04]);
  });
  room.model('cage wall', brick, (shape) => {
    shape.box([-2.3, 0, -5.5], [-2, HEIGHT, 1]);
    shape.paint(PAINT).box([-2, 0, -5.5], [-1.97, 0.5, 1]);
  });
  room.model('cell walls', brick, (shape) => {
    // Taller than the room: the ceiling casts no shadow, so this must keep the moon off it.
    const windows = WINDOWS_Z.map((z) => ({ x: -z, radius: 0.62, sill: 2.1, spring: 3.3 }));
    shape.place({ at: [5.8, 0, 0], turn: [0, 90, 0] }, () =>
      wall(shape, [-3, 0, 0], [-BACK, HEIGHT + 3, 0.2], windows),
    );
    for (const z of PARTITIONS_Z) shape.box([2.6, 0, z - 0.12], [2.95, HEIGHT, z + 0.12]);
    shape.box([2.62, 3.5, -7], [2.9, HEIGHT, 1]);
  });

  room.model('cage', rust, (shape) => {
    shape.place({ at: [-2.15, 0, -5.5], turn: [0, 90, 0] }, () => bars(shape, 4.5, HEIGHT, [0.25], 0.37));
  });
  room.model('cell bars', rust, (shape) => {
    shape.place({ at: [2.75, 0, 1], turn: [0, 90, 0] }, () => bars(shape, 8, 3.5, [0.2, 1.15, 2.4]));
    for (const [i, z] of PARTITIONS_Z.entries()) {
      shape.place({ at: [2.95, 0, z] }, () => bars(shape, 2.85, 3.5, [0.2, 2.4, 3.47], 0.26));
      shape.place({ at: [5.2, 0, z + 1.35] }, cot);
      shape.place({ at: [5.9, 2.1, WINDOWS_Z[i] + 0.65], turn: [0, 90, 0] }, () =>
        bars(shape, 1.3, 1.9, [0.9], 0.3),
      );
    }
  });
  room.model('chains', rust, (shape) => {
    for (const z of [-2.6, -5.2, -7.8]) shape.box([-2, HEIGHT - 0.3, z - 0.07], [5.8, HEIGHT, z + 0.07]);
    shape.place({ at: [-0.9, HEIGHT - 0.3, -7.8] }, () => chain(shape, 1.5));
    shape.place({ at: [1.7, HEIGHT - 0.3, -5.2] }, () => chain(shape, 1.9));
  });
  room.model('litter', grit, (shape) => {
    shape.paint([0.36, 0.22, 0.12]).place({ at: [-1.15, 0, -4.9], turn: [0, 35, 0] }, chair);
    shape.place({ at: [2.2, 0, -5.6], turn: [0, -40, 0] }, skull);
  });
  room.blockAround([-1.15, 0, -4.9], 0.28);

  const night = glow('night', [0.35, 0.55, 0.9], (shape) => shape.box([6.1, 2, -7], [6.12, 4, 1]));
  const moonlight = new SpotLight({
    name: 'moonlight',
    position: [11, 5.3, -3],
    color: [0.3, 0.56, 1],
    intensity: 700,
    range: 20,
    innerConeAngle: 0.5,
    outerConeAngle: 0.62,
    priority: 0.01,
  }).lookAt([5.8, 2.7, -4.2]);

  const exitLamp = glow('exit lamp', [1.6, 0.1, 0.04], (shape) => shape.ball([3, 3.45, END + 0.08], 0.09));
  // It has only the door to shine on, and the corridor is hidden while that is shut.
  const exitLight = new SpotLight({
    name: 'exit light',
    position: [3, 3.5, END + 0.6],
    color: [1, 0.1, 0.05],
    intensity: 14,
    range: 3.4,
    outerConeAngle: 0.9,
    shadows: 'off',
  }).lookAt([3, 0, END - 0.6]);

  const drop = HEIGHT - 0.8;
  const flames = new Flames(flame, [[0, -drop - 0.1, 0]], 0.6);
  const hook = new SceneNode({ position: [-5.8, HEIGHT, -2.6] });
  const lantern = new PointLight({
    name: 'lantern',
    position: [0, -drop, 0],
    color: [1, 0.52, 0.2],
    range: 17,
    priority: LAMP_PRIORITY,
    holder: hook,
  });
  const cord = model('cord', rust, (shape) => rod(shape, [0, 0, 0], [0, 0.1 - drop, 0], 0.012), {
    // If it cast, its swinging would have the moonlight's map redrawn in every frame.
    castShadow: false,
  });
  room.add(night, moonlight, exitLamp, exitLight, hook.add(cord, flames, lantern));

  room.animate = (mood) => {
    const { seconds, power, flicker } = mood;
    quat.fromEuler(hook.rotation, -3.2 * Math.sin(seconds * 1.6), 0, 3.6 * Math.sin(seconds * 1.6 + 0.3));
    lantern.intensity = LANTERN_CANDELA * power * candleFlicker(seconds, { depth: 0.18 * flicker });
    flames.burn(mood);
  };
  return room;
}
