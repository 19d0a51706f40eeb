// Outlines all that a light sees, as hidden-line removal would (Appel 1967).
//
// The lit part of a face is bounded by three kinds of line: its own edges where they are lit, the shadows of other
// faces' edges, and *creases*, where another face cuts through it. Behind each lit stretch of a silhouette stands a
// wall, which ends on the faces that its shadow falls on.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../math.ts';
import {
  createSpan,
  Envelope,
  NO_FACE,
  narrowToFace,
  nearnessOf,
  pointOf,
  type Segment,
  type Span,
} from './envelope.ts';
import { dotWith, type Points, pairOf, read, unpair } from './points.ts';
import type { Soup, Steps } from './soup.ts';
import type { Tree } from './tree.ts';

/** Two faces that a ray meets at nearly one depth may cut each other there. A false alarm costs only time. */
const CREASE_SHARE = 1e-5;

const point: Vec3 = [0, 0, 0];
const normal: Vec3 = [0, 0, 0];

export class Outline {
  /** For each face with a lit part: the two points of each line round that part, in no order. */
  readonly lines: Map<number, number[]> = new Map();
  /** The points round each wall, in order. */
  readonly walls: number[][] = [];
  /** For each face: what the walls of its silhouettes would cover, lit or not, out to the range or the bounds. */
  readonly unmergedSquareMetres: Float64Array;
  readonly #soup: Soup;
  readonly #points: Points;
  readonly #rangeMetres: number;
  readonly #before: Envelope;
  readonly #behind: Envelope;
  readonly #segment: Segment = {
    start: [0, 0, 0],
    end: [0, 0, 0],
    startVertex: -1,
    endVertex: -1,
    faces: [],
  };
  /** Pairs of faces. A lit crease is found at an end: at a vertex, an edge, an edge's shadow or another crease. */
  readonly #creases = new Set<number>();

  constructor(soup: Soup, tree: Tree, points: Points, rangeMetres: number) {
    this.unmergedSquareMetres = new Float64Array(soup.faceCount);
    this.#soup = soup;
    this.#points = points;
    this.#rangeMetres = rangeMetres;
    this.#before = new Envelope(soup, tree);
    this.#behind = new Envelope(soup, tree);
  }

  *trace(): Steps<void> {
    let count = 0;
    for (const side of this.#soup.firstSides.values()) {
      if (count++ % 16 === 0) yield;
      this.#traceEdge(side);
    }
    yield* this.#noteSharedVertices();
    for (const pair of this.#creases) {
      if (count++ % 16 === 0) yield;
      this.#traceCrease(...unpair(pair));
    }
  }

  #traceEdge(first: number): void {
    const soup = this.#soup;
    const segment = this.#segment;
    segment.startVertex = soup.vertexOf(first);
    segment.endVertex = soup.vertexOf(first, 1);
    read(segment.start, soup.positions, segment.startVertex);
    read(segment.end, soup.positions, segment.endVertex);
    segment.faces.length = 0;

    // Of the faces that lie to one hand of the edge, the light sees the nearest.
    const nearest = [NO_FACE, NO_FACE];
    read(normal, soup.inwards, first);
    for (let side = first; side >= 0; side = soup.nextSides[side]) {
      const face = Math.floor(side / 3);
      const hand = dotWith(soup.inwards, side, normal) > 0 ? 0 : 1;
      read(point, soup.positions, soup.vertexOf(side, 2));
      if (nearest[hand] === NO_FACE || dotWith(soup.planes, nearest[hand], point) < 1) nearest[hand] = face;
      segment.faces.push(face);
    }
    if (nearest[1] === NO_FACE) this.unmergedSquareMetres[nearest[0]] += this.#unmergedWall();
    this.#traceLitParts(nearest[0], nearest[1]);
  }

  #traceCrease(a: number, b: number): void {
    const soup = this.#soup;
    const segment = this.#segment;
    const { start, end } = segment;
    // Where the sides of one face pass through the other's plane.
    const heights = [0, 1, 2].map((k) => {
      const vertex = soup.corners[a * 3 + k];
      return soup.hasVertex(b, vertex) ? 0 : dotWith(soup.planes, b, read(point, soup.positions, vertex)) - 1;
    });
    let found = 0;
    for (let k = 0; k < 3; k++) {
      const [here, next] = [heights[k], heights[(k + 1) % 3]];
      if (here !== 0 && here * next >= 0) continue;
      const out = read(found++ === 0 ? start : end, soup.positions, soup.vertexOf(a * 3 + k));
      read(point, soup.positions, soup.vertexOf(a * 3 + k, 1));
      if (here !== 0) vec3.lerp(out, out, point, here / (here - next));
    }
    const span = createSpan();
    segment.startVertex = segment.endVertex = -1;
    if (found !== 2 || !narrowToFace(span, soup, segment, b)) return;
    segment.faces.splice(0, Infinity, a, b);
    this.#traceLitParts(a, b, span.from, span.to);
  }

  /** The light sees these faces to either hand of the segment. A silhouette has none on the `right`. */
  #traceLitParts(left: number, right: number, from = 0, to = 1): void {
    const before = this.#before;
    before.search(this.#segment, from, to, 1);
    for (let i = 0; i < before.count; i++) {
      const span = before.spans[i];
      if (span.face !== NO_FACE) continue;
      const ends = [this.#pointOn(span, span.from), this.#pointOn(span, span.to)];
      for (const face of [left, right]) {
        if (face === NO_FACE) continue;
        this.#addLine(face, ends[0], ends[1]);
        if (i > 0) this.#noteCrease(face, span, before.spans[i - 1], span.from);
        if (i + 1 < before.count) this.#noteCrease(face, span, before.spans[i + 1], span.to);
      }
      if (right === NO_FACE) this.#traceWall(span, [ends[1], ends[0]]);
    }
  }

  #traceWall({ from, to }: Span, wall: number[]): void {
    const behind = this.#behind;
    behind.search(this.#segment, from, to, 0);
    for (let i = 0; i < behind.count; i++) {
      const span = behind.spans[i];
      // Past the shell, or in a gap that rounding left.
      if (span.face === NO_FACE) continue;
      const [start, end] = [this.#pointOn(span, span.from), this.#pointOn(span, span.to)];
      wall.push(start, end);
      this.#addLine(span.face, start, end);
      if (i > 0) this.#noteCrease(span.face, span, behind.spans[i - 1], span.from);
    }
    this.walls.push(wall.filter((each, i) => each !== wall.at(i - 1)));
  }

  #pointOn(span: Span, t: number): number {
    return this.#points.add(pointOf(point, this.#segment, t, nearnessOf(span, t)));
  }

  #addLine(face: number, start: number, end: number): void {
    if (start !== end && !this.lines.get(face)?.push(start, end)) this.lines.set(face, [start, end]);
  }

  /** At `t` the rays pass from `face`, which is met as `span` says, to a neighbouring span. */
  #noteCrease(face: number, span: Span, neighbour: Span, t: number): void {
    if (Math.abs(nearnessOf(neighbour, t) / nearnessOf(span, t) - 1) < CREASE_SHARE)
      this.#notePair(face, neighbour.face);
  }

  *#noteSharedVertices(): Steps<void> {
    const litFaces: number[][] = [];
    for (const face of this.lines.keys()) {
      yield;
      for (const vertex of this.#soup.corners.slice(face * 3, face * 3 + 3)) {
        litFaces[vertex] ??= [];
        for (const other of litFaces[vertex]) this.#notePair(face, other);
        litFaces[vertex].push(face);
      }
    }
  }

  /** Faces that share an edge meet nowhere else. */
  #notePair(a: number, b: number): void {
    let shared = 0;
    for (let k = 0; k < 3; k++) shared += Number(this.#soup.hasVertex(a, this.#soup.corners[b * 3 + k]));
    if (shared < 2) this.#creases.add(pairOf(a, b));
  }

  #unmergedWall(): number {
    const { bounds } = this.#soup;
    pointOf(point, this.#segment, 0.5);
    let stretch = this.#rangeMetres / vec3.length(point);
    for (let i = 0; i < 3; i++) stretch = Math.min(stretch, bounds[point[i] > 0 ? i + 3 : i] / point[i]);
    return (vec3.length(normal) / 2) * Math.max(stretch * stretch - 1, 0);
  }
}
