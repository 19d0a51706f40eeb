import type { MeshData } from './mesh-data.ts';

/** The same triangles, with only the vertices that they use. Returns its argument if that is all of them. */
export function dropUnusedVertices(data: MeshData): MeshData {
  const vertexCount = data.positions.length / 3;
  // One more than each vertex's new index, so that a fresh array means "unused".
  const places = new Uint32Array(vertexCount);
  const kept: number[] = [];
  for (const vertex of data.indices) places[vertex] ||= kept.push(vertex);
  if (kept.length === vertexCount) return data;

  const gather = <T extends Float32Array | Uint16Array | undefined>(values: T): T => {
    if (!values) return values;
    const width = values.length / vertexCount;
    const out = values.slice(0, kept.length * width);
    for (let i = 0; i < kept.length; i++) {
      for (let j = 0; j < width; j++) out[i * width + j] = values[kept[i] * width + j];
    }
    return out as T;
  };
  const { indices, morphTargets, ...attributes } = data;
  const gatherAll = <T extends object>(set: T): T =>
    Object.fromEntries(Object.entries(set).map(([name, values]) => [name, gather(values)])) as T;
  return {
    ...gatherAll(attributes),
    indices: indices.map((vertex) => places[vertex] - 1),
    morphTargets: morphTargets?.map(gatherAll),
  };
}
