// Splits a mesh that is spread over much land, such as a merged forest, so that each piece gets finer cells.
import { addPoint, type Box, createBox } from '../../geometry/box.ts';

export interface Piece {
  /** Nine coordinates for each triangle. */
  corners: Float32Array;
  box: Box;
  /** False if it is too simple, or has been found to have no two halves. */
  maySplit: boolean;
}

/** A box is one thing, however it is stretched. */
const LEAST_TRIANGLES = 12;
/** Triangles between one yield and the next. */
const STRIDE = 2048;

/** Halves the longest piece, until there are `most` or none can be. */
export function* splitTriangles(corners: Float32Array, most: number): Generator<void, Piece[]> {
  const pieces = [yield* select(corners, () => true)];
  while (pieces.length < most) {
    const [piece] = pieces
      .filter(({ maySplit }) => maySplit)
      .sort((a, b) => lengthOf(b.box) - lengthOf(a.box));
    if (!piece) break;
    const halves = yield* halve(piece);
    if (halves) pieces.splice(pieces.indexOf(piece), 1, ...halves);
    else piece.maySplit = false;
  }
  return pieces;
}

function lengthOf(box: Box): number {
  return Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
}

/** Triangles that span most of it go apart first, since a half that held one would be no smaller. */
function* halve({ corners: c, box }: Piece): Generator<void, Piece[] | null> {
  const length = lengthOf(box);
  const axis = [0, 1, 2].findIndex((i) => box[i + 3] - box[i] === length);
  const lower = (at: number): number => Math.min(c[at + axis], c[at + 3 + axis], c[at + 6 + axis]);
  const upper = (at: number): number => Math.max(c[at + axis], c[at + 3 + axis], c[at + 6 + axis]);
  const isLong = (at: number): boolean => upper(at) - lower(at) > length / 2;
  const isLow = (at: number): boolean => lower(at) + upper(at) < box[axis] + box[axis + 3];
  for (const test of [isLong, isLow]) {
    const first = yield* select(c, test);
    if (first.corners.length % c.length !== 0) return [first, yield* select(c, (at) => !test(at))];
  }
  return null;
}

function* select(all: Float32Array, isWanted: (at: number) => boolean): Generator<void, Piece> {
  const corners = new Float32Array(all.length);
  const box = createBox();
  let end = 0;
  for (let at = 0; at < all.length; at += 9) {
    if (at % (9 * STRIDE) === 0) yield;
    if (!isWanted(at)) continue;
    for (let i = 0; i < 9; i++) corners[end++] = all[at + i];
    for (let i = 0; i < 9; i += 3) addPoint(box, all, at + i);
  }
  return { corners: corners.slice(0, end), box, maySplit: end > LEAST_TRIANGLES * 9 };
}
