import { expect, FIREFOX_ONLY, modelUrl, pageModule, test } from '../support/fixtures.ts';
import type * as JudgePage from '../support/judge.page.ts';
import { FIREFOX_WHEN_THOROUGH, needsThoroughRun } from '../support/thorough.ts';
import { expectExact, expectExactSamples, withDungeon } from '../support/verdicts.ts';
import type * as Page from './merged.page.ts';

const merged = (page) => pageModule<typeof Page>(page, 'merged.page.ts');

/** A light that lies on a face is left to the casters' own volumes. */
const NEVER_MERGED = /nothing yet/;

async function judgeMerged(page, sets, setup = {}, wanted = new RegExp(process.env.GLOAM_CASES ?? '')) {
  const reports = [];
  for (const set of sets) {
    for (const name of await pageModule<typeof JudgePage>(page, '../support/judge.page.ts').caseNames(set)) {
      if (!wanted.test(name) || NEVER_MERGED.test(name)) continue;
      const report = await merged(page).judgeMerged(set, name, setup, modelUrl(''));
      if (report) reports.push(report);
    }
  }
  expect(reports.filter(({ mergedLights }) => mergedLights !== 1).map(({ name }) => name)).toEqual([]);
  return reports;
}

for (const set of withDungeon('spine', 'awkward', 'stacks', 'soups')) {
  test(`merged volumes match ray casting: ${set}`, FIREFOX_WHEN_THOROUGH, async ({ sharedPage }) => {
    needsThoroughRun();
    expectExact(await judgeMerged(sharedPage, [set]));
  });

  test(`merged volumes match ray casting at four samples: ${set}`, FIREFOX_ONLY, async ({ sharedPage }) => {
    needsThoroughRun();
    expectExactSamples(await judgeMerged(sharedPage, [set], { samples: 4 }));
  });
}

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
