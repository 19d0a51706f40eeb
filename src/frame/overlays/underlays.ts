// Decides which blended items need an underlay. Each costs a draw, and keeps its item out of an instanced one.
import { boxRadius } from '../../geometry/box.ts';
import type { PreparedGeometry } from '../../geometry/prepare.ts';
import { areaNormal, dotPoint } from '../../geometry/triangles.ts';
import { length3, type Vec3 } from '../../math.ts';
import type { Item, Underlay } from '../item.ts';

/** The test for convexity tries every vertex against every triangle, up to this many pairs: a few milliseconds. */
const MAX_CONVEXITY_PAIRS = 2 ** 20;
/** Of a mesh's size. */
const FLATNESS = 1e-4;

const convexities = new WeakMap<PreparedGeometry, boolean>();

export function underlayOf({ material, prepared, geometry, pose, node }: Item): Underlay {
  if (material.additive || geometry.isLines) return null;
  if (material.transmission > 0) {
    const { color, colorTexture } = material;
    const isGrey =
      color[0] === color[1] && color[1] === color[2] && !colorTexture && !node.geometry.data.colors;
    return isGrey ? null : 'tint';
  }
  if (!prepared.closed || !material.depthTest) return null;
  // The front faces of a convex mesh never overlap.
  return material.doubleSided || pose || !isConvex(prepared) ? 'depth' : null;
}

function isConvex(prepared: PreparedGeometry): boolean {
  const known = convexities.get(prepared) ?? testConvexity(prepared);
  convexities.set(prepared, known);
  return known;
}

function testConvexity(mesh: PreparedGeometry): boolean {
  const { positions, indices } = mesh;
  if ((positions.length / 3) * (indices.length / 3) > MAX_CONVEXITY_PAIRS) return false;
  const tolerance = boxRadius(mesh.bounds) * FLATNESS;
  const normal: Vec3 = [0, 0, 0];
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    areaNormal(normal, mesh, triangle);
    const limit = dotPoint(normal, positions, indices[triangle * 3]) + tolerance * length3(...normal);
    for (let vertex = 0; vertex < positions.length / 3; vertex++)
      if (dotPoint(normal, positions, vertex) > limit) return false;
  }
  return true;
}
