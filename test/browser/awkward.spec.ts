import { test } from '../support/fixtures.ts';
import { expectExact, judgeSets } from '../support/verdicts.ts';

test('broken meshes, odd transforms and badly placed lights match ray casting', async ({ sharedPage }) => {
  expectExact(await judgeSets(sharedPage, ['awkward']));
});

test('strips and fans match ray casting, and points and lines cast nothing', async ({ sharedPage }) => {
  expectExact(await judgeSets(sharedPage, ['primitiveModes']));
});

test('hundreds of casters along one ray leak no light', async ({ sharedPage }) => {
  expectExact(await judgeSets(sharedPage, ['stacks']));
});

test('random soups, lights and eyes match ray casting', async ({ sharedPage }) => {
  expectExact(await judgeSets(sharedPage, ['soups']));
});
