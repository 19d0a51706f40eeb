import type { SceneNode } from '../scene/node.ts';

const MOST_NAMES = 3;
const MOST_LETTERS = 120;

/** For messages, such as `the mesh "lid"` or `the meshes "a", "b", "c" and 2 more`. */
export function nameNodes(kind: 'light' | 'mesh', nodes: readonly SceneNode[]): string {
  const plural = kind === 'mesh' ? 'meshes' : 'lights';
  // A node of several primitives has the name, and its meshes may have none. The root's is that of the whole file.
  const nameOf = ({ name, parent }: SceneNode): string => name || (parent?.parent ? parent.name : '');
  const names = [...new Set(nodes.map(nameOf))].filter(Boolean).slice(0, MOST_NAMES);
  if (names.length === 0)
    return nodes.length > 1 ? `${nodes.length} unnamed ${plural}` : `an unnamed ${kind}`;
  const list = names.map((name) => JSON.stringify(name.slice(0, MOST_LETTERS))).join(', ');
  const more = nodes.length - names.length;
  return `the ${nodes.length > 1 ? plural : kind} ${list}${more > 0 ? ` and ${more} more` : ''}`;
}
