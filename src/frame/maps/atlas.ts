/** Texels. The size is a power of two, and both coordinates are multiples of it. */
export interface Square {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

/** Where each page lies. The whole texture is cleared and stored, so the usual counts fill a rectangle. */
const PAGE_COLUMNS = [0, 1, 2, 0, 1, 2, 3, 3];
const PAGE_ROWS = [0, 0, 0, 1, 1, 1, 0, 1];
export const MAX_PAGES: number = PAGE_COLUMNS.length;

/** A buddy allocator of squares, over pages. A square never moves, so what is drawn in it can be kept. */
export class Atlas {
  readonly pageSize: number;
  /** How many pages may be used. */
  pageLimit: number;
  /** Counts the times that everything drawn in the atlas was lost. */
  epoch = 0;
  /** The pages in use, and the texture that holds every square given out of them. They fall only in `shrink`. */
  pages = 0;
  width = 0;
  height = 0;
  #free: Square[] = [];

  constructor(pageSize: number, pageLimit: number) {
    this.pageSize = pageSize;
    this.pageLimit = pageLimit;
  }

  /** Splits the smallest free square that is large enough. Squares asked for largest first pack with no waste. */
  allocate(size: number): Square | null {
    let best = -1;
    for (let i = 0; i < this.#free.length; i++) {
      if (this.#free[i].size >= size && (best < 0 || this.#free[i].size < this.#free[best].size)) best = i;
    }
    if (best < 0 && (this.pages >= Math.min(this.pageLimit, MAX_PAGES) || size > this.pageSize)) return null;
    let square = best < 0 ? this.#page(this.pages++) : this.#free.splice(best, 1)[0];
    while (square.size > size) {
      const [first, ...others] = quarters(square);
      this.#free.push(...others);
      square = first;
    }
    this.#resize(Math.max(this.width, square.x + size), Math.max(this.height, square.y + size));
    return square;
  }

  free(square: Square): void {
    const size = square.size * 2;
    const parent = { x: square.x - (square.x % size), y: square.y - (square.y % size), size };
    const siblings =
      size > this.pageSize
        ? []
        : this.#free.filter((other) => other.size === square.size && holds(parent, other));
    if (siblings.length < 3) {
      this.#free.push(square);
    } else {
      this.#free = this.#free.filter((other) => !siblings.includes(other));
      this.free(parent);
    }
  }

  /** Gives up the empty pages at the end. */
  shrink(): void {
    while (this.pages > 0) {
      const last = this.#page(this.pages - 1);
      const index = this.#free.findIndex((square) => holds(square, last));
      if (index < 0) return;
      this.#free.splice(index, 1);
      this.pages--;
      const reach = (places: number[]): number =>
        (Math.max(-1, ...places.slice(0, this.pages)) + 1) * this.pageSize;
      this.#resize(Math.min(this.width, reach(PAGE_COLUMNS)), Math.min(this.height, reach(PAGE_ROWS)));
    }
  }

  #resize(width: number, height: number): void {
    if (width !== this.width || height !== this.height) this.epoch++;
    this.width = width;
    this.height = height;
  }

  #page(index: number): Square {
    const size = this.pageSize;
    return { x: PAGE_COLUMNS[index] * size, y: PAGE_ROWS[index] * size, size };
  }
}

function quarters({ x, y, size }: Square): Square[] {
  const half = size / 2;
  return [0, 1, 2, 3].map((i) => ({ x: x + (i & 1) * half, y: y + (i >> 1) * half, size: half }));
}

function holds(outer: Square, inner: Square): boolean {
  const dx = inner.x - outer.x;
  const dy = inner.y - outer.y;
  return dx >= 0 && dy >= 0 && dx + inner.size <= outer.size && dy + inner.size <= outer.size;
}
