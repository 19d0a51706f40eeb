// From a glTF primitive to a checked triangle list.
import type { MeshData, MorphTarget } from '../geometry/mesh-data.ts';
import { compactIndices, gatherVertices } from '../geometry/simplify.ts';
import { type Accessors, type AccessorType, findNonFinite, widthOf } from './accessors.ts';
import type { Job } from './job.ts';
import { damaged, type Json } from './json.ts';
import { checkLimit } from './limits.ts';

type Topology = 'points' | 'lines' | 'list' | 'strip' | 'fan';
const TOPOLOGIES: Record<number, Topology> = {
  0: 'points',
  1: 'lines',
  2: 'lines',
  3: 'lines',
  4: 'list',
  5: 'strip',
  6: 'fan',
};

export const DRACO = 'KHR_draco_mesh_compression';
const ATTRIBUTES = [
  'POSITION',
  'NORMAL',
  'TANGENT',
  'TEXCOORD_0',
  'TEXCOORD_1',
  'COLOR_0',
  'JOINTS_0',
  'WEIGHTS_0',
  'JOINTS_1',
  'WEIGHTS_1',
];

/** What Draco holds of a primitive, in place of its accessors. */
export interface Decompressed {
  indices: Uint32Array;
  vertexCount: number;
  attributes: Map<string, Float32Array>;
}

export function topologyOf(primitive: Json): Topology {
  return primitive.choice('mode', TOPOLOGIES, 4);
}

export function attributeNames(attributes: Json): string[] {
  return ATTRIBUTES.filter((name) => attributes.has(name));
}

/** Equal for primitives that have the same triangles. */
export function geometryKey(primitive: Json): string {
  const sets = [primitive.object('attributes'), ...primitive.list('targets')];
  return JSON.stringify([
    topologyOf(primitive),
    primitive.has('indices') && primitive.count('indices'),
    primitive.extension(DRACO)?.count('bufferView'),
    sets.map((set) => attributeNames(set).map((name) => `${name}:${set.count(name)}`)),
  ]);
}

export class PrimitiveReader {
  readonly #primitive: Json;
  readonly #attributes: Json;
  readonly #subject: string;
  readonly #accessors: Accessors;
  readonly #job: Job;
  readonly #draco: Decompressed | undefined;
  readonly #vertexCount: number;
  /** The vertices that the triangles use, if not all. Some exporters give each primitive the whole model's. */
  #kept: number[] | undefined;

  constructor(mesh: Json, primitive: Json, accessors: Accessors, job: Job, draco?: Decompressed) {
    this.#primitive = primitive;
    this.#attributes = primitive.object('attributes');
    this.#subject = mesh.label;
    this.#accessors = accessors;
    this.#job = job;
    this.#draco = draco;
    this.#vertexCount = draco?.vertexCount ?? this.#attributes.follow('POSITION', 'accessors').count('count');
  }

  read(): MeshData {
    checkLimit('triangles', Math.floor(this.#vertexCount / 3), this.#subject);
    const attributes = this.#attributes;
    // First, so that nothing is allocated for a vertex count that the file's bytes do not back.
    this.#whole(attributes, 'POSITION', ['VEC3']);
    const indices = this.#triangles();
    this.#kept = compactIndices(indices, this.#vertexCount);
    const positions = this.#positions(attributes) as Float32Array;
    // Without normals the mesh is shaded flat, and the format says to ignore tangents and morphed normals.
    const normals = this.#directions(attributes, 'NORMAL', 'VEC3');
    const data: MeshData = {
      positions,
      indices,
      normals,
      tangents: normals && this.#directions(attributes, 'TANGENT', 'VEC4'),
      uvs: this.#repaired('TEXCOORD_0', 'VEC2'),
      uvs1: this.#repaired('TEXCOORD_1', 'VEC2'),
      colors: this.#colors(),
      ...this.#influences(),
    };
    const targets = this.#primitive.list('targets').map(
      (target): MorphTarget => ({
        positions: this.#positions(target),
        normals: normals && this.#directions(target, 'NORMAL', 'VEC3'),
      }),
    );
    if (targets.length > 0) data.morphTargets = targets;
    return data;
  }

  get #keptCount(): number {
    return this.#kept?.length ?? this.#vertexCount;
  }

