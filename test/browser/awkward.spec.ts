import { test } from '../support/fixtures.ts';
import { expectWrongPerMillion, judgeSets } from '../support/verdicts.ts';

test('broken meshes, odd transforms and badly placed lights match ray casting', async ({ sharedPage }) => {
  expectWrongPerMillion(await judgeSets(sharedPage, ['awkward']), 30);
});

test('strips and fans match ray casting, and points and lines cast nothing', async ({ sharedPage }) => {
  expectWrongPerMillion(await judgeSets(sharedPage, ['primitiveModes']), 30);
});

test('hundreds of casters along one ray leak no light', async ({ sharedPage }) => {
  expectWrongPerMillion(await judgeSets(sharedPage, ['stacks']), 30);
});

test('random soups, lights and eyes match ray casting', async ({ sharedPage }) => {
  expectWrongPerMillion(await judgeSets(sharedPage, ['soups']), 30);
});
