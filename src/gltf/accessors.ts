// Typed views of buffer data: interleaved, sparse or quantised in the file, flat and 32 bits wide here.
import type { Buffers } from './buffers.ts';
import type { Job } from './job.ts';
import { damaged, type Json, remember } from './json.ts';

interface Component {
  bytes: number;
  /** What stands for 1 in a normalised accessor. */
  one: number;
  read(view: DataView, at: number): number;
}

const UNSIGNED: Record<number, Component> = {
  5121: { bytes: 1, one: 255, read: (view, at) => view.getUint8(at) },
  5123: { bytes: 2, one: 65535, read: (view, at) => view.getUint16(at, true) },
  5125: { bytes: 4, one: 2 ** 32 - 1, read: (view, at) => view.getUint32(at, true) },
};
const COMPONENTS: Record<number, Component> = {
  ...UNSIGNED,
  5120: { bytes: 1, one: 127, read: (view, at) => view.getInt8(at) },
  5122: { bytes: 2, one: 32767, read: (view, at) => view.getInt16(at, true) },
  5126: { bytes: 4, one: 1, read: (view, at) => view.getFloat32(at, true) },
};
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export type AccessorType = keyof typeof WIDTHS;
type Values = Float32Array | Uint32Array;

export function widthOf(accessor: Json, ...allowed: AccessorType[]): number {
  return accessor.choice('type', Object.fromEntries(allowed.map((type) => [type, WIDTHS[type]])));
}

/** Scales the integers of a normalised accessor to 0..1 or −1..1, in place. */
export function normalise(values: Float32Array, accessor: Json): Float32Array {
  const { one } = accessor.choice('componentType', COMPONENTS);
  if (one === 1 || !accessor.boolean('normalized', false)) return values;
  for (let i = 0; i < values.length; i++) values[i] = Math.max(values[i] / one, -1);
  return values;
}

/** The index of the first NaN or infinity, or −1. */
export function findNonFinite(values: Float32Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** Reads each accessor once. Callers share the arrays, and so must not change them. */
export class Accessors {
  readonly #buffers: Buffers;
  readonly #job: Job;
  readonly #floats = new Map<Json, Float32Array>();
  readonly #indices = new Map<Json, Uint32Array>();

  constructor(buffers: Buffers, job: Job) {
    this.#buffers = buffers;
    this.#job = job;
  }

  floats(accessor: Json, ...types: AccessorType[]): Float32Array {
    const width = widthOf(accessor, ...types);
    return remember(this.#floats, accessor, () =>
      normalise(this.#read(accessor, width, COMPONENTS, Float32Array), accessor),
    );
  }

  /** For data that nothing can be put in place of. */
  finiteFloats(accessor: Json, type: AccessorType, meaning: string): Float32Array {
    const values = this.floats(accessor, type);
    const bad = findNonFinite(values);
    if (bad >= 0) throw damaged(`${accessor.label} holds ${values[bad]} among its ${meaning}`);
    return values;
  }

  indices(accessor: Json): Uint32Array {
    const width = widthOf(accessor, 'SCALAR');
    return remember(this.#indices, accessor, () => this.#read(accessor, width, UNSIGNED, Uint32Array));
  }

  #read<T extends Values>(
    accessor: Json,
    width: number,
    allowed: Record<number, Component>,
    Type: new (length: number) => T,
  ): T {
    const component = accessor.choice('componentType', allowed);
    const count = accessor.count('count');
    let values: T;
    if (accessor.has('bufferView')) values = this.#copy(accessor, count, width, component, Type);
    else values = this.#allocate(count * width, Type);
    if (!accessor.has('sparse')) return values;

    const sparse = accessor.object('sparse');
    const changes = sparse.count('count');
    const where = sparse.object('indices');
    const indices = this.#copy(where, changes, 1, where.choice('componentType', UNSIGNED), Uint32Array);
    const replacements = this.#copy(sparse.object('values'), changes, width, component, Type);
    for (let i = 0; i < changes; i++) {
      if (indices[i] >= count)
        throw damaged(`${where.path} is out of range: it holds ${indices[i]} of ${count}`);
      for (let j = 0; j < width; j++) values[indices[i] * width + j] = replacements[i * width + j];
    }
    return values;
  }

  #copy<T extends Values>(
    range: Json,
    count: number,
    width: number,
    component: Component,
    Type: new (length: number) => T,
  ): T {
    const view = range.follow('bufferView', 'bufferViews');
    const bytes = this.#buffers.bytesOf(view);
    const itemBytes = width * component.bytes;
    const stride = view.count('byteStride', 0) || itemBytes;
    if (stride < itemBytes)
      throw damaged(`${range.label} has items of ${itemBytes} bytes, ${stride} bytes apart`);
    const start = range.count('byteOffset', 0);
    const end = count > 0 ? start + (count - 1) * stride + itemBytes : 0;
    if (end > bytes.length) {
      throw damaged(
        `${range.label} is out of range: it ends at byte ${end}, and ${view.label} has ${bytes.length}`,
      );
    }

    const values = this.#allocate(count * width, Type);
    if (
      component.bytes === 4 &&
      stride === itemBytes &&
      (component.one === 1) === values instanceof Float32Array
    ) {
      new Uint8Array(values.buffer).set(bytes.subarray(start, end));
      return values;
    }
    // A DataView, because files do not always align their data as the format asks.
    const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let i = 0, out = 0; i < count; i++) {
      for (let j = 0; j < width; j++)
        values[out++] = component.read(data, start + i * stride + j * component.bytes);
    }
    return values;
  }

  #allocate<T extends Values>(length: number, Type: new (length: number) => T): T {
    this.#job.budget.spend('bytes of decoded data', length * 4);
    return new Type(length);
  }
}
