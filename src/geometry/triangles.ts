import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';
import { addPoint, type Box, clearBox } from './box.ts';

/** Triangles as flat arrays. */
export interface Triangles {
  positions: Float32Array;
  indices: Uint32Array;
}

export type Corners = [Vec3, Vec3, Vec3];

export function pointAt(positions: Float32Array, vertex: number): Vec3 {
  return [positions[vertex * 3], positions[vertex * 3 + 1], positions[vertex * 3 + 2]];
}

export function cornersAt({ positions, indices }: Triangles, triangle: number): Corners {
  return [0, 1, 2].map((k) => pointAt(positions, indices[triangle * 3 + k])) as Corners;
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

const [a, b, c, along, across]: Vec3[] = Array.from({ length: 5 }, () => [0, 0, 0]);
const volume = (p: Vec3, q: Vec3, r: Vec3): number => vec3.dot(vec3.cross(across, p, q), r);

/** How far along a segment it crosses a triangle: positive from behind, negative from the front, NaN if not at all. */
export function crossing(from: Vec3, to: Vec3, corners: Corners): number {
  vec3.subtract(a, corners[0], from);
  vec3.subtract(b, corners[1], from);
  vec3.subtract(c, corners[2], from);
  vec3.subtract(along, to, from);
  const ab = volume(a, b, along);
  const bc = volume(b, c, along);
  const ca = volume(c, a, along);
  const sum = ab + bc + ca;
  const share = volume(a, b, c) / sum;
  return Math.min(ab * sum, bc * sum, ca * sum) >= 0 && share > 0 && share <= 1
    ? share * Math.sign(sum)
    : Number.NaN;
}
