import { type Box, boxSupport } from '../geometry/box.ts';
import { length3, type Mat4 } from '../math.ts';

/** Left, right, bottom, top and near: four numbers each, facing inwards, with unit normals. */
export type Frustum = number[];

const PLANES = 5;
export const LEFT_PLANE = 0;
export const RIGHT_PLANE = 1;

export function createFrustum(): Frustum {
  return new Array(PLANES * 4).fill(0);
}

/** From any reversed-Z projection (Gribb and Hartmann 2001). It assumes no symmetry. */
export function setFrustum(out: Frustum, clipFromWorld: Mat4): void {
  for (let plane = 0; plane < PLANES; plane++) {
    const row = plane >> 1;
    const sign = plane === 0 || plane === 2 ? 1 : -1;
    const first = plane * 4;
    for (let i = 0; i < 4; i++) out[first + i] = clipFromWorld[i * 4 + 3] + sign * clipFromWorld[i * 4 + row];
    const scale = 1 / length3(out[first], out[first + 1], out[first + 2]);
    for (let i = 0; i < 4; i++) out[first + i] *= scale;
  }
}

/** A bit for each plane that the whole box lies outside. Zero means that it may be in view. */
export function planesOutside(frustum: Frustum, box: Box): number {
  let outside = 0;
  for (let i = 0; i < PLANES * 4; i += 4) {
    const x = frustum[i];
    const y = frustum[i + 1];
    const z = frustum[i + 2];
    // `boxSupport`, written out: a call that is not inlined allocates its result, and this runs for every item.
    const farthest = x * box[x > 0 ? 3 : 0] + y * box[y > 0 ? 4 : 1] + z * box[z > 0 ? 5 : 2];
    if (!(farthest + frustum[i + 3] >= 0)) outside |= 1 << (i >> 2);
  }
  return outside;
}

export function isInside(frustum: Frustum, plane: number, box: Box): boolean {
  const i = plane * 4;
  return frustum[i + 3] >= boxSupport(box, -frustum[i], -frustum[i + 1], -frustum[i + 2]);
}

export function holdsBox(frustum: Frustum, box: Box): boolean {
  for (let plane = 0; plane < PLANES; plane++) if (!isInside(frustum, plane, box)) return false;
  return true;
}