  #attribute(set: Json, name: string, ...types: AccessorType[]): Float32Array | undefined {
    const values = this.#whole(set, name, types);
    if (!values) return undefined;
    const width = values.length / this.#vertexCount;
    // Charged for each use of an accessor, since each is prepared for the GPU on its own.
    this.#job.budget.spend('bytes of decoded data', this.#keptCount * width * 4);
    return this.#kept ? gatherVertices(values, width, this.#kept) : values;
  }

  #whole(set: Json, name: string, types: AccessorType[]): Float32Array | undefined {
    const accessor = set.followIfAny(name, 'accessors');
    if (!accessor) return undefined;
    widthOf(accessor, ...types);
    const decompressed = set === this.#attributes && this.#draco?.attributes.get(name);
    if (decompressed) return decompressed;
    const count = accessor.count('count');
    if (count !== this.#vertexCount) {
      throw damaged(`${set.path}.${name} has ${count} vertices, but POSITION has ${this.#vertexCount}`);
    }
    return this.#accessors.floats(accessor, ...types);
  }

  #positions(set: Json): Float32Array | undefined {
    const values = this.#attribute(set, 'POSITION', 'VEC3');
    const bad = values ? findNonFinite(values) : -1;
    if (bad < 0) return values;
    const vertex = Math.floor(bad / 3);
    throw damaged(
      `the positions of ${this.#subject} hold ${values?.[bad]} at vertex ${this.#kept?.[vertex] ?? vertex}`,
    );
  }

  /** Exporters write NaN where a triangle has no area or no UVs. The renderer can work these out itself. */
  #directions(set: Json, name: string, type: AccessorType): Float32Array | undefined {
    const values = this.#attribute(set, name, type);
    if (!values || findNonFinite(values) < 0) return values;
    this.#job.warn(`The ${name} values of ${this.#subject} are not all finite, and were ignored.`);
    return undefined;
  }

  #repaired(name: string, ...types: AccessorType[]): Float32Array | undefined {
    const values = this.#attribute(this.#attributes, name, ...types);
    if (!values || findNonFinite(values) < 0) return values;
    this.#job.warn(`Some ${name} values of ${this.#subject} are not finite, and were set to 0.`);
    return values.map((value) => (Number.isFinite(value) ? value : 0));
  }

  #colors(): Float32Array | undefined {
    const values = this.#repaired('COLOR_0', 'VEC3', 'VEC4');
    if (!values || values.length === this.#keptCount * 4) return values;
    const colors = new Float32Array(this.#keptCount * 4).fill(1);
    for (let i = 0; i < values.length; i++) colors[i + Math.floor(i / 3)] = values[i];
    return colors;
  }

  #influences(): Pick<MeshData, 'joints' | 'weights'> {
    const sets: [Float32Array, Float32Array][] = [];
    for (const set of [0, 1]) {
      const joints = this.#repaired(`JOINTS_${set}`, 'VEC4');
      const weights = this.#repaired(`WEIGHTS_${set}`, 'VEC4');
      if (joints && weights) sets.push([joints, weights]);
    }
    if (sets.length === 0) return {};
    if (this.#attributes.has('JOINTS_2')) {
      this.#job.warn(`${this.#subject} has more than 8 joints per vertex. Only the first 8 are used.`);
    }

    const width = sets.length * 4;
    const weights = new Float32Array(this.#keptCount * width);
    const joints = new Uint16Array(weights.length);
    for (let vertex = 0; vertex < this.#keptCount; vertex++) {
      let sum = 0;
      for (let i = 0; i < width; i++) {
        const [setJoints, setWeights] = sets[i >> 2];
        const from = vertex * 4 + (i & 3);
        // An unused slot may name any joint at all, so it is left at joint 0.
        if (!(setWeights[from] > 0)) continue;
        joints[vertex * width + i] = setJoints[from];
        weights[vertex * width + i] = setWeights[from];
        sum += setWeights[from];
      }
      // A vertex that the artist left unweighted would otherwise collapse to the origin.
      if (sum === 0) weights[vertex * width] = 1;
    }
    return { joints, weights };
  }

  #triangles(): Uint32Array {
    const accessor = this.#primitive.followIfAny('indices', 'accessors');
    const topology = this.#draco ? 'list' : topologyOf(this.#primitive);
    const cornerCount = this.#draco?.indices.length ?? accessor?.count('count') ?? this.#vertexCount;
    const count = topology === 'list' ? Math.floor(cornerCount / 3) : Math.max(cornerCount - 2, 0);
    this.#job.budget.spend('triangles', count);

    const corners = this.#draco?.indices ?? (accessor && this.#accessors.indices(accessor));
    const indices = new Uint32Array(count * 3);
    for (let i = 0; i < indices.length; i++) {
      const corner = topology === 'list' ? i : cornerOf(topology, Math.floor(i / 3), i % 3);
      indices[i] = corners ? corners[corner] : corner;
      if (indices[i] < this.#vertexCount) continue;
      throw damaged(
        `index ${indices[i]} of ${this.#subject} is out of range: it has ${this.#vertexCount} vertices`,
      );
    }
    if (topology === 'list' && cornerCount % 3 !== 0) {
      this.#job.warn(`${this.#subject} ends in an incomplete triangle, which was skipped.`);
    }
    return indices;
  }
}

function cornerOf(topology: Topology, triangle: number, corner: number): number {
  if (topology === 'fan') return corner === 2 ? 0 : triangle + 1 + corner;
  // Every other triangle of a strip swaps two corners, so that all face one way.
  return triangle + (triangle % 2 === 1 && corner > 0 ? 3 - corner : corner);
}
