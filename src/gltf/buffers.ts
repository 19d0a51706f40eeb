import type { MeshoptDecoder } from 'meshoptimizer/decoder';
import type { Container } from './container.ts';
import { loadDecoder } from './decoders.ts';
import type { Job } from './job.ts';
import { damaged, type Json, quote, remember } from './json.ts';
import type { Resources } from './resources.ts';

const MESHOPT_MODES = { ATTRIBUTES: 'ATTRIBUTES', TRIANGLES: 'TRIANGLES', INDICES: 'INDICES' };
/** The strides that each filter works on. The decoder trusts its caller for these. */
const MESHOPT_FILTERS: Record<string, number[] | null> = {
  NONE: null,
  EXPONENTIAL: null,
  OCTAHEDRAL: [4, 8],
  QUATERNION: [8],
  COLOR: [4, 8],
};

/** The bytes of buffer views, bounds-checked and decompressed. */
export class Buffers {
  readonly #job: Job;
  readonly #buffers = new Map<Json, Uint8Array>();
  readonly #decompressed = new Map<Json, Uint8Array>();
  #meshopt: typeof MeshoptDecoder | undefined;

  constructor(job: Job) {
    this.#job = job;
  }

  /** Reads every buffer that a view uses. That leaves out the uncompressed fallbacks of meshopt. */
  async load(
    { root, binary }: Container,
    resources: Resources,
    onShare: (share: number) => void,
  ): Promise<void> {
    const views = root.list('bufferViews');
    const used = [...new Set(views.map((view) => (meshoptOf(view) ?? view).follow('buffer', 'buffers')))];
    const total = used.reduce((sum, buffer) => sum + buffer.count('byteLength'), 0);
    let loaded = 0;
    const read = async (buffer: Json): Promise<void> => {
      const uri = buffer.string('uri', '');
      const onBytes = (arrived: number): void => {
        loaded += arrived;
        onShare(Math.min(loaded / total, 1));
      };
      const bytes = uri ? await resources.read(uri, 'buffer', onBytes) : binary;
      if (!bytes || (!uri && buffer.index > 0))
        throw damaged(`${buffer.label} has no URI and no binary chunk`);
      // Writers round the length up to four bytes without always writing the padding.
      if (bytes.length + 3 < buffer.count('byteLength')) {
        const name = uri && !/^data:/i.test(uri) ? `the buffer ${quote(uri)}` : buffer.label;
        throw damaged(`${name} is truncated: it has ${bytes.length} bytes of ${buffer.count('byteLength')}`);
      }
      this.#buffers.set(buffer, bytes);
    };
    await Promise.all(used.map(read));
    if (views.some(meshoptOf)) this.#meshopt = await loadMeshopt();
  }

  bytesOf(view: Json): Uint8Array {
    const compressed = meshoptOf(view);
    return compressed
      ? remember(this.#decompressed, view, () => this.#decompress(compressed))
      : this.#slice(view);
  }

  #slice(view: Json): Uint8Array {
    const buffer = view.follow('buffer', 'buffers');
    const bytes = this.#buffers.get(buffer) as Uint8Array;
    const start = view.count('byteOffset', 0);
    const end = start + view.count('byteLength');
    if (end <= bytes.length) return bytes.subarray(start, end);
    throw damaged(
      `${view.label} is out of range: it ends at byte ${end}, and ${buffer.label} has ${bytes.length}`,
    );
  }

  #decompress(view: Json): Uint8Array {
    const count = view.count('count');
    const stride = view.count('byteStride');
    const mode = view.choice('mode', MESHOPT_MODES);
    const strides = mode === 'ATTRIBUTES' ? view.choice('filter', MESHOPT_FILTERS, 'NONE') : [2, 4];
    const fits = strides ? strides.includes(stride) : stride > 0 && stride <= 256 && stride % 4 === 0;
    if (!fits || (mode === 'TRIANGLES' && count % 3 !== 0)) {
      throw damaged(`${view.path} cannot hold ${count} items of ${stride} bytes`);
    }
    const source = this.#slice(view);
    // At best a block of 256 vertices shrinks to two bits for each byte of a vertex.
    if (count * stride > source.length * 1024) throw damaged(`${view.path} is too short for ${count} items`);
    this.#job.budget.spend('bytes of decoded data', count * stride);
    const bytes = new Uint8Array(count * stride);
    const filter = mode === 'ATTRIBUTES' ? view.string('filter', 'NONE') : 'NONE';
    try {
      this.#meshopt?.decodeGltfBuffer(bytes, count, stride, source, mode, filter);
    } catch {
      throw damaged(`${view.path} holds damaged meshopt data`);
    }
    return bytes;
  }
}

function meshoptOf(view: Json): Json | undefined {
  return view.extension('EXT_meshopt_compression') ?? view.extension('KHR_meshopt_compression');
}

function loadMeshopt(): Promise<typeof MeshoptDecoder> {
  return loadDecoder(
    'meshopt',
    () => import('meshoptimizer/decoder'),
    async ({ MeshoptDecoder: decoder }) => {
      if (!decoder.supported) throw new Error('it needs WebAssembly');
      await decoder.ready;
      return decoder;
    },
  );
}
