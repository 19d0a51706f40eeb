// What a single glTF node says: its transform, its camera, its light and its instances.
import { mat4, quat } from 'gl-matrix';
import { clamp, createMat4, determinant3, length3, type Mat4, type Quat, type Vec3 } from '../math.ts';
import type { Accessors, AccessorType } from './accessors.ts';
import type { NodeContent, Transform } from './description.ts';
import type { Job } from './job.ts';
import { damaged, type Json } from './json.ts';
import { checkLimit } from './limits.ts';
import { toColor } from './materials.ts';

const LIGHT_KINDS = { point: 'point', spot: 'spot', directional: 'directional' } as const;
const INSTANCE_ATTRIBUTES: [string, AccessorType][] = [
  ['TRANSLATION', 'VEC3'],
  ['ROTATION', 'VEC4'],
  ['SCALE', 'VEC3'],
];

export function readTransform(node: Json): Transform {
  const matrix = node.has('matrix') && node.vector('matrix', createMat4());
  // Some exporters write an identity matrix beside the real transform.
  if (matrix && !mat4.exactEquals(matrix, createMat4())) return decompose(matrix);
  return {
    position: node.vector<Vec3>('translation', [0, 0, 0]),
    rotation: toRotation(node.vector<Quat>('rotation', [0, 0, 0, 1])),
    scale: node.vector<Vec3>('scale', [1, 1, 1]),
  };
}

/** Position, rotation and scale are what users and clips edit. The matrix stays only if it shears or flattens. */
function decompose(matrix: Mat4): Transform {
  const position = matrix.slice(12, 15) as Vec3;
  const scale = [0, 4, 8].map((at) => length3(matrix[at], matrix[at + 1], matrix[at + 2])) as Vec3;
  if (determinant3(matrix) < 0) scale[0] *= -1;
  const axes = [0, 1, 2, 4, 5, 6, 8, 9, 10].map((at) => matrix[at] / scale[at >> 2] || 0);
  const rotation = toRotation(quat.fromMat3([0, 0, 0, 1], axes) as Quat);

  const rebuilt = mat4.fromRotationTranslationScale(createMat4(), rotation, position, scale);
  const same = matrix.every(
    (value, i) => i >= 12 || Math.abs(value - rebuilt[i]) <= 1e-6 * Math.abs(scale[i >> 2]),
  );
  if (same) return { position, rotation, scale };
  return {
    position,
    rotation,
    scale,
    matrix: matrix.map((value, i) => (i % 4 < 3 ? value : Number(i === 15))),
  };
}

function toRotation(value: Quat): Quat {
  return quat.length(value) > 0 ? (quat.normalize([0, 0, 0, 1], value) as Quat) : [0, 0, 0, 1];
}

export function readCamera(camera: Json, job: Job): NodeContent | undefined {
  if (camera.string('type', 'perspective') !== 'perspective') {
    job.warn(`${camera.label} was skipped: it is orthographic, and only perspective cameras are supported.`);
    return undefined;
  }
  const lens = camera.object('perspective');
  const [fov, near] = [lens.number('yfov', 0), lens.number('znear', 0)];
  if (!(fov > 0 && fov < Math.PI && near > 0))
    job.warn(`${camera.label} has an impossible lens, and got the default.`);
  const fovYRadians = fov > 0 && fov < Math.PI ? Math.min(fov, 3.14) : undefined;
  return { kind: 'camera', options: { fovYRadians, nearMetres: near > 0 ? near : undefined } };
}

export function readLight(light: Json, castsShadows: boolean): NodeContent {
  const cone = light.object('spot');
  const outerConeAngle = clamp(cone.number('outerConeAngle', Math.PI / 4), 1e-4, Math.PI / 2);
  return {
    kind: light.choice('type', LIGHT_KINDS),
    options: {
      color: toColor(light.vector('color', [1, 1, 1]), 1),
      intensity: light.clamped('intensity', 1, 0),
      // Some exporters write 0 for "no limit".
      range: light.clamped('range', 0, 0) || Infinity,
      innerConeAngle: cone.clamped('innerConeAngle', 0, 0, outerConeAngle),
      outerConeAngle,
      shadows: castsShadows ? 'auto' : 'off',
    },
  };
}

export function readInstances(node: Json, accessors: Accessors): Transform[] | undefined {
  const attributes = node.extension('EXT_mesh_gpu_instancing')?.object('attributes');
  let count: number | undefined;
  const [positions, rotations, scales] = INSTANCE_ATTRIBUTES.map(([name, type]) => {
    const accessor = attributes?.followIfAny(name, 'accessors');
    if (!accessor) return undefined;
    count ??= accessor.count('count');
    if (accessor.count('count') !== count)
      throw damaged(`the instance attributes of ${node.label} differ in length`);
    checkLimit('nodes', count);
    return accessors.finiteFloats(accessor, type, 'instance transforms');
  });
  if (count === undefined) return undefined;
  const item = (values: Float32Array, i: number, width: number): number[] =>
    Array.from(values.subarray(i * width, (i + 1) * width));
  return Array.from({ length: count }, (_, i) => ({
    position: positions && (item(positions, i, 3) as Vec3),
    rotation: rotations && toRotation(item(rotations, i, 4) as Quat),
    scale: scales && (item(scales, i, 3) as Vec3),
  }));
}
