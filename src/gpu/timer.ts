import { GpuBuffer } from './buffer.ts';
import type { Gpu } from './gpu.ts';
import { Readback } from './readback.ts';

/** Passes past this many in a frame go untimed. It allows for every page of every atlas. */
const MAX_PASSES = 96;
const BYTES = MAX_PASSES * 2 * BigInt64Array.BYTES_PER_ELEMENT;

interface Timed {
  frame: number;
  labels: string[];
}

/** Null without `timestamp-query`. */
export function createTimer(gpu: Gpu, passMs: Record<string, number>): PassTimer | null {
  return gpu.features.has('timestamp-query') ? new PassTimer(gpu, passMs) : null;
}

/** Times each pass with timestamp queries. Results come a few frames late. */
export class PassTimer {
  /** Called with a frame's time from the start of its first pass to the end of its last. Some go untimed. */
  onFrame: ((gpuMs: number, frame: number) => void) | null = null;
  /** The number of the latest frame. */
  frame = 0;
  readonly #writes: GPURenderPassTimestampWrites[];
  readonly #querySet: GPUQuerySet;
  readonly #resolved: GpuBuffer;
  readonly #readback: Readback<Timed>;
  readonly #labels: string[] = [];
  #count = 0;

  /** Keeps `passMs` up to date. Passes that share a label are summed. */
  constructor(gpu: Gpu, passMs: Record<string, number>) {
    const querySet = gpu.device.createQuerySet({
      label: 'pass times',
      type: 'timestamp',
      count: MAX_PASSES * 2,
    });
    this.#querySet = querySet;
    this.#writes = Array.from({ length: MAX_PASSES }, (_, pass) => ({
      querySet,
      beginningOfPassWriteIndex: pass * 2,
      endOfPassWriteIndex: pass * 2 + 1,
    }));
    this.#resolved = new GpuBuffer(gpu, 'pass times', GPUBufferUsage.QUERY_RESOLVE, BYTES);
    const createTag = (): Timed => ({ frame: 0, labels: [] });
    this.#readback = new Readback(gpu, 'pass times', BYTES, createTag, (data, { frame, labels }) => {
      if (!data) return;
      const stamps = new BigInt64Array(data);
      for (const label in passMs) passMs[label] = 0;
      let end = stamps[0];
      labels.forEach((label, pass) => {
        // Some drivers reset their counters between stamps, which gives a negative time.
        passMs[label] =
          (passMs[label] ?? 0) + Math.max(0, Number(stamps[pass * 2 + 1] - stamps[pass * 2]) / 1e6);
        if (stamps[pass * 2 + 1] > end) end = stamps[pass * 2 + 1];
      });
      this.onFrame?.(Number(end - stamps[0]) / 1e6, frame);
    });
  }

  begin(): void {
    this.#count = 0;
    this.frame++;
  }

  next(label: string): GPURenderPassTimestampWrites | undefined {
    if (this.#count === MAX_PASSES) return undefined;
    this.#labels[this.#count] = label;
    return this.#writes[this.#count++];
  }

  resolve(encoder: GPUCommandEncoder): void {
    if (this.#count === 0) return;
    encoder.resolveQuerySet(this.#querySet, 0, this.#count * 2, this.#resolved.buffer, 0);
    const tag = this.#readback.copy(encoder, this.#resolved.buffer, BYTES);
    if (!tag) return;
    tag.frame = this.frame;
    tag.labels.length = this.#count;
    for (let pass = 0; pass < this.#count; pass++) tag.labels[pass] = this.#labels[pass];
  }

  collect(): void {
    this.#readback.collect();
  }
}
