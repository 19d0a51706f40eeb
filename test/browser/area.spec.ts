// Rectangles of light, against numerical integration and ray casting.
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { FIREFOX_WHEN_THOROUGH, needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './area.page.ts';

const area = (page) => pageModule<typeof Page>(page, 'area.page.ts');
const worstOf = (ratios: number[]) => Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));

test(
  "a rectangle's diffuse light is within 2% of its integral, and its highlight within 15%",
  FIREFOX_WHEN_THOROUGH,
  async ({ sharedPage }) => {
    needsThoroughRun();
    for (const name of [
      'a panel overhead',
      'a tube at a slant',
      'a window that the floor cuts',
      'a small one far off',
    ]) {
      for (const roughness of ['diffuse', 0.25, 0.5, 0.8] as const) {
        const ratios = await area(sharedPage).compareLight(name, roughness);
        console.log(
          `${name}, ${roughness}: at most ${(100 * worstOf(ratios)).toFixed(1)}% off, over ${ratios.length} pixels`,
        );
        expect.soft(ratios.length).toBeGreaterThan(4);
        expect
          .soft(worstOf(ratios), `${name}, ${roughness}`)
          .toBeLessThan(roughness === 'diffuse' ? 0.02 : 0.15);
      }
    }
  },
);

for (const [source, limit] of [
  ['square', 0.08],
  ['tube', 0.08],
  ['ball', 0.05],
] as const) {
  test(
    `the soft shadows of a ${source} match 128 rays`,
    source === 'tube' ? BOTH_BROWSERS : {},
    async ({ sharedPage }) => {
      for (const casters of await area(sharedPage).casterNames()) {
        // PCSS averages its blockers' depths, and so is not held to those that overlap.
        if (source === 'ball' && casters.includes(' over')) continue;
        const { error, pixels } = await area(sharedPage).softError(source, casters);
        console.log(`${casters}: ${error.toFixed(3)} over ${pixels} pixels`);
        expect.soft(pixels).toBeGreaterThan(20);
        expect.soft(error, casters).toBeLessThan(limit);
      }
    },
  );
}

test("a tube's shadow is soft along it, sharp across it, and hard at contact", async ({ sharedPage }) => {
  const high = await area(sharedPage).penumbraMetres(1);
  // A third of the way up, a penumbra is half as long as the tube, and eight tenths of it are counted.
  expect(high.along).toBeCloseTo(0.6, 1);
  expect(high.across).toBeLessThan(0.1);
  expect((await area(sharedPage).penumbraMetres(0.06)).along).toBeLessThan(0.1);
  expect((await area(sharedPage).penumbraMetres(1, { softAreaShadows: false })).along).toBeLessThan(0.1);
});

test('both eyes see the same penumbra', async ({ sharedPage }) => {
  const { pixels, most } = await area(sharedPage).eyeDifference();
  console.log(`They differ by at most ${most.toFixed(3)}`);
  expect(pixels).toBeGreaterThan(200);
  expect(most).toBeLessThanOrEqual(0.03);
});

test('light queries know its size, its shadows and its dark side', async ({ sharedPage }) => {
  const results = await area(sharedPage).queries();
  for (const [i, { found, wanted, lights }] of results.entries()) {
    // The third is half shadowed, which sixteen rays tell to within one.
    expect(Math.abs(found - wanted)).toBeLessThanOrEqual((i === 2 ? 1 / 8 : 0.01) * wanted);
    expect(lights).toBe(Number(wanted > 0));
  }
  expect(results.map(({ wanted }) => wanted > 0)).toEqual([true, true, true, false, false]);
});
