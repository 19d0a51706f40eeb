// Finds the sides from which a mesh is a solid rectangle, as a floor, a plain wall or a paving tile is.
//
//      ╱╲    ╱╲___╱╲      ◄ the top of its box
//   ┌─╱  ╲__╱       ╲─┐   ◄ its level from above: under this it is solid from side to side
//   └─────────────────┘
import type { Vec3 } from '../math.ts';
import { nextHalfEdge, UNPAIRED } from './adjacency.ts';
import { type Box, boxRadius, createBox } from './box.ts';
import type { Part } from './parts.ts';
import { areaNormal, boxOfTriangles, type Triangles } from './triangles.ts';

/** A float's rounding, relative to the part's size. */
const ROUNDING = 1e-6;

/** No sight line from outside one side of the box gets through to the opposite side. */
export interface SolidFace {
  /** The side that is seen, as an index into a box. */
  side: number;
  box: Box;
}

const face = createBox();
const normal: Vec3 = [0, 0, 0];

/** The indices of `mesh` are welded, and in patch order like `partners`. */
export function findSolidFaces(mesh: Triangles, partners: Int32Array, part: Part): SolidFace[] {
  const { first, count, surfaces } = part.run;
  if (!part.isWellWound || surfaces > 1) return [];
  const whole = boxOfTriangles(createBox(), mesh, first, count);
  return whole.flatMap((_, side) => {
    const level = levelOf(mesh, partners, part, whole, side);
    return level === null ? [] : { side, box: whole.with((side + 3) % 6, level) };
  });
}

function levelOf(
  mesh: Triangles,
  partners: Int32Array,
  { run }: Part,
  whole: Box,
  side: number,
): number | null {
  const [axis, u, v] = [0, 1, 2].map((i) => (side + i) % 3);
  const [back, outwards] = [(side + 3) % 6, side < 3 ? -1 : 1];
  const tolerance = boxRadius(whole) * ROUNDING;
  const isOn = (halfEdge: number, plane: number): boolean =>
    Math.abs(mesh.positions[mesh.indices[halfEdge] * 3 + (plane % 3)] - whole[plane]) <= tolerance;
  const borders = [u, v, u + 3, v + 3];
  const isSheet = whole[axis + 3] - whole[axis] <= tolerance;

  let height = Infinity;
  let area = 0;
  for (let h = run.first * 3; h < (run.first + run.count) * 3; h += 3) {
    const liesOn = (plane: number): boolean => isOn(h, plane) && isOn(h + 1, plane) && isOn(h + 2, plane);
    for (let edge = h; edge < h + 3; edge++) {
      const runsAlong = (plane: number): boolean => isOn(edge, plane) && isOn(nextHalfEdge(edge), plane);
      // It may be open only round its back, where a tile has no bottom and a sheet ends.
      if (partners[edge] === UNPAIRED && !(runsAlong(back) && borders.some(runsAlong))) return null;
    }
    if (borders.some(liesOn) || (!isSheet && liesOn(back))) continue;
    height = Math.min(height, (boxOfTriangles(face, mesh, h / 3, 1)[back] - whole[back]) * outwards);
    if (!isSheet && height <= tolerance) return null;
    area += (areaNormal(normal, mesh, h / 3)[axis] * outwards) / 2;
  }
  // What is left ends only at the borders, so it covers the rectangle a whole number of times.
  return area > ((whole[u + 3] - whole[u]) * (whole[v + 3] - whole[v])) / 2
    ? whole[back] + height * outwards
    : null;
}
