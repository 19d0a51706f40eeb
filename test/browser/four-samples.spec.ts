// The whole exactness set at four samples, which is what users get. SwiftShader misplaces the depth of samples,
// so this is lavapipe's to judge. test/support/judge.ts gives the rule.
import { expect, FIREFOX_ONLY, needsModels, pageModule, test } from '../support/fixtures.ts';
import type { Report } from '../support/judge.page.ts';
import { pool, wrongPerMillion } from '../support/tally.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { EXACT_PER_MILLION, expectEachCase, judgeSets } from '../support/verdicts.ts';
import type * as Page from './exactness.page.ts';

/** Each case is held by its pixels that are half wrong or more. All together are held by those with one false sample. */
function expectExactSamples(reports: Report[]) {
  expectEachCase(
    reports.map((report) => ({ ...report, wrong: report.halfWrong })),
    ({ lit, shadowed }) => ((lit + shadowed) * EXACT_PER_MILLION) / 1e6,
  );
  const falseSamples = wrongPerMillion(pool(reports));
  console.log(`${falseSamples.toFixed(0)} per million have a false sample`);
  expect(falseSamples).toBeLessThanOrEqual(EXACT_PER_MILLION);
}

test.describe('at four samples', FIREFOX_ONLY, () => {
  for (const set of ['spine', 'awkward', 'primitiveModes', 'stacks', 'soups', 'dungeon', 'models'] as const) {
    for (const view of ['mask', 'lit'] as const) {
      test(`each case of ${set} matches ray casting in the ${view} view`, async ({ sharedPage }) => {
        if (view === 'mask' || set === 'models') needsThoroughRun();
        if (set === 'dungeon' || set === 'models') needsModels();
        expectExactSamples(await judgeSets(sharedPage, [set], { samples: 4, view }));
      });
    }
  }

  for (const count of [2, 5]) {
    test(`each of ${count} volume lights casts its own shadow`, async ({ sharedPage }) => {
      const page = pageModule<typeof Page>(sharedPage, 'exactness.page.ts');
      const { techniques, reports } = await page.judgeManyLights(count, { samples: 4 });
      expect(techniques).toEqual(Array(count).fill('volume'));
      expectExactSamples(reports);
    });
  }
});
