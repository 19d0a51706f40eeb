// What the light sees along a segment. The rays through it fan out in a plane, and each meets some face first.
//
// The ray at t passes through start + t (end − start). How near it meets a face is told by an inverse: a *nearness* of
// 1 is at the segment, 2 halfway to it, and 0 infinitely far. For any one face that is linear in t, so the nearest
// faces are the upper envelope of some straight lines.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../math.ts';
import { type Box, boxSupport } from '../box.ts';
import { dotWith } from './points.ts';
import type { Soup } from './soup.ts';
import type { Tree, TreeNode } from './tree.ts';

/** In place of a face: nothing is nearer than the search began with. */
export const NO_FACE = -1;

/** Segments come in order, so the faces that hid the last few are tried first. Many then need no search at all. */
const RECENT_FACES = 8;

/** A face's edge, or the line along which two faces cut each other. */
export interface Segment {
  readonly start: Vec3;
  readonly end: Vec3;
  /** Or −1, for an end that is no vertex. */
  startVertex: number;
  endVertex: number;
  /** The faces that it lies in. */
  readonly faces: number[];
}

/** The rays from `from` to `to` meet one face first. Its nearness is given as it would be at t = 0 and t = 1. */
export interface Span {
  face: number;
  from: number;
  to: number;
  atStart: number;
  atEnd: number;
}

export function createSpan(): Span {
  return { face: NO_FACE, from: 0, to: 1, atStart: 1, atEnd: 1 };
}

export function nearnessOf({ atStart, atEnd }: Span, t: number): number {
  return atStart * (1 - t) + atEnd * t;
}

export function pointOf(out: Vec3, { start, end }: Segment, t: number, nearness = 1): Vec3 {
  for (let i = 0; i < 3; i++) out[i] = (start[i] * (1 - t) + end[i] * t) / nearness;
  return out;
}

/** Narrows a span to the rays that pass through a face, and returns whether any are left. */
export function narrowToFace(span: Span, soup: Soup, segment: Segment, face: number): boolean {
  const { start, end, startVertex, endVertex } = segment;
  for (let side = face * 3; side < face * 3 + 3; side++) {
    const a = soup.vertexOf(side);
    const b = soup.vertexOf(side, 1);
    // A shared vertex is the one coincidence that jitter leaves, so it is not left to rounding.
    const first = a === startVertex || b === startVertex ? 0 : dotWith(soup.inwards, side, start);
    const last = a === endVertex || b === endVertex ? 0 : dotWith(soup.inwards, side, end);
    if (first <= 0 && last <= 0) return false;
    if (first < 0) span.from = Math.max(span.from, first / (first - last));
    if (last < 0) span.to = Math.min(span.to, first / (first - last));
  }
  return span.from < span.to;
}

const point: Vec3 = [0, 0, 0];

export class Envelope {
  /** In order, with no gaps. Only the first `count` are the last search's. */
  spans: Span[] = [];
  count = 0;
  #spare: Span[] = [];
  readonly #soup: Soup;
  readonly #tree: Tree;
  readonly #candidate = createSpan();
  readonly #recent: number[] = [];
  #seen = 0;
  /** The fan of rays lies in the plane of the first of these normals, and on the inner side of the other two. */
  readonly #fan: Vec3[] = [0, 1, 2].map(() => [0, 0, 0]);
  /** No ray gets farther. */
  #metres = 0;
  #least = 0;

  constructor(soup: Soup, tree: Tree) {
    this.#soup = soup;
    this.#tree = tree;
  }

