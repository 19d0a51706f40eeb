import { length3, type Mat4, type Vec3 } from '../math.ts';

/** An axis-aligned box: minimum x, y, z, then maximum x, y, z. */
export type Box = number[];

export function createBox(): Box {
  return [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
}

export function clearBox(box: Box): Box {
  box[0] = box[1] = box[2] = Infinity;
  box[3] = box[4] = box[5] = -Infinity;
  return box;
}

export function isEmptyBox(box: Box): boolean {
  return !(box[0] <= box[3] && box[1] <= box[4] && box[2] <= box[5]);
}

export function addPoint(box: Box, points: ArrayLike<number>, offset = 0): void {
  for (let axis = 0; axis < 3; axis++) {
    const value = points[offset + axis];
    if (value < box[axis]) box[axis] = value;
    if (value > box[axis + 3]) box[axis + 3] = value;
  }
}

export function addBox(box: Box, other: Box): void {
  for (let axis = 0; axis < 3; axis++) {
    if (other[axis] < box[axis]) box[axis] = other[axis];
    if (other[axis + 3] > box[axis + 3]) box[axis + 3] = other[axis + 3];
  }
}

export function intersectBoxes(out: Box, a: Box, b: Box): Box {
  for (let axis = 0; axis < 3; axis++) {
    out[axis] = Math.max(a[axis], b[axis]);
    out[axis + 3] = Math.min(a[axis + 3], b[axis + 3]);
  }
  return out;
}

export function boxesOverlap(a: Box, b: Box): boolean {
  return a[0] <= b[3] && a[3] >= b[0] && a[1] <= b[4] && a[4] >= b[1] && a[2] <= b[5] && a[5] >= b[2];
}

export function boxHolds(outer: Box, inner: Box): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (inner[axis] < outer[axis] || inner[axis + 3] > outer[axis + 3]) return false;
  return true;
}

export function boxOfPoints(points: ArrayLike<number>): Box {
  const box = createBox();
  for (let i = 0; i < points.length; i += 3) addPoint(box, points, i);
  return box;
}

export function boxCentre(box: Box): Vec3;
export function boxCentre<Out extends number[]>(box: Box, out: Out): Out;
export function boxCentre(box: Box, out: number[] = [0, 0, 0]): number[] {
  for (let i = 0; i < 3; i++) out[i] = (box[i] + box[i + 3]) / 2;
  return out;
}

/** Half the diagonal. */
export function boxRadius(box: Box): number {
  return length3(box[3] - box[0], box[4] - box[1], box[5] - box[2]) / 2;
}

/** Grows `out` to hold `box` after an affine transform (Arvo 1990). */
export function addTransformedBox(out: Box, box: Box, m: Mat4): void {
  if (isEmptyBox(box)) return;
  for (let row = 0; row < 3; row++) {
    let min = m[12 + row];
    let max = min;
    for (let column = 0; column < 3; column++) {
      const a = m[column * 4 + row] * box[column];
      const b = m[column * 4 + row] * box[column + 3];
      min += Math.min(a, b);
      max += Math.max(a, b);
    }
    if (min < out[row]) out[row] = min;
    if (max > out[row + 3]) out[row + 3] = max;
  }
}

/** Zero for a point inside. */
export function distanceToBox(box: Box, point: ArrayLike<number>): number {
  return length3(
    Math.max(box[0] - point[0], 0, point[0] - box[3]),
    Math.max(box[1] - point[1], 0, point[1] - box[4]),
    Math.max(box[2] - point[2], 0, point[2] - box[5]),
  );
}

/** The greatest dot product of (x, y, z) with any point of the box. */
export function boxSupport(box: Box, x: number, y: number, z: number): number {
  return x * box[x > 0 ? 3 : 0] + y * box[y > 0 ? 4 : 1] + z * box[z > 0 ? 5 : 2];
}

const MORTON_BITS = 10;

/** The place of a box's centre along a curve that fills `all`. Boxes with near codes are near each other. */
export function mortonCode(box: Box, all: Box): number {
  const size = Math.max(all[3] - all[0], all[4] - all[1], all[5] - all[2]);
  let code = 0;
  for (let axis = 0; axis < 3; axis++) {
    const cell = (((box[axis] + box[axis + 3]) / 2 - all[axis]) / size) * (2 ** MORTON_BITS - 1);
    for (let bit = 0; bit < MORTON_BITS; bit++) code |= ((cell >> bit) & 1) << (bit * 3 + axis);
  }
  return code;
}
