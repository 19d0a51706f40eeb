// Inset shadows and far shadows, against ray casting.
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { wrongPerMillion } from '../support/tally.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as Page from './sun.page.ts';

const sun = (page) => pageModule<typeof Page>(page, 'sun.page.ts');

for (const kind of ['sun', 'lamp', 'spot'] as const) {
  test(
    `under a ${kind}, an inset leaves at most a quarter of a character's wrong pixels`,
    kind === 'sun' ? BOTH_BROWSERS : {},
    async ({ sharedPage }) => {
      const plain = await sun(sharedPage).judgeFigure(kind, 'auto');
      const inset = await sun(sharedPage).judgeFigure(kind, 'inset');
      console.log(
        `${inset.wrong} wrong pixels with it and ${plain.wrong} without, of ${inset.shadowed} in shadow`,
      );
      expect(plain.wrong).toBeGreaterThan(8);
      expect(inset.wrong).toBeLessThanOrEqual(plain.wrong / 4);
      // One tile for all its meshes, and the picture. The light's own maps are not drawn again.
      expect(inset.passes).toBeLessThanOrEqual(3);
    },
  );

  test(`and a still part of it does not shimmer under the ${kind}`, async ({ sharedPage }) => {
    const { greys, most } = await sun(sharedPage).shimmer(kind);
    expect(greys).toBeGreaterThan(50);
    expect(most).toBeLessThanOrEqual(2);
  });
}

test('a mesh with an inset still shadows a beam', async ({ sharedPage }) => {
  const { fromNone, fromInset } = await sun(sharedPage).beams();
  expect(fromNone).toBeGreaterThan(30);
  expect(fromInset).toBeLessThan(fromNone / 8);
});

test(
  'towers and trees cast from 60 to 300 m, with no triangles drawn for it',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    const without = await sun(sharedPage).judgeLandscape([0.7, -0.55, 0.3], false);
    const reports = [
      await sun(sharedPage).judgeLandscape([0.7, -0.55, 0.3], true),
      await sun(sharedPage).judgeLandscape([-0.5, -0.25, -0.8], true),
    ];
    expectWrongPerMillion(reports, 3000);
    for (const report of reports) expect(wrongPerMillion(report)).toBeLessThan(3000);
    expect(wrongPerMillion(without)).toBeGreaterThan(30_000);
    expect(reports[0].mapTriangles).toBe(without.mapTriangles);
  },
);

test('so do towers that are merged into one mesh with their ground', async ({ sharedPage }) => {
  expectWrongPerMillion([await sun(sharedPage).judgeLandscape([0.7, -0.55, 0.3], true, true)], 3000);
});

test('a shadow shows no step at the last cascade, in either eye', async ({ sharedPage }) => {
  const { inside, beside, eyes } = await sun(sharedPage).acrossLastCascade();
  expect(inside).toBeLessThanOrEqual(1);
  expect(beside).toBeGreaterThanOrEqual(254);
  expect(eyes).toBeLessThanOrEqual(0.03);
});

test('a thousand instances of twenty meshes take under 32 MB', async ({ sharedPage }) => {
  needsThoroughRun();
  const bytes = await sun(sharedPage).farBytes();
  console.log(`${(bytes / 1e6).toFixed(1)} MB`);
  expect(bytes).toBeGreaterThan(20 * 64 ** 3);
  expect(bytes).toBeLessThan(32e6);
});
