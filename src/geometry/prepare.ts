import type { MeshData } from './mesh-data.ts';

export interface PreparedGeometry {
  positions: Float32Array;
}

export function prepareGeometry(data: MeshData): PreparedGeometry {
  return { positions: data.positions };
}
