// Sorts casters into a grid of bins as the sun sees them. All of a ray to the sun then lies in one bin.
import { FAR_BINS, FIELD_CELLS, FIELD_MARGIN } from '../../generated/layouts.ts';
import { type Box, boxSupport } from '../../geometry/box.ts';
import { clamp, type Vec4 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';

const BIN_COUNT = FAR_BINS ** 2;
/** A field is this much larger than its mesh. */
const GROWTH = (FIELD_CELLS - 1) / (FIELD_CELLS - 1 - 2 * FIELD_MARGIN);

export class Bins {
  /** Two planes, which give a point's column and row. Points beyond the grid belong to the nearest bin. */
  readonly planes: readonly Vec4[] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];
  /** As the `farBins` of far/shadow.wgsl. Only the first `length` are used. */
  words: Uint32Array = new Uint32Array(BIN_COUNT + 1);
  length = 0;
  /** For each caster and each plane: its middle and its reach, and then in their place its first and last bin. */
  readonly #spans: number[] = [];

  fill(casters: readonly { box: Box }[], { right, up }: Emitter): void {
    const spans = this.#spans;
    for (let axis = 0; axis < 2; axis++) {
      const across = axis === 0 ? right : up;
      let lower = Infinity;
      let upper = -Infinity;
      for (let i = 0, at = axis * 2; i < casters.length; i++, at += 4) {
        const { box } = casters[i];
        const ahead = boxSupport(box, across[0], across[1], across[2]);
        const behind = boxSupport(box, -across[0], -across[1], -across[2]);
        spans[at] = (ahead - behind) / 2;
        spans[at + 1] = ((ahead + behind) / 2) * GROWTH;
        // The grid spans their middles, so that one vast ground does not make every bin as vast.
        lower = Math.min(lower, spans[at]);
        upper = Math.max(upper, spans[at]);
      }
      const scale = upper > lower ? FAR_BINS / (upper - lower) : 0;
      for (let i = 0; i < 3; i++) this.planes[axis][i] = across[i] * scale;
      this.planes[axis][3] = scale && -lower * scale;
      for (let i = 0, at = axis * 2; i < casters.length; i++, at += 4) {
        const middle = spans[at] * scale + this.planes[axis][3];
        const reach = spans[at + 1] * scale;
        spans[at] = clamp(Math.floor(middle - reach), 0, FAR_BINS - 1);
        spans[at + 1] = clamp(Math.floor(middle + reach), 0, FAR_BINS - 1);
      }
    }

    // A counting sort. Each bin's word first marks the end of its list, and is counted back to the start.
    this.words.fill(0, 0, BIN_COUNT + 1);
    this.#visit(casters.length, false);
    this.length = BIN_COUNT + 1;
    for (let bin = 0; bin <= BIN_COUNT; bin++) this.words[bin] = this.length += this.words[bin];
    if (this.length > this.words.length) {
      const ends = this.words.subarray(0, BIN_COUNT + 1);
      this.words = new Uint32Array(this.length * 2);
      this.words.set(ends);
    }
    this.#visit(casters.length, true);
  }

  #visit(count: number, writes: boolean): void {
    const { words } = this;
    const spans = this.#spans;
    for (let i = 0; i < count; i++) {
      for (let y = spans[i * 4 + 2]; y <= spans[i * 4 + 3]; y++) {
        for (let x = spans[i * 4]; x <= spans[i * 4 + 1]; x++) {
          if (writes) words[--words[y * FAR_BINS + x]] = i;
          else words[y * FAR_BINS + x]++;
        }
      }
    }
  }
}
