// Finds the vertices that exporters split for UVs or normals, or that differ only by rounding.
// Shadows are right without welding, but each unwelded edge draws two walls where none is needed.
import { length3 } from '../math.ts';
import { type Box, boxRadius } from './box.ts';
import type { MeshData } from './mesh-data.ts';

/** Cells are far wider than the tolerance, so few vertices need to look into a neighbouring cell. */
const CELL_TOLERANCES = 64;
/** Keeps the round numbers that modellers like away from the cells' borders. */
const CELL_SHIFT = 0.381966;
const EDGE_SAMPLES = 1000;

/** Small beside the whole mesh, and beside its typical triangle, so that no real detail is merged. */
export function weldTolerance({ positions, indices }: MeshData, bounds: Box): number {
  const step = Math.max(1, Math.floor(indices.length / 3 / EDGE_SAMPLES)) * 3;
  const lengths: number[] = [];
  for (let i = 0; i < indices.length; i += step) {
    const a = indices[i] * 3;
    const b = indices[i + 1] * 3;
    const length = length3(
      positions[a] - positions[b],
      positions[a + 1] - positions[b + 1],
      positions[a + 2] - positions[b + 2],
    );
    if (length > 0) lengths.push(length);
  }
  const median = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 1;
  return Math.min(boxRadius(bounds) * 2e-5, median * 1e-3) || Number.MIN_VALUE;
}

/** Whether two vertices that lie together may become one. */
export type MayWeld = (data: MeshData, a: number, b: number) => boolean;

/** For each vertex, the first one that lies within `tolerance` of it on every axis, and that it may be welded to. */
export function weld(data: MeshData, tolerance: number, mayWeld?: MayWeld): Uint32Array {
  const { positions } = data;
  const count = positions.length / 3;
  const welded = new Uint32Array(count);
  const slotMask = 2 ** Math.ceil(Math.log2(count + 1)) - 1;
  const heads = new Int32Array(slotMask + 1).fill(-1);
  const next = new Int32Array(count);
  const perCell = 1 / (tolerance * CELL_TOLERANCES);
  const cell = (value: number): number => Math.floor(value * perCell + CELL_SHIFT) | 0;
  const slot = (x: number, y: number, z: number): number => {
    const hash = Math.imul(x, 0x8da6b343) ^ Math.imul(y, 0xd8163841) ^ Math.imul(z, 0xcb1ab31f);
    return (hash ^ (hash >>> 15)) & slotMask;
  };

  const find = (vertex: number, x: number, y: number, z: number): number => {
    for (let i = cell(x - tolerance), lastI = cell(x + tolerance); i <= lastI; i++) {
      for (let j = cell(y - tolerance), lastJ = cell(y + tolerance); j <= lastJ; j++) {
        for (let k = cell(z - tolerance), lastK = cell(z + tolerance); k <= lastK; k++) {
          for (let other = heads[slot(i, j, k)]; other >= 0; other = next[other]) {
            const near =
              Math.abs(positions[other * 3] - x) <= tolerance &&
              Math.abs(positions[other * 3 + 1] - y) <= tolerance &&
              Math.abs(positions[other * 3 + 2] - z) <= tolerance;
            if (near && (!mayWeld || mayWeld(data, vertex, other))) return other;
          }
        }
      }
    }
    return vertex;
  };

  for (let vertex = 0; vertex < count; vertex++) {
    const x = positions[vertex * 3];
    const y = positions[vertex * 3 + 1];
    const z = positions[vertex * 3 + 2];
    welded[vertex] = find(vertex, x, y, z);
    if (welded[vertex] !== vertex) continue;
    const home = slot(cell(x), cell(y), cell(z));
    next[vertex] = heads[home];
    heads[home] = vertex;
  }
  return welded;
}