  /**
   * Finds the faces, its own apart, that the rays through a part of a segment meet nearer than `least`. With 1 the
   * question is what is lit, so it stops as soon as nothing is.
   */
  search(segment: Segment, from: number, to: number, least: 0 | 1): void {
    const [normal, first, last] = this.#fan;
    vec3.cross(normal, segment.start, vec3.subtract(point, segment.end, segment.start));
    vec3.cross(first, normal, pointOf(point, segment, from));
    vec3.cross(last, pointOf(point, segment, to), normal);
    this.count = 0;
    this.#least = least;
    this.#candidate.face = NO_FACE;
    this.#candidate.atStart = this.#candidate.atEnd = least;
    this.#append(this.#candidate, from, to);
    this.#metres = this.#farthest(segment);
    for (const face of this.#recent) this.#tryFace(face, segment);
    this.#visit(this.#tree.root, segment);
    for (let i = 0; i < this.count; i++) {
      const { face } = this.spans[i];
      if (face !== NO_FACE && !this.#recent.includes(face)) this.#recent[this.#seen++ % RECENT_FACES] = face;
    }
  }

  #visit(node: TreeNode, segment: Segment): void {
    if (node.metres > this.#metres || !this.#meetsFan(node.box)) return;
    if (node.nearer && node.farther) {
      this.#visit(node.nearer, segment);
      this.#visit(node.farther, segment);
    } else for (let i = node.first; i < node.end; i++) this.#tryFace(this.#tree.faces[i], segment);
  }

  #meetsFan(box: Box): boolean {
    const fan = this.#fan;
    for (let i = 0; i < 3; i++) if (boxSupport(box, fan[i][0], fan[i][1], fan[i][2]) < 0) return false;
    return boxSupport(box, -fan[0][0], -fan[0][1], -fan[0][2]) >= 0;
  }

  #tryFace(face: number, segment: Segment): void {
    const soup = this.#soup;
    const candidate = this.#candidate;
    candidate.from = this.spans[0].from;
    candidate.to = this.spans[this.count - 1].to;
    if (!narrowToFace(candidate, soup, segment, face) || segment.faces.includes(face)) return;
    candidate.face = face;
    candidate.atStart = soup.hasVertex(face, segment.startVertex)
      ? 1
      : dotWith(soup.planes, face, segment.start);
    candidate.atEnd = soup.hasVertex(face, segment.endVertex) ? 1 : dotWith(soup.planes, face, segment.end);
    this.#insert(candidate);
    this.#metres = this.#farthest(segment);
  }

  #insert(candidate: Span): void {
    const { spans: old, count } = this;
    this.spans = this.#spare;
    this.#spare = old;
    this.count = 0;
    for (let i = 0; i < count; i++) {
      const span = old[i];
      // Where the candidate is the nearer of the two.
      let from = Math.max(span.from, candidate.from);
      let to = Math.min(span.to, candidate.to);
      const first = candidate.atStart - span.atStart;
      const last = candidate.atEnd - span.atEnd;
      if (first < 0) from = Math.max(from, first / (first - last));
      if (last < 0) to = Math.min(to, first / (first - last));
      if ((first <= 0 && last <= 0) || from >= to) from = to = span.to;
      this.#append(span, span.from, from);
      this.#append(candidate, from, to);
      this.#append(span, to, span.to);
    }
  }

  #append({ face, atStart, atEnd }: Span, from: number, to: number): void {
    if (from >= to) return;
    if (this.count === 0 || this.spans[this.count - 1].face !== face) {
      this.spans[this.count] ??= createSpan();
      const span = this.spans[this.count++];
      span.face = face;
      span.from = from;
      span.atStart = atStart;
      span.atEnd = atEnd;
    }
    this.spans[this.count - 1].to = to;
  }

  #farthest(segment: Segment): number {
    let metres = 0;
    let isHidden = this.#least > 0;
    for (let i = 0; i < this.count * 2; i++) {
      const span = this.spans[i >> 1];
      const t = i & 1 ? span.to : span.from;
      metres = Math.max(metres, vec3.length(pointOf(point, segment, t)) / Math.abs(nearnessOf(span, t)));
      isHidden &&= span.face !== NO_FACE;
    }
    return isHidden ? -1 : metres;
  }
}
