import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Atlas, type Square } from '../../src/frame/maps/atlas.ts';
import { MAX_PAGES } from '../../src/limits.ts';

const LIMIT = 3 * 2048 ** 2;
const size = fc.constantFrom(64, 128, 256, 512, 1024, 2048);
const overlap = (a: Square, b: Square) =>
  a.page === b.page && a.x < b.x + b.size && b.x < a.x + a.size && a.y < b.y + b.size && b.y < a.y + a.size;
const shapeOf = ({ pages }: Atlas) => [pages.width, pages.height, pages.count];

function filled(...groups: [count: number, size: number, busy: boolean][]) {
  const atlas = new Atlas(LIMIT);
  const squares = groups.flatMap(([length, side, busy]) =>
    Array.from({ length }, () => atlas.allocate(side, busy)),
  );
  atlas.arrange(false);
  return { atlas, squares };
}

test('squares stay apart, inside the texture and the limit, and move only with the epoch', () => {
  const step = fc.tuple(size, fc.boolean(), fc.boolean(), fc.option(fc.nat(), { freq: 2 }));
  const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
    const atlas = new Atlas(LIMIT);
    const held: Square[] = [];
    for (const [side, busy, mayShrink, freed] of steps) {
      if (freed !== null && held.length > 0) atlas.free(held.splice(freed % held.length, 1)[0]);
      if (held.length > 0) atlas.setBusy(held[0], !busy);
      const { epoch } = atlas;
      const [before, shape] = [structuredClone(held), shapeOf(atlas)];
      if (atlas.room >= side ** 2) held.push(atlas.allocate(side, busy));
      atlas.arrange(mayShrink);

      if (atlas.epoch === epoch)
        expect([held.slice(0, before.length), shapeOf(atlas)]).toEqual([before, shape]);
      const { width, height, count, texels } = atlas.pages;
      expect(held.some((a) => held.some((b) => a !== b && overlap(a, b)))).toBe(false);
      expect(held.every((s) => s.x + s.size <= width && s.y + s.size <= height && s.page < count)).toBe(true);
      expect(texels).toBeLessThanOrEqual(LIMIT);
      expect(count).toBeLessThanOrEqual(MAX_PAGES);
    }
    for (const square of held) atlas.free(square);
    atlas.arrange(true);
    expect(shapeOf(atlas)).toEqual([0, 0, 0]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('pages are small while few squares are busy, and large when all are', () => {
  expect(shapeOf(filled([1, 1024, true]).atlas)).toEqual([1024, 1024, 1]);
  expect(shapeOf(filled([18, 512, false], [1, 512, true]).atlas)).toEqual([512, 512, 19]);
  expect(shapeOf(filled([24, 512, true]).atlas)).toEqual([1024, 1024, 6]);
  expect(shapeOf(filled([12, 1024, true]).atlas)).toEqual([2048, 2048, 3]);
  expect(shapeOf(filled([1, 2048, true], [1, 64, true]).atlas)).toEqual([2112, 2048, 1]);
});

test('a busy square has a page to itself, and finds it again without moving the others', () => {
  const { atlas, squares } = filled([1, 512, true], [6, 1024, false], [6, 256, false]);
  const [first, ...still] = squares;
  const { epoch } = atlas;
  atlas.free(first);
  atlas.arrange(false);
  const second = atlas.allocate(512, true);
  atlas.arrange(false);
  expect(still.filter(({ page }) => page === first.page || page === second.page)).toEqual([]);
  expect(atlas.epoch).toBe(epoch);
});
