// A stage, as rays see it. It shares no code with the renderer, so the two cannot share a mistake.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from 'gloam';
import { type Box, CONE_RADIANS, LATTICE_SQUARES, type Lamp } from './trials.ts';

/** A shadow ray starts this far along, clear of its own surface. */
const CLEARANCE = 1e-7;

export interface Hit {
  /** In lengths of the ray's direction. */
  distance: number;
  point: Vec3;
  normal: Vec3;
}

/** What one lamp does to one point. */
export interface Lighting {
  /** Of a matt white surface, were nothing in the way. */
  radiance: number;
  isBlocked: boolean;
}

function isHole({ min, max }: Box, point: Vec3): boolean {
  const square = (axis: number): number =>
    Math.floor((LATTICE_SQUARES * (point[axis] - min[axis])) / (max[axis] - min[axis]));
  return (square(0) + square(2)) % 2 === 1;
}

/** The slab method: a ray is inside a box where it is between the two faces of all three axes. */
export function firstHit(boxes: Box[], origin: Vec3, direction: Vec3, far = Infinity): Hit | null {
  let nearest: Hit | null = null;
  for (const box of boxes) {
    let enter = -Infinity;
    let leave: number = nearest?.distance ?? far;
    let enterAxis = 0;
    for (let axis = 0; axis < 3; axis++) {
      const toMin = (box.min[axis] - origin[axis]) / direction[axis];
      const toMax = (box.max[axis] - origin[axis]) / direction[axis];
      if (Math.min(toMin, toMax) > enter) enterAxis = axis;
      enter = Math.max(enter, Math.min(toMin, toMax));
      leave = Math.min(leave, Math.max(toMin, toMax));
    }
    if (!(enter > CLEARANCE && enter <= leave)) continue;
    const point = vec3.scaleAndAdd([0, 0, 0], origin, direction, enter) as Vec3;
    if (box.isLattice && isHole(box, point)) continue;
    const normal: Vec3 = [0, 0, 0];
    normal[enterAxis] = -Math.sign(direction[enterAxis]);
    nearest = { distance: enter, point, normal };
  }
  return nearest;
}

/** Lambert's law under glTF's lights. Their range is too long to matter here. */
export function lightingAt(
  boxes: Box[],
  { kind, position, intensity }: Lamp,
  { point, normal }: Hit,
): Lighting {
  const isSun = kind === 'sun';
  const toLamp = isSun ? position : (vec3.subtract([0, 0, 0], position, point) as Vec3);
  const metres = vec3.length(toLamp);
  let radiance = (intensity / Math.PI) * Math.max(vec3.dot(normal, toLamp) / metres, 0);
  if (!isSun) radiance /= metres ** 2;
  if (kind === 'spot') {
    const [inner, outer] = [Math.cos(CONE_RADIANS.inner), Math.cos(CONE_RADIANS.outer)];
    const share = (Math.cos(vec3.angle(toLamp, position)) - outer) / (inner - outer);
    radiance *= Math.min(Math.max(share, 0), 1) ** 2;
  }
  return { radiance, isBlocked: firstHit(boxes, point, toLamp, isSun ? Infinity : 1) !== null };
}
