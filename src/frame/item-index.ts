// A two-level bounding volume hierarchy: items in Morton order, in chunks that share a box.
// It is built when items come or go. When they move, only their chunks' boxes are refitted.
import {
  addBox,
  type Box,
  boxesOverlap,
  boxHolds,
  clearBox,
  createBox,
  mortonCode,
} from '../geometry/box.ts';
import type { Item } from './item.ts';

const CHUNK_ITEMS = 32;

export interface Chunk {
  readonly items: Item[];
  /** Theirs, side by side. Items lie all over the heap, and reading each one's is a cache miss. */
  readonly slots: number[];
  readonly box: Box;
  stale: boolean;
}

export class ItemIndex {
  chunks: Chunk[] = [];
  /** Of everything. */
  readonly bounds: Box = createBox();
  #items: readonly Item[] = [];
  #chunkOfSlot: Chunk[] = [];
  /** A bit per slot. Reading hits back from it puts them in slot order, which is the order for batching. */
  #hits = new Int32Array(0);

  build(items: readonly Item[]): void {
    const all = createBox();
    for (const item of items) addBox(all, item.box);
    const codes = items.map((item) => mortonCode(item.box, all));
    const sorted = [...items].sort((a, b) => codes[a.slot] - codes[b.slot]);
    this.#items = items;
    this.#hits = new Int32Array(Math.ceil(items.length / 32));
    this.#chunkOfSlot = new Array(items.length);
    this.chunks = [];
    for (let first = 0; first < sorted.length; first += CHUNK_ITEMS) {
      const members = sorted.slice(first, first + CHUNK_ITEMS);
      const chunk = { items: members, slots: members.map(({ slot }) => slot), box: createBox(), stale: true };
      for (const item of chunk.items) this.#chunkOfSlot[item.slot] = chunk;
      this.chunks.push(chunk);
    }
    this.#fitBoxes();
  }

  refit(moved: readonly Item[]): void {
    if (moved.length === 0) return;
    for (let i = 0; i < moved.length; i++) this.#chunkOfSlot[moved[i].slot].stale = true;
    this.#fitBoxes();
  }

  #fitBoxes(): void {
    clearBox(this.bounds);
    for (let c = 0; c < this.chunks.length; c++) {
      const chunk = this.chunks[c];
      if (chunk.stale) {
        clearBox(chunk.box);
        for (let i = 0; i < chunk.items.length; i++) addBox(chunk.box, chunk.items[i].box);
        chunk.stale = false;
      }
      addBox(this.bounds, chunk.box);
    }
  }

  /** Fills `out` with the items whose boxes overlap `box`, in slot order. It may add some whose boxes are empty. */
  query(out: Item[], box: Box): Item[] {
    const hits = this.#hits;
    for (let c = 0; c < this.chunks.length; c++) {
      const { items, slots, box: chunkBox } = this.chunks[c];
      if (!boxesOverlap(chunkBox, box)) continue;
      const isWithin = boxHolds(box, chunkBox);
      for (let i = 0; i < slots.length; i++) {
        if (isWithin || boxesOverlap(items[i].box, box)) hits[slots[i] >> 5] |= 1 << slots[i];
      }
    }
    let count = 0;
    for (let word = 0; word < hits.length; word++) {
      for (let bits = hits[word]; bits !== 0; bits &= bits - 1) {
        out[count++] = this.#items[word * 32 + 31 - Math.clz32(bits & -bits)];
      }
      hits[word] = 0;
    }
    out.length = count;
    return out;
  }
}
