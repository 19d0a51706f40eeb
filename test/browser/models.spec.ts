import { needsModels, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectExact, judgeSets } from '../support/verdicts.ts';

test('real models, animated ones in mid-clip, match ray casting of the pose that three.js gives', async ({
  sharedPage,
}) => {
  needsThoroughRun();
  needsModels();
  // SwiftShader miscounts the slivers that it clips at the viewport's edge, and the antique camera has thousands.
  // four-samples.spec.ts judges these models on a GPU's path.
  expectExact(await judgeSets(sharedPage, ['models', 'dungeon'], { softwareWorkarounds: true }), 100);
});
