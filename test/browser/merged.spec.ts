import { expect, FIREFOX_ONLY, modelUrl, pageModule, test } from '../support/fixtures.ts';
import type * as JudgePage from '../support/judge.page.ts';
import { FIREFOX_WHEN_THOROUGH, needsThoroughRun } from '../support/thorough.ts';
import { EXACT_PER_MILLION, expectExact, expectExactSamples, withDungeon } from '../support/verdicts.ts';
import type * as Page from './merged.page.ts';

const merged = (page) => pageModule<typeof Page>(page, 'merged.page.ts');

/** Lights that touch a face, a scene whose faces are all too large, and one whose light does not reach the nest. */
const NEVER_MERGED = /a light (on a|in a ring)|millimetres/;
/**
 * A cap's corners are not its face's, and snap to other points of the subpixel grid. On a fine grid that costs
 * nothing. These are the wrong pixels on SwiftShader's, of sixteenths.
 */
const ON_A_COARSE_GRID = {
  'soup 1 (spot)': 6,
  'soup 12 (spot)': 2,
  'soup 17 (spot)': 4,
  'soup 25 (point)': 5,
  'dungeon, light in the hall': 2,
  'dungeon, light in the cell': 7,
  'dungeon, far light': 5,
};
const SETS = withDungeon('spine', 'awkward', 'stacks', 'soups');

async function judgeMerged(page, setup = {}) {
  test.setTimeout(900_000);
  const wanted = new RegExp(process.env.GLOAM_CASES ?? '');
  const reports = [];
  for (const set of SETS) {
    for (const name of await pageModule<typeof JudgePage>(page, '../support/judge.page.ts').caseNames(set)) {
      if (!wanted.test(name) || NEVER_MERGED.test(name)) continue;
      const report = await merged(page).judgeMerged(set, name, setup, modelUrl(''));
      if (report) reports.push(report);
    }
  }
  expect(reports.filter(({ mergedLights }) => mergedLights !== 1).map(({ name }) => name)).toEqual([]);
  return reports;
}

test('merged volumes match ray casting', FIREFOX_WHEN_THOROUGH, async ({ sharedPage, browserName }) => {
  needsThoroughRun();
  const reports = await judgeMerged(sharedPage);
  expectExact(reports, EXACT_PER_MILLION, browserName === 'chromium' ? ON_A_COARSE_GRID : undefined);
});

test('merged volumes match ray casting at four samples', FIREFOX_ONLY, async ({ sharedPage }) => {
  needsThoroughRun();
  expectExactSamples(await judgeMerged(sharedPage, { samples: 4 }));
});

test('a merged volume outlasts the head and other casters, and goes with the first change to its own', async ({
  sharedPage,
}) => {
  const reports = await merged(sharedPage).judgeChanges();
  expect(reports.map(({ mergedLights }) => mergedLights)).toEqual([1, 1, 1, 0]);
  expectExact(reports);
});

for (const count of [2, 3]) {
  test(`merging the volumes of ${count} lights saves fill, and leaves the lit picture unchanged`, async ({
    sharedPage,
  }) => {
    if (count > 2) needsThoroughRun();
    const { pixels, changed, mergedLights, fragments, bytesLeft } =
      await merged(sharedPage).compareLit(count);
    console.log(
      `${changed} of ${pixels} pixels changed, and fill fell from ${fragments[1]} to ${fragments[0]}`,
    );
    expect(mergedLights).toEqual([count, 0]);
    expect(fragments[0]).toBeLessThan(fragments[1]);
    expect(bytesLeft).toBeLessThanOrEqual(0);
    expect(changed / pixels).toBeLessThan(0.002);
  });
}
