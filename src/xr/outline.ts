// The convex hull by Andrew's monotone chain (1979).
import type { Vec2 } from '../math.ts';

/**
 * The convex outline, anticlockwise, of a visibility mask's triangles. It holds all that the mask does.
 * Null if they cover nothing, which is how a runtime says that the whole view is visible.
 */
export function outlineOf(vertices: ArrayLike<number>, indices: ArrayLike<number>): Vec2[] | null {
  const points = Array.from(
    new Set(Array.from(indices)),
    (i): Vec2 => [vertices[i * 2], vertices[i * 2 + 1]],
  );
  if (!points.flat().every(Number.isFinite)) return null;
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const outline = [...chain(points), ...chain(points.reverse())];
  return outline.length >= 3 ? outline : null;
}

/** One side of the hull, without its last point, which begins the other. */
function chain(points: readonly Vec2[]): Vec2[] {
  const kept: Vec2[] = [];
  for (const point of points) {
    while (kept.length >= 2 && !turnsLeft(kept[kept.length - 2], kept[kept.length - 1], point)) kept.pop();
    kept.push(point);
  }
  return kept.slice(0, -1);
}

function turnsLeft(a: Vec2, b: Vec2, c: Vec2): boolean {
  return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
}
