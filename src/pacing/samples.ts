/** The most recent values of a series. */
export class Samples {
  /** How many are held. */
  count = 0;
  readonly #ring: Float64Array;
  readonly #sorted: Float64Array;
  #next = 0;
  #isSorted = false;

  constructor(capacity: number) {
    this.#ring = new Float64Array(capacity);
    this.#sorted = new Float64Array(capacity);
    this.clear();
  }

  clear(): void {
    // Unused slots sort to the end.
    this.#ring.fill(Infinity);
    this.count = this.#next = 0;
    this.#isSorted = false;
  }

  add(value: number): void {
    this.#ring[this.#next] = value;
    this.#next = (this.#next + 1) % this.#ring.length;
    this.count = Math.min(this.count + 1, this.#ring.length);
    this.#isSorted = false;
  }

  /** The smallest value that at least `fraction` of them do not exceed, or 0 if there are none. */
  quantile(fraction: number): number {
    if (this.count === 0) return 0;
    if (!this.#isSorted) {
      this.#sorted.set(this.#ring);
      this.#sorted.sort();
      this.#isSorted = true;
    }
    return this.#sorted[Math.max(0, Math.ceil(fraction * this.count) - 1)];
  }
}
