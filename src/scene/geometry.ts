import { GloamError } from '../errors.ts';
import type { MeshData, MorphTarget } from '../geometry/mesh-data.ts';
import { type PreparedGeometry, prepareGeometry } from '../geometry/prepare.ts';
import { Pose } from './pose.ts';

/** `MeshData`, in any kind of array. Without `indices`, every three vertices make a triangle. */
export interface GeometryOptions {
  name?: string;
  positions: ArrayLike<number>;
  indices?: ArrayLike<number>;
  normals?: ArrayLike<number>;
  tangents?: ArrayLike<number>;
  uvs?: ArrayLike<number>;
  uvs1?: ArrayLike<number>;
  colors?: ArrayLike<number>;
  joints?: ArrayLike<number>;
  weights?: ArrayLike<number>;
  morphTargets?: { positions?: ArrayLike<number>; normals?: ArrayLike<number> }[];
}

/** Triangles that any number of meshes can share. It never changes: to edit a mesh, give it a new one. */
export class Geometry {
  readonly name: string;
  readonly data: Readonly<MeshData>;
  /** @internal */
  prepared: PreparedGeometry | null;
  /** @internal Its triangles have no area until a shader widens them. */
  isLines = false;

  constructor(options: GeometryOptions);
  /** @internal For data that a worker has already checked and prepared. */
  constructor(options: MeshData & { name: string }, prepared: PreparedGeometry);
  constructor(options: GeometryOptions, prepared?: PreparedGeometry) {
    this.name = options.name ?? '';
    this.data = prepared ? (options as MeshData) : toMeshData(options);
    this.prepared = prepared ?? null;
  }

  /** @internal What the GPU is given. Loaders make it in a worker; otherwise the first call does. */
  prepare(): PreparedGeometry {
    this.prepared ??= prepareGeometry(this.data);
    return this.prepared;
  }

  /** @internal For one mesh of it. A rigid geometry needs none. */
  createPose(): Pose | null {
    const prepared = this.prepare();
    return prepared.rigging && new Pose(prepared, prepared.rigging);
  }

  get vertexCount(): number {
    return this.data.positions.length / 3;
  }

  get triangleCount(): number {
    return this.data.indices.length / 3;
  }
}

function toMeshData(options: GeometryOptions): MeshData {
  const fail = (problem: string): never => {
    const subject = options.name ? `Geometry "${options.name}"` : 'Geometry';
    throw new GloamError('invalid-argument', `${subject}: ${problem}.`);
  };
  const vertexCount = (options.positions?.length ?? Number.NaN) / 3;
  if (!Number.isInteger(vertexCount)) fail('positions must hold three numbers per vertex');

  const floats = (field: string, values: ArrayLike<number>, width: number): Float32Array => {
    if (values.length !== vertexCount * width) {
      fail(
        `${field} must hold ${width} numbers for each of ${vertexCount} vertices, but has ${values.length}`,
      );
    }
    const array = values instanceof Float32Array ? values : Float32Array.from(values);
    for (let i = 0; i < array.length; i++) {
      if (!Number.isFinite(array[i])) fail(`${field} holds ${array[i]} at vertex ${Math.floor(i / width)}`);
    }
    return array;
  };

  const given = options.indices ?? new Uint32Array(vertexCount).map((_, i) => i);
  if (given.length % 3 !== 0) fail(`${given.length} corners do not make whole triangles`);
  for (let i = 0; i < given.length; i++) {
    if (!(given[i] >= 0 && given[i] < vertexCount)) {
      fail(`indices holds ${given[i]}, but there are only ${vertexCount} vertices`);
    }
  }

  const { normals, tangents, uvs, uvs1, colors, joints, weights } = options;
  const influences = joints?.length === vertexCount * 8 ? 8 : 4;
  if (!joints !== !weights) fail('joints and weights must come together');
  return {
    positions: floats('positions', options.positions, 3),
    indices: given instanceof Uint32Array ? given : Uint32Array.from(given),
    normals: normals && floats('normals', normals, 3),
    tangents: tangents && floats('tangents', tangents, 4),
    uvs: uvs && floats('uvs', uvs, 2),
    uvs1: uvs1 && floats('uvs1', uvs1, 2),
    colors: colors && floats('colors', colors, 4),
    joints: joints && Uint16Array.from(floats('joints', joints, influences)),
    weights: weights && floats('weights', weights, influences),
    morphTargets: options.morphTargets?.map(
      (target, i): MorphTarget => ({
        positions: target.positions && floats(`morphTargets[${i}].positions`, target.positions, 3),
        normals: target.normals && floats(`morphTargets[${i}].normals`, target.normals, 3),
      }),
    ),
  };
}
