/** A place in an atlas, in texels. The size is a power of two, and both coordinates are multiples of it. */
export interface Place {
  page: number;
  x: number;
  y: number;
  readonly size: number;
}

/** A buddy allocator of squares, over the layers of an array texture. */
export class Pages {
  /** The texture: just large enough for what `append` has placed. */
  count = 0;
  width = 0;
  height = 0;
  readonly #side: number;
  #free: Place[] = [];

  constructor(side: number) {
    this.#side = side;
  }

  get texels(): number {
    return this.count * this.width * this.height;
  }

  /** Places a square, on a page from `firstPage` on, and grows to hold it. Largest first, they leave no gaps. */
  append(size: number, firstPage: number): Place {
    const free = this.#smallest((free) => free.size >= size && free.page >= firstPage);
    const place = this.#split(free ?? { page: this.count++, x: 0, y: 0, size: this.#side }, size);
    this.width = Math.max(this.width, place.x + size);
    this.height = Math.max(this.height, place.y + size);
    return place;
  }

  /** Places a square in the texture as it is. `shunned` has a bit for each page that it may not take. */
  insert(size: number, shunned: number): Place | null {
    const free = this.#smallest(
      (free) =>
        size <= Math.min(free.size, this.width - free.x, this.height - free.y) &&
        !(shunned & (1 << free.page)),
    );
    return free && this.#split(free, size);
  }

  remove({ page, x, y, size }: Place): void {
    const whole = size * 2;
    const parent = { page, x: x - (x % whole), y: y - (y % whole), size: whole };
    const siblings = this.#free.filter((other) => other.size === size && holds(parent, other));
    if (siblings.length < 3) {
      this.#free.push({ page, x, y, size });
    } else {
      this.#free = this.#free.filter((other) => !siblings.includes(other));
      this.remove(parent);
    }
  }

  /** Takes the smallest free square that suits. */
  #smallest(suits: (free: Place) => boolean): Place | null {
    const free = this.#free;
    let best = -1;
    for (let i = 0; i < free.length; i++)
      if (suits(free[i]) && (best < 0 || free[i].size < free[best].size)) best = i;
    return best < 0 ? null : free.splice(best, 1)[0];
  }

  /** Returns a square's first corner, and frees the rest. */
  #split({ page, x, y, size: whole }: Place, size: number): Place {
    for (let half = whole / 2; half >= size; half /= 2) {
      for (let i = 1; i < 4; i++)
        this.#free.push({ page, x: x + (i & 1) * half, y: y + (i >> 1) * half, size: half });
    }
    return { page, x, y, size };
  }
}

function holds(outer: Place, { page, x, y }: Place): boolean {
  return page === outer.page && x - (x % outer.size) === outer.x && y - (y % outer.size) === outer.y;
}
