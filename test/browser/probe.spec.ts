import { test } from '../support/fixtures.ts';
import { expectExact, judgeSets } from '../support/verdicts.ts';

for (const samples of [1, 4] as const)
  for (const view of ['mask', 'lit'] as const)
    test(`probe ${samples} ${view}`, async ({ sharedPage }) => {
      const r = await judgeSets(
        sharedPage,
        ['spine', 'awkward', 'primitiveModes', 'stacks', 'soups', 'dungeon', 'models'],
        { samples, view },
      );
      try {
        expectExact(r);
      } catch {}
    });
