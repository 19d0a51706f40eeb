/** Offsets from the base shape, three numbers per vertex. */
export interface MorphTarget {
  positions?: Float32Array;
  normals?: Float32Array;
}

/** A triangle list as flat arrays. Any soup will do: open, mis-wound, non-manifold or degenerate. */
export interface MeshData {
  /** x, y, z per vertex. */
  positions: Float32Array;
  /** Three per triangle, counter-clockwise seen from the front. */
  indices: Uint32Array;
  /** x, y, z per vertex. Without them the mesh is shaded flat. */
  normals?: Float32Array;
  /** x, y, z and handedness per vertex. Without them normal maps take their frame from the UVs. */
  tangents?: Float32Array;
  /** u, v per vertex, with (0, 0) at the image's top left. */
  uvs?: Float32Array;
  /** A second set of UVs. */
  uvs1?: Float32Array;
  /** Linear red, green, blue and alpha per vertex. */
  colors?: Float32Array;
  /** Indices into a skin's joints: four per vertex, or eight. */
  joints?: Uint16Array;
  /** One for each entry of `joints`. They are scaled to sum to 1. */
  weights?: Float32Array;
  morphTargets?: MorphTarget[];
}
