// Fills loops with triangles, and sees to it that together they close.
//
// The stencil only asks whether a sight line crosses the skin an odd number of times. So a triangle has no front, two
// that overlap cancel, and the skin is closed if every line is a side of an even number of triangles. That makes any
// flaw easy to mend: the lines that are left odd form loops, and any way of filling those will do.
import { vec3 } from 'gl-matrix';
import { clamp, type Vec3 } from '../../math.ts';
import type { Box } from '../box.ts';
import { OddLines } from './loops.ts';
import { GRID_SHARE, read } from './points.ts';
import { areaNormalOf, triangulate } from './polygons.ts';

/** One point, found in two ways, may round differently. A wider gap than this is a tear: a fault in the outline. */
const WIDEST_GAP_SHARE = GRID_SHARE * 64;

const [p, q] = [0, 1].map((): Vec3 => [0, 0, 0]);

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

  /** The loops lie in one plane. */
  fill(loops: readonly number[][]): void {
    const unfilled = new OddLines();
    for (const loop of loops) unfilled.toggleLoop(loop);
    const corners = triangulate(loops, this.#coordinates);
    for (let i = 0; i < corners.length; i += 3) {
      const triangle = corners.slice(i, i + 3);
      this.#add(triangle);
      unfilled.toggleLoop(triangle);
    }
    for (const triangle of this.#mend(unfilled)) this.#add(triangle);
  }

  /** Closes the cracks that rounding has left, with triangles that have next to no area. False if there is a tear. */
  seal(): boolean {
    for (const triangle of this.#mend(this.#open)) {
      const reach = Math.max(...triangle.map((point) => vec3.length(read(p, this.#coordinates, point))));
      if (this.#widthOf(triangle) > reach * WIDEST_GAP_SHARE) return false;
      this.#add(triangle);
    }
    return true;
  }

  /** Fills the loops that the lines make by cutting off corners, the narrowest first. */
  *#mend(lines: OddLines): Generator<number[]> {
    for (const loop of lines.loops(this.#coordinates)) {
      const cornerAt = (i: number): number[] =>
        [-1, 0, 1].map((k) => loop.at((i + k) % loop.length) as number);
      const widths = loop.map((_, i) => this.#widthOf(cornerAt(i)));
      while (loop.length > 2) {
        const i = widths.indexOf(Math.min(...widths));
        yield cornerAt(i);
        loop.splice(i, 1);
        widths.splice(i, 1);
        for (const next of [i + loop.length - 1, i])
          widths[next % loop.length] = this.#widthOf(cornerAt(next));
      }
    }
  }

  #add(triangle: readonly number[]): void {
    this.indices.push(...triangle);
    this.squareMetres += vec3.length(areaNormalOf(triangle, this.#bounded)) / 2;
    this.#open.toggleLoop(triangle);
  }

  /** Across its longest side. */
  #widthOf(triangle: readonly number[]): number {
    const sides = triangle.map((point, k) =>
      vec3.distance(read(p, this.#coordinates, point), read(q, this.#coordinates, triangle[(k + 1) % 3])),
    );
    return vec3.length(areaNormalOf(triangle, this.#coordinates)) / Math.max(...sides) || 0;
  }
}
