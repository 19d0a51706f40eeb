// Pairs up the half-edges of a triangle soup. Half-edge 3t + k runs from corner k of triangle t to the next.
// Any pairing gives correct volumes. A good one gives few walls, and leaves surfaces that can be sealed.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';
import { areaNormal, type Triangles } from './triangles.ts';

export const UNPAIRED = -1;
/** Of the angle between two faces on one edge, above which one is taken for a copy of the other. */
const COPY_COSINE = 0.999;

export function nextHalfEdge(halfEdge: number): number {
  return halfEdge % 3 === 2 ? halfEdge - 2 : halfEdge + 1;
}

export function triangleOf(halfEdge: number): number {
  return (halfEdge / 3) | 0;
}

/** True if the half-edge runs from its lower vertex to its higher one. */
function isAscending(corners: Uint32Array, halfEdge: number): boolean {
  return corners[halfEdge] < corners[nextHalfEdge(halfEdge)];
}

/** True if two half-edges of one edge run the same way. One of their triangles is then mis-wound, or a copy. */
export function areParallel(corners: Uint32Array, a: number, b: number): boolean {
  return corners[a] === corners[b];
}

/** For each half-edge, the one across its edge, or UNPAIRED. The indices of `mesh` are welded. */
export function pairEdges(mesh: Triangles): Int32Array {
  const partners = new Int32Array(mesh.indices.length).fill(UNPAIRED);
  const crowded: number[][] = [];
  forEachEdge(mesh, (halfEdges, count) => {
    if (count === 2) pair(partners, mesh, halfEdges[0], halfEdges[1]);
    else if (count > 2) crowded.push(halfEdges.slice(0, count));
  });
  if (crowded.length === 0) return partners;
  const sheets = labelSheets(partners);
  for (const halfEdges of crowded) pairCrowd(partners, mesh, halfEdges, sheets);
  return partners;
}

const normals: Vec3[] = [
  [0, 0, 0],
  [0, 0, 0],
];

/** A face and its copy turn to a light together, so their walls never cancel. A link would only spoil a seal. */
function pair(partners: Int32Array, mesh: Triangles, a: number, b: number): void {
  if (areParallel(mesh.indices, a, b)) {
    const first = areaNormal(normals[0], mesh, triangleOf(a));
    const second = areaNormal(normals[1], mesh, triangleOf(b));
    if (vec3.dot(first, second) > COPY_COSINE * vec3.length(first) * vec3.length(second)) return;
  }
  partners[a] = b;
  partners[b] = a;
}

/**
 * Where more than two faces meet, a sheet first pairs with itself, which parts solids that merely touch.
 * The rest pair in the order of their sheets. That is the same on every edge, so a spare face is left out whole.
 */
function pairCrowd(partners: Int32Array, mesh: Triangles, halfEdges: number[], sheets: Int32Array): void {
  const sheetOf = (halfEdge: number): number => sheets[triangleOf(halfEdge)];
  halfEdges.sort((a, b) => sheetOf(a) - sheetOf(b));
  const going = (up: boolean): number[] =>
    halfEdges.filter((each) => partners[each] === UNPAIRED && isAscending(mesh.indices, each) === up);

  for (const withinSheet of [true, false]) {
    const [ups, downs] = [going(true), going(false)];
    for (let up = 0, down = 0; up < ups.length && down < downs.length; ) {
      const lead = withinSheet ? sheetOf(ups[up]) - sheetOf(downs[down]) : 0;
      if (lead === 0) pair(partners, mesh, ups[up], downs[down]);
      if (lead <= 0) up++;
      if (lead >= 0) down++;
    }
  }
  // Those that are left all run the same way.
  const left = [...going(true), ...going(false)];
  for (let i = 1; i < left.length; i += 2) pair(partners, mesh, left[i - 1], left[i]);
}

/** Labels each triangle with the first one that it is linked to, by however many links. */
function labelSheets(partners: Int32Array): Int32Array {
  const sheets = new Int32Array(partners.length / 3).fill(-1);
  const pending: number[] = [];
  for (let first = 0; first < sheets.length; first++) {
    for (let triangle: number | undefined = first; triangle !== undefined; triangle = pending.pop()) {
      if (sheets[triangle] >= 0) continue;
      sheets[triangle] = first;
      for (let h = triangle * 3; h < triangle * 3 + 3; h++)
        if (partners[h] !== UNPAIRED) pending.push(triangleOf(partners[h]));
    }
  }
  return sheets;
}

/** The time is linear, however many triangles meet at a vertex or an edge. `halfEdges` is used again. */
function forEachEdge(
  { positions, indices: corners }: Triangles,
  visit: (halfEdges: number[], count: number) => void,
): void {
  const vertexCount = positions.length / 3;
  const { starts, halfEdges } = groupByLowerVertex(corners, vertexCount);
  // Within one group, by higher vertex: a linked list of half-edges.
  const heads = new Int32Array(vertexCount).fill(UNPAIRED);
  const tails = new Int32Array(corners.length);
  const higher = (halfEdge: number): number => Math.max(corners[halfEdge], corners[nextHalfEdge(halfEdge)]);
  const found: number[] = [];

  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      const end = higher(halfEdges[i]);
      tails[halfEdges[i]] = heads[end];
      heads[end] = halfEdges[i];
    }
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      const end = higher(halfEdges[i]);
      let count = 0;
      for (; heads[end] !== UNPAIRED; heads[end] = tails[heads[end]]) found[count++] = heads[end];
      visit(found, count);
    }
  }
}

/** A counting sort. */
function groupByLowerVertex(
  corners: Uint32Array,
  vertexCount: number,
): { starts: Uint32Array; halfEdges: Uint32Array } {
  const starts = new Uint32Array(vertexCount + 2);
  const halfEdges = new Uint32Array(corners.length);
  for (let h = 0; h < corners.length; h++) starts[Math.min(corners[h], corners[nextHalfEdge(h)]) + 2]++;
  for (let vertex = 2; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
  for (let h = 0; h < corners.length; h++)
    halfEdges[starts[Math.min(corners[h], corners[nextHalfEdge(h)]) + 1]++] = h;
  return { starts, halfEdges };
}
