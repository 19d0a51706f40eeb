import type { Geometry } from 'gloam';

/** Edges with a triangle on one side only, once vertices at the same place are taken as one. */
export function countOpenEdges({ data: { positions, indices }, vertexCount }: Geometry): number {
  const byPlace = (a: number, b: number): number =>
    positions[a * 3] - positions[b * 3] ||
    positions[a * 3 + 1] - positions[b * 3 + 1] ||
    positions[a * 3 + 2] - positions[b * 3 + 2];
  const order = new Uint32Array(vertexCount).map((_, i) => i).sort(byPlace);
  const welded = new Uint32Array(vertexCount);
  order.forEach((vertex, i) => {
    welded[vertex] = i > 0 && byPlace(vertex, order[i - 1]) === 0 ? welded[order[i - 1]] : vertex;
  });

  const edges = Float64Array.from(indices, (vertex, corner) => {
    const [a, b] = [welded[vertex], welded[indices[corner % 3 === 2 ? corner - 2 : corner + 1]]];
    return a === b ? -1 : Math.min(a, b) * vertexCount + Math.max(a, b);
  }).sort();
  return edges.filter((edge, i) => edge >= 0 && edge !== edges[i - 1] && edge !== edges[i + 1]).length;
}
