import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './soak.page.ts';

const SEED = Number(process.env.SEED ?? 1);

test('2,000 frames of random edits leave no error, no memory and no stale shadow', async ({ sharedPage }) => {
  needsThoroughRun();
  const module = pageModule<typeof Page>(sharedPage, 'soak.page.ts');
  const { errors, bytes, masks, techniques } = await module.soak(SEED, 4, 500);
  await sharedPage.requestGC();
  const { made, alive } = await module.countDiscarded();
  console.log(JSON.stringify({ seed: SEED, bytes, masks, made, alive }));

  expect(errors).toEqual([]);
  expect(techniques).toEqual(expect.arrayContaining(['map', 'off', 'polar', 'volume']));
  expect(Math.max(...bytes) - bytes[0], 'GPU bytes gained at rest').toBe(0);
  expect(made).toBeGreaterThan(20);
  expect(alive, 'disposed geometries that are still referenced').toBe(0);
  for (const { shadows, shadowFilter, shadowed, difference } of masks) {
    expect(shadowed).toBeGreaterThan(200);
    expect(difference, `levels from a fresh renderer's mask: ${shadows}, ${shadowFilter}`).toBe(0);
  }
});
