import { expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './map-pages.page.ts';

const pages = (page) => pageModule<typeof Page>(page, 'map-pages.page.ts');

for (const [moves, size, lampSize, expected] of [
  ['flashlight', 1024, 512, { passes: 1, loaded: 0, stored: 4, held: 16 }],
  ['flashlight', 512, 512, { passes: 1, loaded: 0, stored: 1, held: 13 }],
  ['flashlight', 512, 128, { passes: 1, loaded: 0, stored: 1, held: 2 }],
  // Five faces of depth, and four pages of tint, of which three also hold faces that are kept.
  ['caster', 512, 512, { passes: 9, loaded: 6, stored: 13, held: 26 }],
  ['all', 1024, 512, { passes: 1, loaded: 0, stored: 16, held: 16 }],
] as const) {
  test(`${moves} moving: a map of ${size} beside cubes of ${lampSize} touches only its pages`, async ({
    sharedPage,
  }) => {
    expect(await pages(sharedPage).trafficOf(moves, size, lampSize)).toEqual({ ...expected, error: 0 });
  });
}

test('lights out of view give up their tints, and a tint that cannot fit gets a notice', async ({
  sharedPage,
}) => {
  expect.soft(await pages(sharedPage).tintedSpots(true)).toEqual({ tinted: 13, notices: [] });
  expect(await pages(sharedPage).tintedSpots(false)).toEqual({
    tinted: 12,
    notices: [expect.stringMatching(/glass is full/)],
  });
});
