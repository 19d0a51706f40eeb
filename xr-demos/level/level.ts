// The whole level as a scene. Nothing in this folder touches the DOM.
import { vec3 } from 'gl-matrix';
import { Fog, type Quality, Scene, SceneNode, type Vec3 } from 'gloam';
import { Creature } from './creature.ts';
import { createDoors, createGate, type Door } from './door.ts';
import { Flashlight } from './flashlight.ts';
import { createMaterials, type Materials } from './materials.ts';
import { mix } from './noise.ts';
import { type Area, contains, type Mood, type Room } from './room.ts';
import { createCells } from './rooms/cells.ts';
import { createCorridor } from './rooms/corridor.ts';
import { createCrypt } from './rooms/crypt.ts';
import { createYard, GATE_Z } from './rooms/yard.ts';

/** The flashlight and each room's main lamp get volumes, which is what a Quest can afford. */
export const HEADSET_QUALITY: Partial<Quality> = { volumeLights: 2, beams: false };
/** Beams need a map of every lamp, which would take a Quest past 100 draws an eye. */
export const DESKTOP_QUALITY: Partial<Quality> = { volumeLights: 3, beams: true };

const DOOR_OPENS_METRES = 2.8;
const AIR_SECONDS = 0.6;

export class Level {
  readonly scene: Scene = new Scene();
  /** Everything but the player. */
  readonly root: SceneNode = new SceneNode({ name: 'level' });
  readonly rooms: readonly [cells: Room, corridor: Room, crypt: Room, yard: Room];
  /** Each leads from the room of the same index to the next. */
  readonly doors: readonly Door[];
  readonly gate: Door;
  readonly key: SceneNode;
  readonly creature: Creature;
  readonly flashlight: Flashlight;
  /** Where the viewer was at the last `update`. */
  room: Room;
  readonly #fog = new Fog({ heightFalloff: 0.12 });
  readonly #fixedObstacles: Area[];

  constructor(materials: Materials) {
    this.rooms = [
      createCells(materials),
      createCorridor(materials),
      createCrypt(materials),
      createYard(materials),
    ];
    const [cells, , crypt, yard] = this.rooms;
    this.room = cells;
    this.doors = createDoors(this.rooms.slice(1), materials);
    this.gate = createGate(yard, GATE_Z, materials);
    this.key = crypt.find('key') as SceneNode;
    this.creature = new Creature(materials.grit);
    this.flashlight = new Flashlight(materials.rust);
    this.#fixedObstacles = this.rooms.flatMap((room) => room.obstacles);
    this.cageCreature();

    const { scene } = this;
    scene.add(this.root.add(...this.rooms, ...this.doors, this.gate, this.creature));
    scene.fog = this.#fog;
    scene.camera.fovYRadians = 1.05;
    this.flashlight.carryBy(scene.camera);
  }

  /** What stands in the way now, shut doors included. */
  get obstacles(): Area[] {
    const shut = [...this.doors, this.gate].filter((door) => !door.passable);
    return this.#fixedObstacles.concat(shut.map((door) => door.threshold));
  }

  roomAt(position: Vec3): Room | undefined {
    return this.rooms.find((room) => contains(room.floor, position));
  }

  /** Puts the creature where it is first met: side on to the lantern, behind the wall. */
  cageCreature(): void {
    this.creature.stand(this.rooms[0].lair, [0, 0, -9.4]);
    this.creature.pose(0.1, 0.12);
  }

  /** Moves the lamps and doors, and hides the rooms that shut doors hide. Infinite seconds settle it all. */
  update(viewer: Vec3, mood: Mood, deltaSeconds: number): void {
    const { rooms, doors } = this;
    this.room = this.roomAt(viewer) ?? this.room;
    for (const room of rooms) room.visible = room === this.room;
    for (const [i, door] of doors.entries()) {
      const metres = Math.hypot(viewer[0] - door.position[0], viewer[2] - door.position[2]);
      door.swing(metres < DOOR_OPENS_METRES, deltaSeconds);
      if (door.openness > 0) rooms[i].visible = rooms[i + 1].visible = true;
    }
    for (const [i, door] of doors.entries()) door.visible = rooms[i].visible || rooms[i + 1].visible;
    this.gate.visible = rooms[3].visible;
    for (const room of rooms) if (room.visible) room.animate(mood);

    const { air } = this.room;
    const { ambient } = this.scene;
    const share = 1 - Math.exp(-deltaSeconds / AIR_SECONDS);
    vec3.lerp(ambient.sky, ambient.sky, air.sky, share);
    vec3.lerp(ambient.ground, ambient.ground, air.ground, share);
    vec3.lerp(this.#fog.color, this.#fog.color, air.fog, share);
    this.#fog.density = mix(this.#fog.density, air.fogDensity, share);
    this.#fog.beams = mix(this.#fog.beams, air.beams, share);
  }
}

export async function createLevel(pause?: (fraction: number) => Promise<void>): Promise<Level> {
  return new Level(await createMaterials(pause));
}
