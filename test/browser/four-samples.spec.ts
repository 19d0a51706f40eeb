// The whole exactness set at four samples, which is what users get. SwiftShader misplaces the depth of samples,
// so this is lavapipe's to judge. test/support/judge.ts gives the rule.
import { expect, FIREFOX_ONLY, needsModels, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectExactSamples, judgeSets } from '../support/verdicts.ts';
import type * as Page from './exactness.page.ts';

test.describe('at four samples', FIREFOX_ONLY, () => {
  for (const set of ['spine', 'awkward', 'primitiveModes', 'stacks', 'soups', 'dungeon', 'models'] as const) {
    for (const view of ['mask', 'lit'] as const) {
      test(`each case of ${set} matches ray casting in the ${view} view`, async ({ sharedPage }) => {
        if (view === 'mask' || ['awkward', 'dungeon', 'models'].includes(set)) needsThoroughRun();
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
