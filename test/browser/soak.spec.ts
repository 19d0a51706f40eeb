import { expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './soak.page.ts';

const SEED = Number(process.env.SEED ?? 1);
/** The first trim rounds a few fixed buffers up to a power of two, and leaves one texel of each atlas. */
const ROUNDING_BYTES = 12_000;
/** Of 18,432 pixels. A map may lie elsewhere in the atlas than a fresh renderer puts it, and round differently. */
const MOST_DIFFERENT = { volume: 0, map: 2 };

test('2,000 frames of random edits leave no error, no memory and no stale shadow', async ({ sharedPage }) => {
  const module = pageModule<typeof Page>(sharedPage, 'soak.page.ts');
  const { errors, bytes, masks, techniques } = await module.soak(SEED, 4, 500);
  await sharedPage.requestGC();
  const { made, alive } = await module.countDiscarded();
  console.log(JSON.stringify({ seed: SEED, bytes, masks, made, alive }));

  expect(errors).toEqual([]);
  expect(techniques).toEqual(expect.arrayContaining(['map', 'off', 'polar', 'volume']));
  expect(Math.max(...bytes) - bytes[0], 'GPU bytes gained at rest').toBeLessThan(ROUNDING_BYTES);
  expect(made).toBeGreaterThan(20);
  expect(alive, 'disposed geometries that are still referenced').toBe(0);
  for (const { shadows, shadowed, different } of masks) {
    expect(shadowed).toBeGreaterThan(200);
    expect(different, `pixels unlike a fresh renderer's, with '${shadows}'`).toBeLessThanOrEqual(
      MOST_DIFFERENT[shadows],
    );
  }
});
