/** Hands out ranges of an endless array, lowest first, so that the end stays as low as it can. */
export class RangeAllocator {
  /** One past the last element in use. */
  end = 0;
  /** How many are in use. */
  used = 0;
  /** The gaps below `end`, in order. None touches another, or the end. */
  readonly #gaps: { first: number; count: number }[] = [];

  allocate(count: number): number {
    if (count === 0) return 0;
    this.used += count;
    const index = this.#gaps.findIndex((gap) => gap.count >= count);
    if (index < 0) {
      this.end += count;
      return this.end - count;
    }
    const gap = this.#gaps[index];
    gap.first += count;
    gap.count -= count;
    if (gap.count === 0) this.#gaps.splice(index, 1);
    return gap.first - count;
  }

  free(first: number, count: number): void {
    if (count === 0) return;
    this.used -= count;
    const gaps = this.#gaps;
    const freed = { first, count };
    let index = gaps.findLastIndex((gap) => gap.first < first) + 1;
    if (gaps[index]?.first === first + count) freed.count += gaps.splice(index, 1)[0].count;
    if (index > 0 && gaps[index - 1].first + gaps[index - 1].count === first) {
      const [before] = gaps.splice(--index, 1);
      freed.first = before.first;
      freed.count += before.count;
    }
    if (freed.first + freed.count === this.end) this.end = freed.first;
    else gaps.splice(index, 0, freed);
  }
}
