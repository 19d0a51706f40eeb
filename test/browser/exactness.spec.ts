import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { FIREFOX_WHEN_THOROUGH, needsThoroughRun } from '../support/thorough.ts';
import {
  EXACT_PER_MILLION,
  expectExact,
  expectWrongPerMillion,
  judgeSets,
  withDungeon,
} from '../support/verdicts.ts';
import type * as Page from './exactness.page.ts';

const SETUPS = {
  'by default': {},
  'with z-fail everywhere': { without: ['zPass'] },
  'with the workarounds for a software rasteriser': { softwareWorkarounds: true },
  'with no optional features': { features: [] },
};

for (const [title, setup] of Object.entries(SETUPS)) {
  test(
    `volumes match ray casting ${title}`,
    title === 'by default' ? FIREFOX_WHEN_THOROUGH : {},
    async ({ sharedPage }) => {
      if ('without' in setup || 'softwareWorkarounds' in setup) needsThoroughRun();
      expectExact(await judgeSets(sharedPage, withDungeon('spine'), setup));
    },
  );
}

test('volumes match ray casting in the lit picture', async ({ sharedPage }) => {
  needsThoroughRun();
  const sets = withDungeon('spine', 'awkward', 'primitiveModes', 'stacks', 'soups');
  expectExact(await judgeSets(sharedPage, sets, { view: 'lit' }));
});

test('and so they do through cut-down shaders', async ({ sharedPage }) => {
  needsThoroughRun();
  expectExact(
    await judgeSets(sharedPage, withDungeon('lightTypes'), { view: 'lit', specialisedShaders: true }),
  );
});

test('two occluders do not each leave a shadow to the other', async ({ sharedPage }) => {
  expectExact([await pageModule<typeof Page>(sharedPage, 'exactness.page.ts').judgeTwoPlates()]);
});

// Volumes end closer to their receivers as pixels get smaller.
test('volumes match ray casting in a fine picture', async ({ sharedPage }) => {
  needsThoroughRun();
  const report = await pageModule<typeof Page>(sharedPage, 'exactness.page.ts').judgeFinePicture();
  expectWrongPerMillion([report], EXACT_PER_MILLION);
});

for (const view of ['mask', 'lit'] as const) {
  test(`the judge fails the real renderer when it draws no shadows, in the ${view} view`, async ({
    sharedPage,
  }) => {
    for (const { wrong, shadowed } of await judgeSets(sharedPage, ['lightTypes'], {
      shadows: 'off',
      view,
    })) {
      expect(wrong).toBeGreaterThan(shadowed / 3);
    }
  });
}

for (const count of [2, 11]) {
  test(
    `each of ${count} volume lights casts its own shadow in the lit picture`,
    BOTH_BROWSERS,
    async ({ sharedPage }) => {
      const page = pageModule<typeof Page>(sharedPage, 'exactness.page.ts');
      const { techniques, reports } = await page.judgeManyLights(count);
      expect(techniques).toEqual(Array(count).fill('volume'));
      expectExact(reports);
    },
  );
}

test('four samples smooth the edges of shadows, and move none', BOTH_BROWSERS, async ({ sharedPage }) => {
  const page = pageModule<typeof Page>(sharedPage, 'exactness.page.ts');
  const [one, four] = [await page.measureEdges(1), await page.measureEdges(4)];
  expect(one.greyPixels).toBe(0);
  // Other greys appear only where two triangles share a pixel, since each is shaded once for its own samples.
  for (const count of four.quarters) expect(count).toBeGreaterThan(four.greyPixels / 10);
  expect(four.quarters.reduce((sum, count) => sum + count)).toBeGreaterThan(four.greyPixels * 0.95);
  expect(four.greyPixels).toBeGreaterThan(one.edgePixels / 2);
  expect(four.greyPixels).toBeLessThan(one.edgePixels * 2);
  expectExact([four.report]);
});

test('a smooth ball of few triangles has no saw-tooth where its light ends', async ({ sharedPage }) => {
  const { withShadows, without, brightest } = await pageModule<typeof Page>(
    sharedPage,
    'exactness.page.ts',
  ).steepestSteps();
  expect(brightest).toBeGreaterThan(150);
  expect(withShadows).toBeLessThanOrEqual(1.5 * without);
});
