// Artists delete the faces that another part hides: the back of a brick in a wall, the top of a table's leg.
// A ray gets to such a hole only through that other part, its host, so the hole does not break the seal.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';
import { boxesOverlap, boxOfPoints, boxRadius, createBox } from './box.ts';
import type { Hole, Part } from './parts.ts';
import { boxOfTriangles, type Corners, cornersAt, crossing, pointAt, type Triangles } from './triangles.ts';

/** A lid is tested this far out, relative to its host's size, so that one which lies on the host's face is within. */
const SINKING = 2e-6;
/** Box tests for each triangle of the mesh. Past this the search gives up, which costs fill but no accuracy. */
const EFFORT = 32;

const faceBox = createBox();

/** Gives parts their hosts, and marks the holes that lie within them. */
export function findHosts(mesh: Triangles, parts: Part[]): void {
  let effort = (mesh.indices.length / 3) * EFFORT;
  const hosts = [...parts.keys()].filter(
    (index) => parts[index].orientation > 0 && parts[index].holes.every(({ isFlat }) => isFlat),
  );
  for (const part of parts) {
    for (const hole of part.orientation > 0 ? part.holes : []) {
      for (const index of part.host < 0 ? hosts : [part.host]) {
        const host = parts[index];
        if (--effort < 0) return;
        if (host === part || !boxesOverlap(host.bounds, part.bounds)) continue;
        effort -= (host.run.count * hole.rims.flat().length) / 4;
        if (effort < 0) return;
        hole.buried = hole.rims.every((rim) => liesWithin(mesh, rim, hole, host));
        if (!hole.buried) continue;
        part.host = index;
        break;
      }
    }
  }
}

/** True if a rim's lid starts inside the host, and nowhere crosses its surface. */
function liesWithin(mesh: Triangles, rim: number[], { plane }: Hole, host: Part): boolean {
  const size = boxRadius(host.bounds);
  const lid = rim
    .map((vertex) => pointAt(mesh.positions, vertex))
    .map((point) => vec3.scaleAndAdd(point, point, plane, size * SINKING) as Vec3);
  if (host.holes.some((hole) => lid.some((point) => vec3.dot(hole.plane, point) + hole.plane[3] > 0)))
    return false;
  // The lid starts inside if a ray from it first leaves the host. This one avoids the axes, where edges lie.
  const direction = vec3.subtract([0, 0, 0], [0.013, 0.007, 0.003], plane);
  const far = vec3.scaleAndAdd([0, 0, 0], lid[0], direction, 3 * size) as Vec3;
  const [lidBox, rayBox] = [lid.flat(), [...lid[0], ...far]].map(boxOfPoints);

  let nearest = Infinity;
  let leaves = false;
  for (let t = host.run.first; t < host.run.first + host.run.count; t++) {
    const nearLid = boxesOverlap(boxOfTriangles(faceBox, mesh, t, 1), lidBox);
    if (!nearLid && !boxesOverlap(faceBox, rayBox)) continue;
    const face = cornersAt(mesh, t);
    const exit = crossing(lid[0], far, face);
    if (Math.abs(exit) < nearest) [nearest, leaves] = [Math.abs(exit), exit > 0];
    for (let i = 0; nearLid && i < lid.length; i++) {
      const blade: Corners = [lid[0], lid[i], lid[(i + 1) % lid.length]];
      if (
        crossing(blade[1], blade[2], face) ||
        face.some((corner, k) => crossing(corner, face[(k + 1) % 3], blade))
      )
        return false;
    }
  }
  return leaves;
}
