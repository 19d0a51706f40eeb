import { GloamError } from '../errors.ts';
import type { Mat4, Vec3 } from '../math.ts';
import type { Gpu, Resource } from './gpu.ts';
import type { Bindable } from './program.ts';

/** Enough for one element of any struct, so that an empty buffer can still be bound. */
const MIN_BYTES = 1024;

/** Sizes rise in steps of at most a quarter, which wastes little and still makes growth rare. */
function roundSize(bytes: number): number {
  const step = 2 ** Math.floor(Math.log2(bytes) - 2);
  return Math.ceil(bytes / step) * step;
}

/**
 * A buffer that can change size. It never shrinks below its first size, and bind groups follow it.
 * Resize before encoding a frame, never during.
 */
export class GpuBuffer implements Resource, Bindable {
  binding: GPUBufferBinding;
  protected readonly gpu: Gpu;
  readonly #label: string;
  readonly #leastBytes: number;
  readonly #usage: GPUBufferUsageFlags;

  constructor(gpu: Gpu, label: string, usage: GPUBufferUsageFlags, bytes = MIN_BYTES) {
    this.gpu = gpu;
    this.#label = label;
    this.#leastBytes = bytes;
    this.#usage = usage | GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC;
    this.binding = this.#create(bytes);
    gpu.resources.add(this);
  }

  get buffer(): GPUBuffer {
    return this.binding.buffer;
  }

  get bytes(): number {
    return this.buffer.size;
  }

  /** Makes room for all that a frame needs. It shrinks only while the GPU is trimming. The contents may be lost. */
  reserve(bytes: number): void {
    if (bytes > this.bytes || this.gpu.trimming) this.fit(bytes);
  }

  /** Grows or shrinks to the least size that holds `bytes`. Only the first `keptBytes` survive. */
  fit(bytes: number, keptBytes = 0): void {
    const maxBytes = this.gpu.maxBufferBytes;
    if (bytes > maxBytes) {
      const sizes = `${Math.ceil(bytes / 2 ** 20)} MB for ${this.#label}, but this GPU allows ${Math.floor(maxBytes / 2 ** 20)}`;
      throw new GloamError('limit-exceeded', `The scene needs ${sizes}. Simplify it, or load it in parts.`);
    }
    const rounded = Math.min(roundSize(bytes), maxBytes);
    const size = bytes > this.#leastBytes ? rounded : this.#leastBytes;
    if (size === this.bytes) return;
    const old = this.buffer;
    this.binding = this.#create(size);
    if (keptBytes > 0) {
      const encoder = this.gpu.device.createCommandEncoder({ label: `resize ${this.#label}` });
      encoder.copyBufferToBuffer(old, 0, this.buffer, 0, Math.min(keptBytes, old.size, size));
      this.gpu.device.queue.submit([encoder.finish()]);
    }
    old.destroy();
  }

  write(byteOffset: number, data: Float32Array | Uint32Array, first = 0, count = data.length - first): void {
    if (count > 0)
      this.gpu.device.queue.writeBuffer(
        this.buffer,
        byteOffset,
        data as Float32Array<ArrayBuffer>,
        first,
        count,
      );
  }

  destroy(): void {
    this.buffer.destroy();
    this.gpu.resources.delete(this);
  }

  #create(size: number): GPUBufferBinding {
    return { buffer: this.gpu.device.createBuffer({ label: this.#label, size, usage: this.#usage }) };
  }
}

/** A buffer with a copy on the CPU, filled word by word at the offsets in generated/layouts.ts. */
export class StagedBuffer extends GpuBuffer {
  f32: Float32Array;
  u32: Uint32Array;
  /** Signed, since JavaScript engines box large unsigned values. */
  #current: Int32Array = new Int32Array(0);
  #uploaded = new Int32Array(0);
  #uploadedWords = -1;

  constructor(gpu: Gpu, label: string, usage: GPUBufferUsageFlags, words = MIN_BYTES / 4) {
    super(gpu, label, usage, words * 4);
    this.f32 = new Float32Array(words);
    this.u32 = new Uint32Array(this.f32.buffer);
  }

  /** Grows to hold `words`, and keeps the contents. It may replace `f32` and `u32`. */
  reserveWords(words: number): void {
    if (words > this.f32.length) this.fitWords(words);
  }

  /** Uploads the words that a frame has filled. While the GPU is trimming, it gives up the room past them. */
  finish(words: number): void {
    if (this.gpu.trimming) this.fitWords(words);
    this.upload(words);
  }

  fitWords(words: number): void {
    this.fit(words * 4);
    if (this.bytes === this.u32.byteLength) return;
    const kept = this.u32.subarray(0, this.bytes / 4);
    this.u32 = new Uint32Array(this.bytes / 4);
    this.u32.set(kept);
    this.f32 = new Float32Array(this.u32.buffer);
    this.upload();
  }

  setFloats(word: number, values: ArrayLike<number>, count = values.length): void {
    for (let i = 0; i < count; i++) this.f32[word + i] = values[i];
  }

  /** Stores a point relative to the GPU's origin. With w = 0 it is a direction, which no origin affects. */
  setPoint(word: number, point: ArrayLike<number>, origin: Vec3, w = 1): void {
    for (let i = 0; i < 3; i++) this.f32[word + i] = point[i] - origin[i] * w;
  }

  /** Stores an affine matrix as three rows, so that it takes points to the GPU's world. */
  setRows(word: number, worldFromLocal: Mat4, origin: ArrayLike<number>): void {
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 3; column++)
        this.f32[word + row * 4 + column] = worldFromLocal[column * 4 + row];
      this.f32[word + row * 4 + 3] = worldFromLocal[12 + row] - origin[row];
    }
  }

  /** Like `finish`, but only if the words differ from those of its last call. Returns true if they did. */
  uploadChanges(words: number): boolean {
    let same =
      words === this.#uploadedWords && this.#current.buffer === this.u32.buffer && !this.gpu.trimming;
    for (let i = 0; same && i < words; i++) same = this.#current[i] === this.#uploaded[i];
    if (same) return false;
    this.finish(words);
    if (this.#current.buffer !== this.u32.buffer) {
      this.#current = new Int32Array(this.u32.buffer);
      this.#uploaded = new Int32Array(this.u32.length);
    }
    this.#uploaded.set(this.#current);
    this.#uploadedWords = words;
    return true;
  }

  upload(endWord = this.u32.length, firstWord = 0): void {
    this.write(firstWord * 4, this.u32, firstWord, endWord - firstWord);
  }
}
