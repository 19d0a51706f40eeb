import { quat, vec3 } from 'gl-matrix';
import {
  type Color,
  Material,
  Mesh,
  type MeshOptions,
  type Quat,
  SceneNode,
  type Vec2,
  type Vec3,
} from 'gloam';
import { Shape } from './shape.ts';

/** A rectangle of floor, in the world's X and Z. */
export interface Area {
  min: Vec2;
  max: Vec2;
}

/** A place for the head, and what it looks at. */
export interface Stop {
  eye: Vec3;
  target: Vec3;
}

export interface Air {
  sky: Color;
  ground: Color;
  fog: Color;
  fogDensity: number;
  beams: number;
}

export interface RoomOptions {
  name: string;
  /** The middle of the way in. The room's own −Z leads on from there. */
  origin: Vec3;
  yawDegrees: number;
  /** Two opposite corners, in the room's own X and Z, like the rest. */
  floor: [Vec2, Vec2];
  air: Air;
  /** Where the player starts, or comes back after being caught. */
  entrance: Stop;
  /** Where the creature turns up. */
  lair: Vec3;
}

/** The state of the lamps in one frame. */
export interface Mood {
  seconds: number;
  /** 1 normally, and 0 in a blackout. */
  power: number;
  /** Scales every flicker. 0 is for those whom flashing light harms. */
  flicker: number;
}

/** At an open door two rooms' lamps take both volumes. The flashlight's map is one face, where theirs are six. */
export const LAMP_PRIORITY = 1e5;

export function turned(x: number, y: number, z: number): Quat {
  return quat.fromEuler([0, 0, 0, 1], x, y, z) as Quat;
}

export function contains({ min, max }: Area, [x, , z]: Vec3): boolean {
  return x >= min[0] && x <= max[0] && z >= min[1] && z <= max[1];
}

/** The rectangle between two corners that are given in a node's own X and Z. */
export function areaIn(node: SceneNode, from: Vec2, to: Vec2): Area {
  const [a, b] = [from, to].map(([x, z]) => vec3.transformMat4([0, 0, 0], [x, 0, z], node.updateWorld()));
  return {
    min: [Math.min(a[0], b[0]), Math.min(a[2], b[2])],
    max: [Math.max(a[0], b[0]), Math.max(a[2], b[2])],
  };
}

export function model(
  name: string,
  material: Material,
  build: (shape: Shape) => void,
  options: Partial<MeshOptions> = {},
): Mesh {
  const shape = new Shape();
  build(shape);
  return new Mesh({ name, geometry: shape.toGeometry(name), material, ...options });
}

/** A source of light that can be seen: a bulb, a flame, a bright pane. */
export function glow(name: string, emissive: Color, build: (shape: Shape) => void): Mesh {
  const material = new Material({ color: [0, 0, 0], roughness: 1, emissive });
  return model(name, material, build, { castShadow: false, receiveShadow: false });
}

/** A part of the level that is shown or hidden as one, with what stands in the way there. */
export class Room extends SceneNode {
  readonly floor: Area;
  readonly air: Air;
  readonly entrance: Stop;
  readonly lair: Vec3;
  readonly obstacles: Area[] = [];
  animate: (mood: Mood) => void = () => {};

  constructor({ name, origin, yawDegrees, floor, air, entrance, lair }: RoomOptions) {
    super({ name, position: origin, rotation: turned(0, yawDegrees, 0) });
    this.floor = areaIn(this, ...floor);
    this.air = air;
    this.entrance = this.stop(entrance.eye, entrance.target);
    this.lair = this.toWorld(lair);
  }

  toWorld(point: Vec3): Vec3 {
    return vec3.transformMat4([0, 0, 0], point, this.updateWorld()) as Vec3;
  }

  stop(eye: Vec3, target: Vec3): Stop {
    return { eye: this.toWorld(eye), target: this.toWorld(target) };
  }

  /** Keeps walkers out of rectangles, each given as X and Z of one corner and then of the opposite one. */
  block(...rectangles: [number, number, number, number][]): void {
    for (const [x0, z0, x1, z1] of rectangles) this.obstacles.push(areaIn(this, [x0, z0], [x1, z1]));
  }

  blockAround([x, , z]: Vec3, halfX: number, halfZ = halfX): void {
    this.block([x - halfX, z - halfZ, x + halfX, z + halfZ]);
  }

  model(...args: Parameters<typeof model>): Mesh {
    const mesh = model(...args);
    this.add(mesh);
    return mesh;
  }
}

/** For floors and outer walls: nothing lies behind them, so their shadows would be wasted fill. */
export const BACKDROP: Partial<MeshOptions> = { castShadow: false };
