import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Atlas, type Square } from '../../src/frame/maps/atlas.ts';

const size = fc.constantFrom(4, 8, 16, 32, 64);
const overlap = (a: Square, b: Square) =>
  a.x < b.x + b.size && b.x < a.x + a.size && a.y < b.y + b.size && b.y < a.y + a.size;

test('squares stay apart and inside the texture, and freeing them all leaves nothing', () => {
  const steps = fc.array(fc.tuple(size, fc.option(fc.nat(), { freq: 2 })), { maxLength: 80, size: 'max' });
  const property = fc.property(steps, (list) => {
    const atlas = new Atlas(64, 6);
    const held: Square[] = [];
    for (const [side, freed] of list) {
      if (freed !== null && held.length > 0) atlas.free(held.splice(freed % held.length, 1)[0]);
      atlas.shrink();
      const square = atlas.allocate(side);
      if (!square) continue;
      expect(square.size).toBe(side);
      expect(held.some((other) => overlap(square, other))).toBe(false);
      held.push(square);
      expect(held.every(({ x, y, size }) => x + size <= atlas.width && y + size <= atlas.height)).toBe(true);
    }
    for (const square of held) atlas.free(square);
    atlas.shrink();
    expect([atlas.pages, atlas.width, atlas.height]).toEqual([0, 0, 0]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('squares asked for largest first are refused only when the atlas is full', () => {
  const property = fc.property(fc.array(size, { maxLength: 40, size: 'max' }), (sides) => {
    const atlas = new Atlas(64, 3);
    let used = 0;
    for (const side of sides.sort((a, b) => b - a)) {
      used += side ** 2;
      expect(atlas.allocate(side) !== null).toBe(used <= 3 * 64 ** 2);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('the texture is no larger than one spot light, or four cubes, need', () => {
  const atlas = new Atlas(2048, 8);
  atlas.allocate(1024);
  expect([atlas.width, atlas.height]).toEqual([1024, 1024]);
  for (let face = 1; face < 24; face++) atlas.allocate(1024);
  expect(atlas.width * atlas.height).toBe(24 * 1024 ** 2);
});
