import { quat } from 'gl-matrix';
import { type Mesh, SceneNode, type Vec3 } from 'gloam';
import { DOOR_RADIUS_METRES, DOOR_SPRING_METRES, voussoirs } from './architecture.ts';
import type { Materials } from './materials.ts';
import { approach, smoothstep } from './noise.ts';
import { rod } from './props.ts';
import { type Area, areaIn, model, type Room } from './room.ts';
import { type Shape, series } from './shape.ts';

const SWING_DEGREES = 100;
const GATE_HALF_METRES = 1.5;

/** Two leaves that swing away along the node's −Z. */
export class Door extends SceneNode {
  /** From 0, shut, to 1. */
  openness = 0;
  readonly threshold: Area;
  readonly #leaves: Mesh[];
  readonly #swingSeconds: number;

  /** `leaf` reaches along +X from its hinge. */
  constructor(room: Room, at: Vec3, leaf: Mesh, halfWidth: number, swingSeconds: number) {
    super({ name: `${room.name} door`, position: room.toWorld(at), rotation: room.rotation });
    this.#swingSeconds = swingSeconds;
    this.#leaves = [1, -1].map((side) =>
      Object.assign(leaf.clone(), { position: [-side * halfWidth, 0, 0], scale: [side, 1, 1] }),
    );
    this.add(...this.#leaves);
    this.threshold = areaIn(this, [-halfWidth, -0.1], [halfWidth, 0.1]);
  }

  get passable(): boolean {
    return this.openness > 0.5;
  }

  swing(open: boolean, deltaSeconds: number): void {
    this.openness = approach(this.openness, Number(open), deltaSeconds / this.#swingSeconds);
    const degrees = SWING_DEGREES * smoothstep(0, 1, this.openness);
    for (const leaf of this.#leaves) quat.fromEuler(leaf.rotation, 0, degrees * leaf.scale[0], 0);
  }
}

function doorLeaf(shape: Shape): void {
  const width = DOOR_RADIUS_METRES;
  // Square, and taller than the arch, so that no light gets round it.
  shape.box([0, 0, -0.03], [width, DOOR_SPRING_METRES + width, 0.03]);
  shape.paint([0.4, 0.4, 0.4]);
  for (const y of [0.3, 1.1, 1.9]) shape.box([0, y - 0.05, -0.05], [width - 0.02, y + 0.05, 0.05]);
  for (const z of [-0.06, 0.06]) shape.place({ at: [width - 0.16, 0.98, z] }, () => shape.hoop(0.08, 0.014));
}

function doorFrame(shape: Shape): void {
  const inner = DOOR_RADIUS_METRES - 0.03;
  for (const side of [-1, 1]) shape.box([side * inner, 0, -0.33], [side * 1.1, DOOR_SPRING_METRES, 0.33]);
  shape.place({ at: [0, DOOR_SPRING_METRES, 0] }, () => voussoirs(shape, inner, 0.3, 0.66));
}

function gateLeaf(shape: Shape): void {
  for (const t of series(8, (share) => share)) {
    const x = 0.04 + t * (GATE_HALF_METRES - 0.1);
    const top = 2.6 + 0.9 * smoothstep(0, 1, t);
    const spear = [0.06, top, top + 0.04, top + 0.26].map((y): Vec3 => [x, y, 0]);
    shape.tube(spear, [0.022, 0.022, 0.055, 0], 4);
  }
  for (const y of [0.25, 1.1, 2.3]) rod(shape, [0, y, 0], [GATE_HALF_METRES, y, 0], 0.03, 4);
  shape.place({ at: [GATE_HALF_METRES, 1.7, 0], turn: [0, 0, 90] }, () => shape.hoop(0.55, 0.03, 0.5));
  shape.box([GATE_HALF_METRES - 0.16, 0.98, -0.05], [GATE_HALF_METRES, 1.24, 0.05]);
}

/** The way into each of these rooms. */
export function createDoors(rooms: Room[], { rust, stone }: Materials): Door[] {
  const leaf = model('door', rust, doorLeaf);
  const frame = model('door frame', stone, doorFrame);
  return rooms.map((room) => new Door(room, [0, 0, 0], leaf, DOOR_RADIUS_METRES, 1.1).add(frame.clone()));
}

export function createGate(yard: Room, z: number, { rust }: Materials): Door {
  return new Door(yard, [0, 0, z], model('gate', rust, gateLeaf), GATE_HALF_METRES, 6);
}
