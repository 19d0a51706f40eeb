// Fills outlines with triangles, and sees to it that together they close.
//
// The stencil only asks whether a sight line crosses the skin an odd number of times. So a triangle has no front, two
// that overlap cancel, and any way of cutting a loop into triangles covers just the right pixels. A better way only
// wastes fewer fragments. Likewise the skin is closed if every line is a side of an even number of triangles.
import { vec3 } from 'gl-matrix';
import { clamp, type Vec3 } from '../../math.ts';
import type { Box } from '../box.ts';
import { GRID_SHARE, pairOf, read, unpair } from './points.ts';

/** One point, found in two ways, may round differently. A wider gap than this is a tear: a fault in the outline. */
const WIDEST_GAP_SHARE = GRID_SHARE * 64;

const [p, q, r, normal] = [0, 1, 2, 3].map((): Vec3 => [0, 0, 0]);

export class Skin {
  /** Three points for each triangle. */
  readonly indices: number[] = [];
  /** Within the bounds. What lies far outside them is large, but does not look it. */
  squareMetres = 0;
  readonly #coordinates: readonly number[];
  readonly #bounded: readonly number[];
  /** The lines that an odd number of triangles have for a side. */
  readonly #open = new Set<number>();

  constructor(coordinates: readonly number[], bounds: Box) {
    this.#bounded = coordinates.map((value, i) => clamp(value, bounds[i % 3], bounds[(i % 3) + 3]));
    this.#coordinates = coordinates;
  }

  /** `lines` lie in one plane, and are given by their two points each. */
  fillLines(lines: readonly number[]): void {
    const odd = new Set<number>();
    for (let i = 0; i < lines.length; i += 2) toggle(odd, pairOf(lines[i], lines[i + 1]));
    for (const loop of this.#loopsOf(odd)) this.fillLoop(loop);
  }

  /** Cuts off corners, the shortest cuts first. That seldom cuts across a bay, and leaves few slivers. */
  fillLoop(given: readonly number[]): void {
    let loop = given.filter((point, i) => point !== given.at(i - 1));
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
        if (isEar || longest > perimeter * 2) this.#addTriangle(a, b, c);
        else kept.push(b);
      }
      // The first corner has its turn in the next round.
      loop = [...kept.slice(1), kept[0]];
    }
  }

  /** Closes the cracks that rounding has left, with triangles that have next to no area. False if there is a tear. */
  seal(): boolean {
    const first = this.indices.length;
    for (const loop of this.#loopsOf(this.#open)) this.fillLoop(loop);
    for (let i = first; i < this.indices.length; i += 3) {
      const [a, b, c] = this.indices.slice(i, i + 3);
      const longest = Math.max(this.#distance(a, b), this.#distance(b, c), this.#distance(c, a));
      const reach = Math.max(...[a, b, c].map((point) => vec3.length(read(p, this.#coordinates, point))));
      if (vec3.length(this.#normalOf(a, b, c)) / longest > reach * WIDEST_GAP_SHARE) return false;
    }
    return true;
  }

  /** Chains lines into loops that do not touch themselves. A loose end is joined to the nearest other. */
  #loopsOf(lines: ReadonlySet<number>): number[][] {
    const links = new Map<number, number[]>();
    const link = (a: number, b: number): void => {
      if (!links.get(a)?.push(b)) links.set(a, [b]);
      if (!links.get(b)?.push(a)) links.set(b, [a]);
    };
    for (const line of lines) link(...unpair(line));
    const loose = [...links].flatMap(([point, others]) => (others.length % 2 ? point : []));
    for (let end = loose.pop(); end !== undefined; end = loose.pop()) {
      const distances = loose.map((other) => this.#distance(end, other));
      link(end, loose.splice(distances.indexOf(Math.min(...distances)), 1)[0]);
    }

    const loops: number[][] = [];
    for (let point of links.keys()) {
      const path = [point];
      for (let next = links.get(point)?.pop(); next !== undefined; next = links.get(point)?.pop()) {
        const back = links.get(next) as number[];
        back.splice(back.indexOf(point), 1);
        const place = path.lastIndexOf(next);
        if (place >= 0) loops.push(path.splice(place));
        path.push(next);
        point = next;
      }
    }
    return loops;
  }

  #addTriangle(a: number, b: number, c: number): void {
    if (a === b || b === c || c === a) return;
    this.indices.push(a, b, c);
    this.squareMetres += vec3.length(this.#normalOf(a, b, c, this.#bounded)) / 2;
    toggle(this.#open, pairOf(a, b));
    toggle(this.#open, pairOf(b, c));
    toggle(this.#open, pairOf(c, a));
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

function toggle(set: Set<number>, member: number): void {
  if (!set.delete(member)) set.add(member);
}
