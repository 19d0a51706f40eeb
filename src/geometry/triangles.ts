import type { Vec3 } from '../math.ts';
import { addPoint, type Box, clearBox } from './box.ts';

/** Triangles as flat arrays. */
export interface Triangles {
  positions: Float32Array;
  indices: Uint32Array;
}

/** The cross product of two edges: the normal, as long as twice the area. */
export function areaNormal(out: Vec3, { positions: p, indices }: Triangles, triangle: number): Vec3 {
  const a = indices[triangle * 3] * 3;
  const b = indices[triangle * 3 + 1] * 3;
  const c = indices[triangle * 3 + 2] * 3;
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
  return out;
}

export function boxOfTriangles(
  out: Box,
  { positions, indices }: Triangles,
  first: number,
  count: number,
): Box {
  clearBox(out);
  for (let i = first * 3; i < (first + count) * 3; i++) addPoint(out, positions, indices[i] * 3);
  return out;
}

export function dotPoint(direction: ArrayLike<number>, positions: Float32Array, vertex: number): number {
  return (
    direction[0] * positions[vertex * 3] +
    direction[1] * positions[vertex * 3 + 1] +
    direction[2] * positions[vertex * 3 + 2]
  );
}
