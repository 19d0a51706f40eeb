// Cuts the flat regions of a skin into triangles that do not overlap, and are as far from slivers as they can be.
// A rasteriser gets a sliver's depth wrong, and two triangles in one place may not agree on theirs.
import earcut, { refine } from 'earcut';
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../math.ts';
import { dotWith, read } from './points.ts';

/** A loop as it lies in its plane. */
interface Ring {
  readonly points: readonly number[];
  /** Two for each point. */
  readonly flat: number[];
  readonly holes: Ring[];
  isHole: boolean;
}

const [p, q, r] = [0, 1, 2].map((): Vec3 => [0, 0, 0]);

/**
 * Returns three points for each triangle. The loops lie in one plane, and one within another is a hole in it.
 * Loops that cross, or that rounding has bent, may be left partly unfilled.
 */
export function triangulate(loops: readonly number[][], coordinates: readonly number[]): number[] {
  if (loops.length === 1 && loops[0].length === 3) return loops[0];
  const bySize = loops
    .map((points) => ({ points, normal: areaNormalOf(points, coordinates) }))
    .filter(({ normal }) => vec3.length(normal) > 0)
    .sort((a, b) => vec3.length(b.normal) - vec3.length(a.normal));
  if (bySize.length === 0) return [];

  const axes = axesAcross(bySize[0].normal);
  const rings: Ring[] = [];
  for (const { points } of bySize) {
    const flat = points.flatMap((point) => axes.map((axis) => dotWith(coordinates, point, axis)));
    // Loops may touch at their points, but not in the middle of a side.
    const around = rings.findLast((ring) =>
      holds(ring.flat, (flat[0] + flat[2]) / 2, (flat[1] + flat[3]) / 2),
    );
    const ring = { points, flat, holes: [], isHole: around?.isHole === false };
    around?.holes.push(ring);
    rings.push(ring);
  }
  return rings.flatMap((ring) => (ring.isHole ? [] : cut(ring)));
}

function cut(outer: Ring): number[] {
  const rings = [outer, ...outer.holes];
  const points = rings.flatMap((ring) => ring.points);
  const flat = rings.flatMap((ring) => ring.flat);
  let end = 0;
  const holeStarts = rings.slice(0, -1).map((ring) => (end += ring.points.length));
  const corners = earcut(flat, holeStarts);
  refine(corners, flat);
  return corners.map((corner) => points[corner]);
}

/** Twice as long as the loop's area. */
export function areaNormalOf(loop: readonly number[], coordinates: readonly number[]): Vec3 {
  const sum: Vec3 = [0, 0, 0];
  read(p, coordinates, loop[0]);
  for (let i = 2; i < loop.length; i++) {
    vec3.subtract(q, read(q, coordinates, loop[i - 1]), p);
    vec3.subtract(r, read(r, coordinates, loop[i]), p);
    vec3.add(sum, sum, vec3.cross(q, q, r));
  }
  return sum;
}

function axesAcross(normal: Vec3): Vec3[] {
  const first = vec3.cross(
    [0, 0, 0],
    normal,
    Math.abs(normal[0]) > Math.abs(normal[1]) ? [0, 1, 0] : [1, 0, 0],
  );
  return [first, vec3.cross([0, 0, 0], normal, first)].map((axis) => vec3.normalize(axis, axis) as Vec3);
}

/** Whether a ray from the point crosses the ring an odd number of times. */
function holds(flat: readonly number[], x: number, y: number): boolean {
  let isInside = false;
  for (let from = flat.length - 2, to = 0; to < flat.length; from = to, to += 2) {
    if (flat[from + 1] > y === flat[to + 1] > y) continue;
    const share = (y - flat[from + 1]) / (flat[to + 1] - flat[from + 1]);
    if (flat[from] + (flat[to] - flat[from]) * share > x) isInside = !isInside;
  }
  return isInside;
}
