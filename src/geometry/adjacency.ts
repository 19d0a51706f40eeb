// Pairs up the half-edges of a triangle soup. Half-edge 3t + k runs from corner k of triangle t to the next.
// Any pairing gives correct volumes; pairing opposite directions first gives the fewest walls.

export const UNPAIRED = -1;

export interface Adjacency {
  /** The half-edge on the same edge in another triangle, or UNPAIRED. */
  partners: Int32Array;
  /** 1 for triangles on an edge that is mis-wound, or shared by more than two. */
  irregular: Uint8Array;
}

export function nextHalfEdge(halfEdge: number): number {
  return halfEdge % 3 === 2 ? halfEdge - 2 : halfEdge + 1;
}

export function triangleOf(halfEdge: number): number {
  return (halfEdge / 3) | 0;
}

/** True if the half-edge runs from its lower vertex to its higher one. */
export function isAscending(corners: Uint32Array, halfEdge: number): boolean {
  return corners[halfEdge] < corners[nextHalfEdge(halfEdge)];
}

/** `corners` holds welded vertices. The time is linear, however many triangles meet at a vertex or an edge. */
export function pairEdges(corners: Uint32Array, vertexCount: number): Adjacency {
  const { starts, halfEdges } = groupByLowerVertex(corners, vertexCount);
  const partners = new Int32Array(corners.length).fill(UNPAIRED);
  const irregular = new Uint8Array(corners.length / 3);
  // Within one group, by higher vertex: a stack of half-edges that await a partner, and how many have come.
  const waiting = new Int32Array(vertexCount).fill(UNPAIRED);
  const arrivals = new Uint32Array(vertexCount);
  const below = new Int32Array(corners.length);
  const higher = (halfEdge: number): number => Math.max(corners[halfEdge], corners[nextHalfEdge(halfEdge)]);

  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      const halfEdge = halfEdges[i];
      const end = higher(halfEdge);
      const top = waiting[end];
      if (++arrivals[end] > 2) irregular[triangleOf(halfEdge)] = 1;
      if (top !== UNPAIRED && corners[top] !== corners[halfEdge]) {
        partners[top] = halfEdge;
        partners[halfEdge] = top;
        waiting[end] = below[top];
      } else {
        below[halfEdge] = top;
        waiting[end] = halfEdge;
      }
    }
    // Those still waiting all run the same way. They pair as mis-wound neighbours.
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      const end = higher(halfEdges[i]);
      for (let top = waiting[end]; top !== UNPAIRED && below[top] !== UNPAIRED; top = below[below[top]]) {
        partners[top] = below[top];
        partners[below[top]] = top;
        irregular[triangleOf(top)] = 1;
      }
      waiting[end] = UNPAIRED;
      arrivals[end] = 0;
    }
  }
  return { partners, irregular };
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
