import type { GpuBuffer } from '../buffer.ts';
import { RangeAllocator } from '../ranges.ts';

export interface Column {
  buffer: GpuBuffer;
  wordsPerElement: number;
}

export interface Range {
  readonly pool: Pool;
  readonly first: number;
  readonly count: number;
}

/** Parallel buffers, shared out in ranges. All geometry lives in a few pools, so one dispatch can reach it all. */
export class Pool {
  readonly #columns: Column[];
  readonly #ranges = new RangeAllocator();

  constructor(...columns: Column[]) {
    this.#columns = columns;
  }

  /** More than half of it is gaps, so packing it anew would shrink it. */
  get isSparse(): boolean {
    return this.#ranges.used * 2 < this.#ranges.end;
  }

  /** Throws, and takes nothing, if the device cannot hold that much. */
  allocate(count: number): Range {
    const keptElements = this.#ranges.end;
    const range = { pool: this, first: this.#ranges.allocate(count), count };
    try {
      for (const { buffer, wordsPerElement } of this.#columns) {
        const bytes = this.#ranges.end * wordsPerElement * 4;
        if (bytes > buffer.bytes) buffer.fit(bytes, keptElements * wordsPerElement * 4);
      }
    } catch (error) {
      this.free(range);
      throw error;
    }
    return range;
  }

  /** One array for each column. */
  write({ first }: Range, ...data: (Float32Array | Uint32Array)[]): void {
    this.#columns.forEach(({ buffer, wordsPerElement }, i) => {
      buffer.write(first * wordsPerElement * 4, data[i]);
    });
  }

  free({ first, count }: Range): void {
    this.#ranges.free(first, count);
  }

  shrink(): void {
    for (const { buffer, wordsPerElement } of this.#columns) {
      const bytes = this.#ranges.end * wordsPerElement * 4;
      buffer.fit(bytes, bytes);
    }
  }
}
