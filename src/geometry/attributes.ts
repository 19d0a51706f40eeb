import { AttributesLayout } from '../generated/layouts.ts';
import { clamp, length3 } from '../math.ts';
import type { MeshData } from './mesh-data.ts';

const SNORM8 = 127;
const SNORM16 = 32767;
const UNORM16 = 65535;

/** Interleaves everything but positions, as `Attributes` in lib/geometry.wgsl. */
export function packAttributes(data: MeshData, terminatorWidths: Float32Array | undefined): Uint32Array {
  const { normals, tangents, colors, uvs } = data;
  // A material may ask for the second UV set of a mesh that has only one.
  const uvs1 = data.uvs1 ?? uvs;
  const vertexCount = data.positions.length / 3;
  const words = new Uint32Array(vertexCount * AttributesLayout.WORDS);
  const floats = new Float32Array(words.buffer);
  const shorts = new Int16Array(words.buffer);
  const bytes = new Int8Array(words.buffer);

  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const word = vertex * AttributesLayout.WORDS;
    if (normals) {
      const first = (word + AttributesLayout.normal) * 2;
      const scale = SNORM16 / length3(normals[vertex * 3], normals[vertex * 3 + 1], normals[vertex * 3 + 2]);
      for (let i = 0; i < 3; i++) shorts[first + i] = Math.round(normals[vertex * 3 + i] * scale);
      shorts[first + 3] = Math.round((terminatorWidths?.[vertex] ?? 0) * SNORM16);
    }
    for (let i = 0; i < 4; i++) {
      const color = colors ? Math.round(clamp(colors[vertex * 4 + i], 0, 1) * UNORM16) : UNORM16;
      shorts[(word + AttributesLayout.color) * 2 + i] = color;
      if (tangents)
        bytes[(word + AttributesLayout.tangent) * 4 + i] = Math.round(
          clamp(tangents[vertex * 4 + i], -1, 1) * SNORM8,
        );
    }
    for (let i = 0; i < 2; i++) {
      if (uvs) floats[word + AttributesLayout.uvs + i] = uvs[vertex * 2 + i];
      if (uvs1) floats[word + AttributesLayout.uvs + 2 + i] = uvs1[vertex * 2 + i];
    }
  }
  return words;
}
