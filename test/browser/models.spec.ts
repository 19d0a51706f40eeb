import { needsModels, test } from '../support/fixtures.ts';
import { expectExact, judgeSets } from '../support/verdicts.ts';

test('real models, animated ones in mid-clip, match ray casting of the pose that three.js gives', async ({
  sharedPage,
}) => {
  needsModels();
  expectExact(await judgeSets(sharedPage, ['models', 'dungeon']));
});
