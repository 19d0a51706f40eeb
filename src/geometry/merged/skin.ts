// Fills loops with triangles, and sees to it that together they close.
//
// The stencil only asks whether a sight line crosses the skin an odd number of times. So a triangle has no front, two
// that overlap cancel, and any way of cutting a loop into triangles covers just the right pixels. A better way only
// wastes fewer fragments. Likewise the skin is closed if every line is a side of an even number of triangles.
import { vec3 } from 'gl-matrix';
import { clamp, type Vec3 } from '../../math.ts';
import type { Box } from '../box.ts';
import { OddLines } from './loops.ts';
import { GRID_SHARE, read } from './points.ts';

/** One point, found in two ways, may round differently. A wider gap than this is a tear: a fault in the outline. */
const WIDEST_GAP_SHARE = GRID_SHARE * 64;
/** Looking for points within each corner takes time by the square of a loop's length. */
const MOST_TESTED_POINTS = 400;

const [p, q, r, normal] = [0, 1, 2, 3].map((): Vec3 => [0, 0, 0]);

export class Skin {
  /** Three points for each triangle. */
  readonly indices: number[] = [];
  /** Within the bounds. What lies far outside them is large, but does not look it. */
  squareMetres = 0;
  readonly #coordinates: readonly number[];
  readonly #bounded: readonly number[];
  /** The lines that an odd number of triangles have for a side. */
  readonly #open = new OddLines();

  constructor(coordinates: readonly number[], bounds: Box) {
    this.#bounded = coordinates.map((value, i) => clamp(value, bounds[i % 3], bounds[(i % 3) + 3]));
    this.#coordinates = coordinates;
  }

  /** Cuts off corners, the shortest cuts first. That leaves few slivers. */
  fillLoop(given: readonly number[]): void {
    let loop = given;
    const outwards: Vec3 = [0, 0, 0];
    let longest = Infinity;
    let perimeter = 0;
    for (let i = 0; i < loop.length; i++) {
      const [a, b] = [loop[i], loop[(i + 1) % loop.length]];
      vec3.add(outwards, outwards, this.#normalOf(loop[0], a, b));
      longest = Math.min(longest, this.#distance(a, b));
      perimeter += this.#distance(a, b);
    }
    while (loop.length > 2) {
      longest = Math.max(longest * 1.5, perimeter / 1024);
      const kept = [loop[0]];
      for (let i = 1; i < loop.length; i++) {
        const [a, b, c] = [kept[kept.length - 1], loop[i], loop[(i + 1) % loop.length]];
        const isEar = this.#distance(a, c) <= longest && vec3.dot(this.#normalOf(a, b, c), outwards) > 0;
        if ((isEar && !this.#holdsAny(a, b, c, loop, outwards)) || longest > perimeter * 2)
          this.#addTriangle(a, b, c);
        else kept.push(b);
      }
      // The first corner has its turn in the next round.
      loop = [...kept.slice(1), kept[0]];
    }
  }

  /** Closes the cracks that rounding has left, with triangles that have next to no area. False if there is a tear. */
  seal(): boolean {
    const first = this.indices.length;
    for (const loop of this.#open.loops(this.#coordinates)) this.fillLoop(loop);
    for (let i = first; i < this.indices.length; i += 3) {
      const [a, b, c] = this.indices.slice(i, i + 3);
      const longest = Math.max(this.#distance(a, b), this.#distance(b, c), this.#distance(c, a));
      const reach = Math.max(...[a, b, c].map((point) => vec3.length(read(p, this.#coordinates, point))));
      if (vec3.length(this.#normalOf(a, b, c)) / longest > reach * WIDEST_GAP_SHARE) return false;
    }
    return true;
  }

  #holdsAny(a: number, b: number, c: number, loop: readonly number[], outwards: Vec3): boolean {
    const isLeft = (from: number, to: number, point: number): boolean =>
      vec3.dot(this.#normalOf(from, to, point), outwards) > 0;
    return (
      loop.length <= MOST_TESTED_POINTS &&
      loop.some((point) => isLeft(c, a, point) && isLeft(a, b, point) && isLeft(b, c, point))
    );
  }

  #addTriangle(a: number, b: number, c: number): void {
    if (a === b || b === c || c === a) return;
    this.indices.push(a, b, c);
    this.squareMetres += vec3.length(this.#normalOf(a, b, c, this.#bounded)) / 2;
    this.#open.toggle(a, b);
    this.#open.toggle(b, c);
    this.#open.toggle(c, a);
  }

  #distance(a: number, b: number): number {
    return vec3.distance(read(p, this.#coordinates, a), read(q, this.#coordinates, b));
  }

  /** Twice as long as the triangle's area. */
  #normalOf(a: number, b: number, c: number, coordinates = this.#coordinates): Vec3 {
    read(p, coordinates, a);
    vec3.subtract(q, read(q, coordinates, b), p);
    vec3.subtract(r, read(r, coordinates, c), p);
    return vec3.cross(normal, q, r) as Vec3;
  }
}
