// A tree of boxes over some faces, with the child that is nearer to the light first.
import { addBox, addPoint, type Box, createBox, distanceToBox } from '../box.ts';
import type { Steps } from './soup.ts';

export interface TreeNode {
  readonly box: Box;
  /** From the light. */
  metres: number;
  /** Its part of the tree's `faces`. */
  readonly first: number;
  readonly end: number;
  nearer: TreeNode | null;
  farther: TreeNode | null;
}

export interface Tree {
  readonly root: TreeNode;
  readonly faces: Uint32Array;
}

export function* buildTree(
  { corners, positions }: Record<'corners' | 'positions', ArrayLike<number>>,
  leafFaces: number,
): Steps<Tree> {
  const faceCount = corners.length / 3;
  const faces = new Uint32Array(faceCount);
  const boxes: Box[] = [];
  for (let face = 0; face < faceCount; face++) {
    if (face % 4096 === 0) yield;
    faces[face] = face;
    boxes[face] = createBox();
    for (let k = 0; k < 3; k++) addPoint(boxes[face], positions, corners[face * 3 + k] * 3);
  }

  const root = createNode(faces, boxes, 0, faceCount);
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { first, end } = node;
    if (end - first <= leafFaces) continue;
    if (end - first > 256) yield;
    const middle = partition(faces, boxes, node);
    const left = createNode(faces, boxes, first, middle);
    const right = createNode(faces, boxes, middle, end);
    node.nearer = left.metres < right.metres ? left : right;
    node.farther = left.metres < right.metres ? right : left;
    pending.push(left, right);
  }
  return { root, faces };
}

function createNode(faces: Uint32Array, boxes: Box[], first: number, end: number): TreeNode {
  const box = createBox();
  for (let i = first; i < end; i++) addBox(box, boxes[faces[i]]);
  return { box, metres: distanceToBox(box, [0, 0, 0]), first, end, nearer: null, farther: null };
}

/** Halves whichever of the boxes' six sides varies most. That parts large faces from small, as centres would not. */
function partition(faces: Uint32Array, boxes: Box[], { box, first, end }: TreeNode): number {
  let best = 0;
  let bestSpread = 0;
  for (let side = 0; side < 6; side++) {
    for (let i = first; i < end; i++) {
      const spread = Math.abs(boxes[faces[i]][side] - box[side]);
      if (spread <= bestSpread) continue;
      best = side;
      bestSpread = spread;
    }
  }
  let middle = first;
  for (let i = first; i < end; i++) {
    const face = faces[i];
    if (Math.abs(boxes[face][best] - box[best]) * 2 >= bestSpread) continue;
    faces[i] = faces[middle];
    faces[middle++] = face;
  }
  return middle > first ? middle : (first + end) >> 1;
}
