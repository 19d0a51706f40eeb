import { expect, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { expectEachCase, expectExact, twice } from '../support/verdicts.ts';
import type * as Page from './lifecycle.page.ts';

const lifecycle = (page) => pageModule<typeof Page>(page, 'lifecycle.page.ts');

/** Any other edit must change the shadows enough that a stale frame would fail. */
const UNSEEN = ['nothing changed', 'its range shortened'];

test('volumes are right in the frame after every kind of edit', async ({ sharedPage }) => {
  const { reports, unseen } = await lifecycle(sharedPage).judgeEdits({ shadows: 'volume' });
  expectExact(reports);
  expect(unseen).toEqual(UNSEEN);
});

test('cached maps are right in the frame after every kind of edit', async ({ sharedPage }) => {
  const { reports, unseen } = await lifecycle(sharedPage).judgeEdits({ shadows: 'map' });
  expectEachCase(reports, twice({}));
  expect(unseen).toEqual(UNSEEN);
});

function expectMemoryReturned({ start, loaded, disposed }) {
  console.log(
    `gpuBytes: ${start} at first, ${loaded.at(-1)} loaded, then ${[...new Set(disposed)].join(' or ')}`,
  );
  expect(Math.min(...loaded)).toBeGreaterThan(start);
  expect(disposed.at(-1)).toBe(start);
}

test('loading and disposing of a level 50 times returns gpuBytes to where it began', async ({
  sharedPage,
}) => {
  expectMemoryReturned(await lifecycle(sharedPage).loadAndDispose(50));
});

// GLOAM_RELOADS=50 repeats it as often as the generated level.
test('disposing of the dungeon returns gpuBytes to where it began', async ({ sharedPage }) => {
  needsModels();
  const times = Number(process.env.GLOAM_RELOADS ?? 4);
  expectMemoryReturned(await lifecycle(sharedPage).loadAndDispose(times, modelUrl('dungeon.glb')));
});
