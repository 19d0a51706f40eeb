// The rims of a surface's holes, as loops of welded vertices.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';
import { nextHalfEdge, UNPAIRED } from './adjacency.ts';
import { type Box, boxesOverlap, boxOfPoints, boxRadius, createBox } from './box.ts';
import type { Run } from './patches.ts';
import {
  areaNormal,
  boxOfTriangles,
  type Corners,
  cornersAt,
  crossing,
  pointAt,
  type Triangles,
} from './triangles.ts';
import { isEnclosed } from './winding.ts';

/** An edge that starts on a rim is tested from this share of its length onwards, since it touches the lid there. */
const OFF_THE_RIM = 1e-3;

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
  const offsets = rim.map((vertex) =>
    vec3.subtract([0, 0, 0], pointAt(positions, vertex), pointAt(positions, rim[0])),
  );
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

export function boxOfRim(positions: Float32Array, rim: number[]): Box {
  return boxOfPoints(rim.flatMap((vertex) => pointAt(positions, vertex)));
}

/** False only if the surface stays on one side of that fan, so that the two enclose a solid. */
export function mayCrossLid(mesh: Triangles, partners: Int32Array, run: Run, rim: number[]): boolean {
  const { positions, indices } = mesh;
  const blades = fanOf(positions, rim, 0);
  const [lidBox, faceBox] = [boxOfRim(positions, rim), createBox()];
  for (let h = run.first * 3; h < (run.first + run.count) * 3; h++) {
    if (h % 3 === 0) boxOfTriangles(faceBox, mesh, h / 3, 1);
    if (partners[h] === UNPAIRED || !boxesOverlap(faceBox, lidBox)) continue;
    const [start, end] = [indices[h], indices[nextHalfEdge(h)]];
    // Each edge comes twice, once each way. One that spans the rim may lie in the lid, with a face on either side.
    if (rim.includes(end)) {
      if (rim.includes(start)) return true;
      continue;
    }
    const [from, to] = [pointAt(positions, start), pointAt(positions, end)];
    if (rim.includes(start)) vec3.lerp(from, from, to, OFF_THE_RIM);
    if (blades.some((blade) => crossing(from, to, blade))) return true;
  }
  return false;
}

/** True if the only rim of a surface is hidden within the surface itself. */
export function hidesOwnLid(
  mesh: Triangles,
  run: Run,
  rim: number[],
  orientation: number,
  size: number,
): boolean {
  // A rim this wide is the edge of a sheet.
  if (boxRadius(boxOfRim(mesh.positions, rim)) > size / 2) return false;
  const outwards = (corners: Corners): Corners => (orientation > 0 ? corners : corners.reverse()) as Corners;
  const faces = Array.from({ length: run.count }, (_, t) => outwards(cornersAt(mesh, run.first + t)));
  // A rim that is not flat has a different fan from each corner, and any of them is proof.
  return rim.some((_, hub) => {
    const blades = fanOf(mesh.positions, rim, hub).map(outwards);
    const closed = [...blades, ...faces];
    return blades.every((blade) => isEnclosed(blade, closed, size));
  });
}

function fanOf(positions: Float32Array, rim: number[], hub: number): Corners[] {
  const corner = (step: number): Vec3 => pointAt(positions, rim[(hub + step) % rim.length]);
  return rim.slice(2).map((_, i) => [corner(0), corner(i + 2), corner(i + 1)]);
}
