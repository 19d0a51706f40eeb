import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './environment.page.ts';

const inPage = (page) => pageModule<typeof Page>(page, 'environment.page.ts');
/** Out of 255. */
const MOST_MEAN_ERROR = 4;

test.beforeAll(({ sharedPage }) => inPage(sharedPage).loadModules());

test("an environment lights surfaces and shows behind them as three.js's does", async ({ sharedPage }) => {
  const { surfaces, withBackground } = await inPage(sharedPage).environmentAgainstThree();
  console.log(JSON.stringify({ surfaces, withBackground }));
  expect(surfaces.share).toBeGreaterThan(0.4);
  expect(withBackground.share).toBe(1);
  expect(Math.max(surfaces.error, withBackground.error)).toBeLessThan(MOST_MEAN_ERROR);
});

test("a light map lights surfaces as three.js's does", async ({ sharedPage }) => {
  for (const onePass of [true, false]) {
    const { error, share } = await inPage(sharedPage).lightMapAgainstThree({ onePass });
    console.log(JSON.stringify({ onePass, error, share }));
    expect(share).toBeGreaterThan(0.5);
    expect(error).toBeLessThan(MOST_MEAN_ERROR);
  }
});

test('white things vanish in an even environment of any type', BOTH_BROWSERS, async ({ sharedPage }) => {
  for (const onePass of [true, false]) {
    const { unlike, dimmed } = await inPage(sharedPage).furnace({ onePass });
    expect(unlike).toEqual([0, 0, 0]);
    expect(dimmed).toBeGreaterThan(700);
  }
});

test(
  'a mirror shows each side where it is, and the memory comes back',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    const { mirror, turnedBackground, freed, without } = await inPage(sharedPage).directions();
    for (const [side, color] of mirror.entries())
      for (const [channel, value] of color.entries())
        expect(Math.abs(value - (channel === side ? 0.7 : 0))).toBeLessThan(0.1);
    expect(turnedBackground[0], 'a quarter turn takes +X to −Z').toBeGreaterThan(0.6);
    expect(freed).toBeGreaterThan(6 * 64 * 64 * 8);
    expect(without).toEqual([0, 0, 0]);
  },
);
