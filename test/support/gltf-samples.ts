import { gltf } from './gltf-builder.ts';
import { png, quadrants } from './gltf-encoders.ts';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** A little of everything: a textured, skinned and morphed quad, instances, a clip, a light and a camera. */
export const kitchenSink = () =>
  gltf((file) => {
    const index = file.texture(png(2, 2, quadrants(2)), { sampler: { wrapS: 33071, minFilter: 9728 } });
    const material = {
      pbrMetallicRoughness: {
        baseColorFactor: [1, 0.5, 1, 1],
        baseColorTexture: { index, extensions: { KHR_texture_transform: { scale: [2, 2] } } },
      },
      normalTexture: { index, scale: 0.5 },
      emissiveFactor: [0, 1, 0],
      alphaMode: 'MASK',
      extensions: { KHR_materials_emissive_strength: { emissiveStrength: 3 } },
    };
    const quad = file.quad(material, {
      COLOR_0: file.accessor(
        'VEC4',
        new Uint8Array([255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 51, 51, 51, 255]),
        { normalized: true },
      ),
      JOINTS_0: file.accessor('VEC4', new Uint8Array([0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0])),
      WEIGHTS_0: file.accessor('VEC4', [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0]),
    });
    const sparse = {
      count: 1,
      indices: { bufferView: file.view(new Uint8Array([2])), componentType: 5121 },
      values: { bufferView: file.view(new Float32Array([0, 0, 1])) },
    };
    quad.targets = [
      { POSITION: file.add('accessors', { componentType: 5126, type: 'VEC3', count: 4, sparse }) },
    ];
    const knee = file.add('nodes', { name: 'knee', translation: [0, 1, 0] });
    const hip = file.node({ name: 'hip', matrix: [...IDENTITY], children: [knee] });
    const skin = file.add('skins', {
      joints: [hip, knee],
      inverseBindMatrices: file.accessor('MAT4', [...IDENTITY, ...IDENTITY]),
    });
    const body = file.show(quad, { name: 'body', skin, weights: [0.25] });
    const attributes = { TRANSLATION: file.accessor('VEC3', [0, 0, -1, 0, 0, -2]) };
    file.show(file.triangle({}, { mode: 5 }), {
      name: 'grass',
      extensions: { EXT_mesh_gpu_instancing: { attributes } },
    });
    file.clip(
      'kick',
      [knee, 'rotation', [0, 1], [0, 0, 0, 1, 1, 0, 0, 0]],
      [body, 'weights', [0, 1], [0, 0, 0, 0, 1, 0], 'CUBICSPLINE'],
    );
    file.json.extensions = {
      KHR_lights_punctual: { lights: [{ type: 'spot', range: 5, spot: { outerConeAngle: 0.5 } }] },
    };
    file.node({ name: 'lamp', extensions: { KHR_lights_punctual: { light: 0 } } });
    file.node({ camera: file.add('cameras', { type: 'perspective', perspective: { yfov: 1, znear: 0.1 } }) });
  });

/** Stands in for the browser's decoder, which Node lacks. It keeps the file's size, and no pixels. */
export async function fakeCreateImageBitmap(blob: Blob) {
  return { width: 1, height: 1, type: blob.type, bytes: blob.size, close() {} };
}
