// Sorts a skin's triangles by where they are, so that those out of view can be left undrawn.
import type { Vec3 } from '../../math.ts';
import type { Box } from '../box.ts';
import type { Steps } from './soup.ts';
import { buildTree } from './tree.ts';

/** Fewer triangles than this are not worth a draw of their own. */
const BATCH_TRIANGLES = 1536;

/** A part of a list of indices, and the box in the world that holds its triangles. */
export interface Batch {
  readonly first: number;
  readonly end: number;
  readonly box: Box;
}

/** Sorts the indices from `first` to `end` in place. Batches that are neighbours in the list are so in the world. */
export function* sortIntoBatches(
  indices: Uint32Array,
  first: number,
  end: number,
  positions: ArrayLike<number>,
  light: Vec3,
): Steps<Batch[]> {
  const corners = indices.slice(first, end);
  const { root, faces } = yield* buildTree({ corners, positions }, BATCH_TRIANGLES);
  for (const [i, face] of faces.entries())
    indices.set(corners.subarray(face * 3, face * 3 + 3), first + i * 3);
  const leaves = [root];
  const batches: Batch[] = [];
  for (const node of leaves) {
    if (node.nearer && node.farther) leaves.push(node.nearer, node.farther);
    else
      batches.push({
        first: first + node.first * 3,
        end: first + node.end * 3,
        box: node.box.map((value, side) => value + light[side % 3]),
      });
  }
  return batches.sort((a, b) => a.first - b.first);
}
