/** The most recent values of a series. They are kept in order as they come, since every frame asks for quantiles. */
export class Samples {
  /** How many are held. */
  count = 0;
  readonly #ring: Float64Array;
  readonly #sorted: Float64Array;
  #next = 0;

  constructor(capacity: number) {
    this.#ring = new Float64Array(capacity);
    this.#sorted = new Float64Array(capacity);
  }

  clear(): void {
    this.count = this.#next = 0;
  }

  add(value: number): void {
    const ring = this.#ring;
    const sorted = this.#sorted;
    // The gap starts at the end, or where the oldest value was, and moves to where the new one belongs.
    let gap = this.count < ring.length ? this.count++ : sorted.indexOf(ring[this.#next]);
    for (; gap > 0 && sorted[gap - 1] > value; gap--) sorted[gap] = sorted[gap - 1];
    for (; gap < this.count - 1 && sorted[gap + 1] < value; gap++) sorted[gap] = sorted[gap + 1];
    sorted[gap] = ring[this.#next] = value;
    this.#next = (this.#next + 1) % ring.length;
  }

  /** The smallest value that at least `fraction` of them do not exceed, or 0 if there are none. */
  quantile(fraction: number): number {
    return this.count === 0 ? 0 : this.#sorted[Math.max(0, Math.ceil(fraction * this.count) - 1)];
  }
}
