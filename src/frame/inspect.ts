// What tools want to know of a model, answered as the renderer sees it.
import { addBox, createBox, isEmptyBox } from '../geometry/box.ts';
import type { Vec3 } from '../math.ts';
import type { Geometry } from '../scene/geometry.ts';
import { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';
import { Item } from './item.ts';

export interface Bounds {
  min: Vec3;
  max: Vec3;
}

export interface GeometryReport {
  /** Those that are drawn: collapsed ones are not counted. */
  triangles: number;
  /** Edges with a triangle on one side only, after welding. Each always adds a wall to a shadow volume. */
  openEdges: number;
  meshlets: number;
}

/** A box in the world round every visible mesh at or below the node, in its present pose. Null if there is none. */
export function worldBoundsOf(root: SceneNode): Bounds | null {
  const box = createBox();
  root.updateWorld();
  root.traverse((node) => node.refresh());
  root.traverse((node) => {
    if (!(node instanceof Mesh) || !node.shown) return;
    const item = new Item(node, node.geometry, false, 0);
    item.update(0);
    addBox(box, item.box);
  });
  return isEmptyBox(box) ? null : { min: box.slice(0, 3) as Vec3, max: box.slice(3) as Vec3 };
}

export function inspectGeometry(geometry: Geometry): GeometryReport {
  const { indices, openEdges, meshletCount } = geometry.prepare();
  return { triangles: indices.length / 3, openEdges, meshlets: meshletCount };
}
