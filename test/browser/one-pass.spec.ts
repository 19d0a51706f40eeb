// The frame that a headset draws: one pass, with the shadows of up to two lights in the stencil.
import { BOTH_BROWSERS, expect, FIREFOX_ONLY, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as Exactness from './exactness.page.ts';
import type * as Page from './one-pass.page.ts';

const onePass = (page) => pageModule<typeof Page>(page, 'one-pass.page.ts');

async function expectSamePicture(page, name, trial) {
  const { anywhere, awayFromEdges, smoothShare, litShare, bytesLoaded } = await onePass(page).comparePaths(
    name,
    trial,
  );
  console.log(`${name}: differs by ${awayFromEdges} away from edges, and by ${anywhere} anywhere`);
  expect(bytesLoaded[1], `${name}: the mask path loads its depth`).toBeGreaterThan(bytesLoaded[0]);
  expect(smoothShare, name).toBeGreaterThan(0.5);
  expect(litShare, name).toBeGreaterThan(0.03);
  expect(trial.samples === 4 ? awayFromEdges : anywhere, name).toBeLessThanOrEqual(2);
}

test('one pass and a stored mask give the same picture', async ({ sharedPage }) => {
  needsThoroughRun();
  for (const name of await onePass(sharedPage).sceneNames()) await expectSamePicture(sharedPage, name, {});
  await expectSamePicture(sharedPage, 'two lights that overlap in part', { fading: true });
});

test('they do at four samples too, with cut-down shaders', FIREFOX_ONLY, async ({ sharedPage }) => {
  for (const name of await onePass(sharedPage).sceneNames())
    await expectSamePicture(sharedPage, name, { samples: 4, specialised: true });
});

test(
  'each of two volume lights casts its own shadow in the one pass',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    const { reports } = await pageModule<typeof Exactness>(sharedPage, 'exactness.page.ts').judgeManyLights(
      2,
    );
    expectWrongPerMillion(reports, 30);
  },
);

test('a mirrored view or projection draws the same picture, turned over', async ({ sharedPage }) => {
  for (const isOnePass of [true, false]) {
    const shares = await onePass(sharedPage).compareMirrors(isOnePass);
    console.log(`At most ${Math.max(...Object.values(shares))} of a picture differs`);
    for (const [name, share] of Object.entries(shares)) expect(share, name).toBeLessThan(0.002);
  }
});

test('one draw for both of two canted eyes leaves no pixel undrawn', async ({ sharedPage }) => {
  needsThoroughRun();
  for (const samples of [1, 4] as const)
    expect(await onePass(sharedPage).comparePairing(samples)).toEqual([]);
});
