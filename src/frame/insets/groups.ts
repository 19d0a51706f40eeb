// Finds which meshes share a tile: those of one character.
import { type Box, createBox } from '../../geometry/box.ts';
import type { SceneNode } from '../../scene/node.ts';
import type { Item } from '../item.ts';

export interface Group {
  readonly items: Item[];
  readonly box: Box;
  /** Roughly the angle that it fills, as the viewer sees it. */
  radians: number;
}

/** Meshes belong together if they share a joint, or if one hangs below another or below one of its joints. */
export function groupItems(items: readonly Item[]): Group[] {
  const links = new Map<SceneNode, SceneNode>();
  const rootOf = (node: SceneNode): SceneNode => {
    let root = node;
    for (let next = links.get(root); next && next !== root; next = links.get(root)) root = next;
    return root;
  };
  const join = (a: SceneNode, b: SceneNode): unknown => links.set(rootOf(a), rootOf(b));

  for (const { node: mesh } of items) {
    join(mesh, mesh);
    for (const joint of mesh.skin?.joints ?? []) join(joint, mesh);
  }
  for (const { node: mesh } of items) {
    let above = mesh.parent;
    while (above && !links.has(above)) above = above.parent;
    if (above) join(mesh, above);
  }

  const groups = new Map<SceneNode, Group>();
  for (const item of items) {
    const root = rootOf(item.node);
    const group = groups.get(root) ?? { items: [], box: createBox(), radians: 0 };
    group.items.push(item);
    groups.set(root, group);
  }
  return [...groups.values()];
}
