// A surface can run through itself and hide its own hole, as a face does that is welded into a hood. The winding
// number of a point says how many layers of a closed surface enclose it. If that is above zero all over the front of
// a lid, no ray gets to the hole without first meeting a real face, and the hole does not count.
import { vec3 } from 'gl-matrix';
import type { Vec2, Vec3 } from '../math.ts';
import { type Corners, crossing } from './triangles.ts';

/** Faces that cut one blade of a lid. The cells between them grow with the square of this. */
const MOST_CUTS = 24;
/** A blade is tested this far in front, relative to the surface's size. Thinner cells are ignored. */
const LIFT = 1e-5;

type Cut = [Vec2, Vec2];

/** `closed` holds the blade, and is wound outwards. `size` is at least half its width. */
export function isEnclosed(blade: Corners, closed: Corners[], size: number): boolean {
  const [u, v] = [1, 2].map((k) => vec3.subtract([0, 0, 0], blade[k], blade[0]));
  const normal = vec3.cross([0, 0, 0], u, v);
  const area = vec3.length(normal);
  if (area === 0) return true;
  const origin = vec3.scaleAndAdd([0, 0, 0], blade[0], normal, (size * LIFT) / area);
  const pointAt = ([x, y]: Vec2): Vec3 => [0, 1, 2].map((i) => origin[i] + u[i] * x + v[i] * y) as Vec3;

  // These numbers avoid the axes and the middle, where edges lie.
  const start = pointAt([0.317, 0.291]);
  const outside = vec3.scaleAndAdd([0, 0, 0], start, [1.13, 2.71, 0.93], size) as Vec3;
  const winding = windingGained(outside, start, closed);
  if (winding < 1) return false;

  // A point's dot products with these are its place on the blade, and its height above that.
  const axes = [vec3.cross([0, 0, 0], v, normal), vec3.cross([0, 0, 0], normal, u), normal];
  const placeOf = (point: Vec3): Vec3 =>
    axes.map((axis) => (vec3.dot(axis, point) - vec3.dot(axis, origin)) / area ** 2) as Vec3;
  const cuts = closed.map((face) => cutOf(face.map(placeOf)));
  const cutters = closed.filter((_, i) => cuts[i]);
  return (
    cutters.length <= MOST_CUTS &&
    cellsOf(cuts.filter((cut) => cut !== null)).every(
      (cell) => winding + windingGained(start, pointAt(cell), cutters) > 0,
    )
  );
}

/** The layers that a segment enters, less those that it leaves. */
export function windingGained(from: Vec3, to: Vec3, faces: Corners[]): number {
  return faces.reduce((sum, face) => sum - (Math.sign(crossing(from, to, face)) || 0), 0);
}

/** Where a face crosses the height 0, if that may be on the blade: the triangle (0, 0), (1, 0), (0, 1). */
function cutOf(corners: Vec3[]): Cut | null {
  const ends = corners.flatMap((a, k) => {
    const b = corners[(k + 1) % 3];
    const [x, y] = vec3.lerp([0, 0, 0], a, b, a[2] / (a[2] - b[2]));
    return a[2] > 0 === b[2] > 0 ? [] : [[x, y]];
  });
  const misses =
    ends.every(([x]) => x < 0) || ends.every(([, y]) => y < 0) || ends.every(([x, y]) => x + y > 1);
  return misses ? null : (ends as Cut);
}

/** A point in each cell that cuts leave of the blade. It is sliced into upright strips, in which no two cuts meet. */
function cellsOf(cuts: Cut[]): Vec2[] {
  const lines = [
    ...cuts,
    ...[0, 1].map(
      (y): Cut => [
        [0, y],
        [1, 0],
      ],
    ),
  ];
  const heightAt = ([[x0, y0], [x1, y1]]: Cut, x: number): number => y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
  const meetings = lines.flatMap((a) =>
    lines.map((b) => 1 / (1 - (heightAt(a, 1) - heightAt(b, 1)) / (heightAt(a, 0) - heightAt(b, 0)))),
  );
  return middles([...meetings, ...cuts.flat().map(([x]) => x)], 1).flatMap((x) => {
    const across = cuts.filter(([[x0], [x1]]) => x0 < x !== x1 < x);
    return middles(
      across.map((cut) => heightAt(cut, x)),
      1 - x,
    ).map((y): Vec2 => [x, y]);
  });
}

/** Of the stretches into which some marks divide the way from 0 to `end`. */
function middles(marks: number[], end: number): number[] {
  const sorted = [0, end, ...marks.filter((mark) => mark > 0 && mark < end)].sort((a, b) => a - b);
  return sorted.flatMap((mark, i) => (sorted[i + 1] - mark > LIFT ? (mark + sorted[i + 1]) / 2 : []));
}
