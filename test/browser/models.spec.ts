import { needsModels, test } from '../support/fixtures.ts';
import { expectWrongPerMillion, judgeSets } from '../support/verdicts.ts';

test('real models, animated ones in mid-clip, match ray casting of the pose that three.js gives', async ({
  sharedPage,
}) => {
  needsModels();
  expectWrongPerMillion(await judgeSets(sharedPage, ['models', 'dungeon']), 100);
});
