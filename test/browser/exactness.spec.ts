import { expect, pageModule, test } from '../support/fixtures.ts';
import { expectWrongPerMillion, judgeSets, withDungeon } from '../support/verdicts.ts';
import type * as Page from './exactness.page.ts';

const SETUPS = {
  'by default': {},
  'with z-fail everywhere': { without: ['zPass'] },
  'with the workarounds for a software rasteriser': { softwareWorkarounds: true },
  'with no optional features': { features: [] },
};

for (const [title, setup] of Object.entries(SETUPS)) {
  test(`volumes match ray casting ${title}`, async ({ sharedPage }) => {
    expectWrongPerMillion(await judgeSets(sharedPage, withDungeon('spine'), setup), 30);
  });
}

test('the judge fails the real renderer when it draws no shadows', async ({ sharedPage }) => {
  for (const { wrong, shadowed } of await judgeSets(sharedPage, ['lightTypes'], { shadows: 'off' })) {
    expect(wrong).toBeGreaterThan(shadowed / 3);
  }
});

test('each of eleven volume lights casts its own shadow in the lit picture', async ({ sharedPage }) => {
  const { techniques, reports } = await pageModule<typeof Page>(
    sharedPage,
    'exactness.page.ts',
  ).judgeManyLights(11);
  expect(techniques).toEqual(Array(11).fill('volume'));
  expectWrongPerMillion(reports, 30);
});

test('four samples smooth the edges of shadows, and move none', async ({ sharedPage }) => {
  const page = pageModule<typeof Page>(sharedPage, 'exactness.page.ts');
  const [one, four] = [await page.measureEdges(1), await page.measureEdges(4)];
  expect(one.greyPixels).toBe(0);
  // Other greys appear only where two triangles share a pixel, since each is shaded once for its own samples.
  for (const count of four.quarters) expect(count).toBeGreaterThan(four.greyPixels / 10);
  expect(four.quarters.reduce((sum, count) => sum + count)).toBeGreaterThan(four.greyPixels * 0.95);
  expect(four.greyPixels).toBeGreaterThan(one.edgePixels / 2);
  expect(four.greyPixels).toBeLessThan(one.edgePixels * 2);
  expectWrongPerMillion([four.report], 30);
});

test('a smooth ball of few triangles has no saw-tooth where its light ends', async ({ sharedPage }) => {
  const { withShadows, without, brightest } = await pageModule<typeof Page>(
    sharedPage,
    'exactness.page.ts',
  ).steepestSteps();
  expect(brightest).toBeGreaterThan(150);
  expect(withShadows).toBeLessThanOrEqual(1.5 * without);
});
