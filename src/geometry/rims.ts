// The rims of a surface's holes, as loops of welded vertices.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';
import { nextHalfEdge, UNPAIRED } from './adjacency.ts';
import type { Run } from './patches.ts';
import { areaNormal, type Triangles } from './triangles.ts';

/**
 * Splits the unpaired edges into loops that visit no vertex twice. The run must be consistently wound:
 * as many such edges then leave each vertex as reach it, so a walk can end only where it began.
 */
export function traceRims(indices: Uint32Array, partners: Int32Array, run: Run): number[][] {
  const exits = new Map<number, number[]>();
  for (let h = run.first * 3; h < (run.first + run.count) * 3; h++) {
    if (partners[h] !== UNPAIRED) continue;
    if (!exits.has(indices[h])) exits.set(indices[h], []);
    exits.get(indices[h])?.push(indices[nextHalfEdge(h)]);
  }
  const rims: number[][] = [];
  for (const start of exits.keys()) {
    const path: number[] = [];
    const walked = new Set<number>();
    for (let vertex: number | undefined = start; vertex !== undefined; vertex = exits.get(vertex)?.pop()) {
      if (walked.has(vertex)) {
        const rim = path.splice(path.lastIndexOf(vertex));
        for (const each of rim) walked.delete(each);
        rims.push(rim);
      }
      path.push(vertex);
      walked.add(vertex);
    }
  }
  return rims;
}

/** True if the rim runs along one line and back, as it does round a T-junction. No light passes through it. */
export function isCrack(positions: Float32Array, rim: number[], width: number): boolean {
  const pointOf = (vertex: number): Float32Array => positions.subarray(vertex * 3, vertex * 3 + 3);
  const offsets = rim.map((vertex) => vec3.subtract([0, 0, 0], pointOf(vertex), pointOf(rim[0])));
  const longest = offsets.reduce((a, b) => (vec3.length(a) > vec3.length(b) ? a : b));
  return offsets.every(
    (offset) => vec3.length(vec3.cross([0, 0, 0], offset, longest)) <= width * vec3.length(longest),
  );
}

/** The area normal of a fan that closes the rim, wound like the surface. */
export function lidNormal(out: Vec3, positions: Float32Array, rim: number[]): void {
  const blade: Triangles = { positions, indices: Uint32Array.of(rim[0], 0, 0) };
  const normal: Vec3 = [0, 0, 0];
  vec3.zero(out);
  for (let i = 2; i < rim.length; i++) {
    blade.indices[1] = rim[i];
    blade.indices[2] = rim[i - 1];
    vec3.add(out, out, areaNormal(normal, blade, 0));
  }
}
