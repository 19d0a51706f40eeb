import type { Vec3 } from '../../math.ts';

/** The grid's step is at most this share of a point's distance from the light: about what a float would keep. */
export const GRID_SHARE: number = 2 ** -21;

const cell = new Float64Array(3);
const cellWords = new Int32Array(cell.buffer);

/** Numbers points that are given relative to a light. Those that round to one place on a grid get one number. */
export class Points {
  /** Three for each point, as rounded. */
  readonly coordinates: number[] = [];
  readonly #light: Vec3;
  /** Open addressing: a point's number plus 1, or 0. */
  #table = new Int32Array(1024);

  constructor(light: Vec3) {
    this.#light = light;
  }

  get count(): number {
    return this.coordinates.length / 3;
  }

  add(point: Vec3): number {
    const size = Math.max(Math.abs(point[0]), Math.abs(point[1]), Math.abs(point[2]), 1e-30);
    const step = 2 ** Math.floor(Math.log2(size)) * GRID_SHARE;
    // The grid is the world's, so that tiles which all but meet at a round number do meet.
    for (let i = 0; i < 3; i++)
      cell[i] = Math.round((point[i] + this.#light[i]) / step) * step - this.#light[i] + 0;
    const slot = this.#find();
    if (this.#table[slot] > 0) return this.#table[slot] - 1;
    this.coordinates.push(cell[0], cell[1], cell[2]);
    this.#table[slot] = this.count;
    if (this.count * 2 > this.#table.length) this.#grow();
    return this.count - 1;
  }

  /** The slot that holds `cell`, or else the free one where it belongs. */
  #find(): number {
    const table = this.#table;
    const all = this.coordinates;
    let hash = 0;
    for (let i = 0; i < 6; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ cellWords[i], 0x9e3779b1);
    for (let slot = hash >>> Math.clz32(table.length - 1); ; slot = (slot + 1) % table.length) {
      const at = table[slot] * 3 - 3;
      if (at < 0 || (all[at] === cell[0] && all[at + 1] === cell[1] && all[at + 2] === cell[2])) return slot;
    }
  }

  #grow(): void {
    this.#table = new Int32Array(this.#table.length * 4);
    for (let point = 0; point < this.count; point++) {
      for (let i = 0; i < 3; i++) cell[i] = this.coordinates[point * 3 + i];
      this.#table[this.#find()] = point + 1;
    }
  }
}

export function read(out: Vec3, triples: ArrayLike<number>, index: number): Vec3 {
  for (let i = 0; i < 3; i++) out[i] = triples[index * 3 + i];
  return out;
}

/** The dot product of a vector with one of a list. */
export function dotWith(triples: ArrayLike<number>, index: number, vector: Vec3): number {
  return (
    triples[index * 3] * vector[0] + triples[index * 3 + 1] * vector[1] + triples[index * 3 + 2] * vector[2]
  );
}

/** One number for two, in either order. Each is below 2²⁶. */
export function pairOf(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 26 + Math.max(a, b);
}

export function unpair(pair: number): [number, number] {
  return [Math.floor(pair / 2 ** 26), pair % 2 ** 26];
}
