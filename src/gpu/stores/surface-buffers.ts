import { AttributesLayout } from '../../generated/layouts.ts';
import { POSITION_BUFFERS } from './draw-lists.ts';

/** The entry and the position, and at locations 2 to 5: normal, tangent, colour and both UVs. */
export const SURFACE_BUFFERS: GPUVertexBufferLayout[] = [
  ...POSITION_BUFFERS,
  {
    arrayStride: AttributesLayout.WORDS * 4,
    attributes: [
      { shaderLocation: 2, offset: AttributesLayout.normal * 4, format: 'snorm16x4' },
      { shaderLocation: 3, offset: AttributesLayout.tangent * 4, format: 'snorm8x4' },
      { shaderLocation: 4, offset: AttributesLayout.color * 4, format: 'unorm16x4' },
      { shaderLocation: 5, offset: AttributesLayout.uvs * 4, format: 'float32x4' },
    ],
  },
];
