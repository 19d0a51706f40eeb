import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './optimisations.page.ts';

const optimisations = (page) => pageModule<typeof Page>(page, 'optimisations.page.ts');
const names = Object.keys(OPTIMISATIONS);

// These draw the same volumes with other triangles, which the rasteriser snaps to its grid differently. So a
// pixel whose centre lies on a shadow's edge may fall either way. Every other switch must change no pixel.
const RESHAPING = ['finiteVolumes', 'zPass'];

const TRIALS = [
  ...names.map((name) => [name, [name], name === 'mapCache' ? 'map' : 'volume']),
  ['sealedParts under maps', ['sealedParts'], 'map'],
  ['every optimisation', names, 'volume'],
];

for (const [title, without, shadows] of TRIALS) {
  test(`switching off ${title} leaves the mask unchanged`, async ({ sharedPage }) => {
    const results = await optimisations(sharedPage).compareMasks(without, shadows);
    const sum = (key) => results.reduce((total, result) => total + result[key], 0);
    for (const { name, drawsShadow } of results) expect(drawsShadow, name).toBe(true);
    console.log(
      `${sum('changed')} of ${sum('judged')} pixels changed, ${sum('changedOffEdges')} away from an edge`,
    );
    if (without.some((name) => RESHAPING.includes(name))) {
      expect((sum('changedOffEdges') / sum('judged')) * 1e6, JSON.stringify(results)).toBeLessThanOrEqual(30);
    } else {
      expect(sum('changed'), JSON.stringify(results)).toBe(0);
    }
  });
}

for (const name of ['lightCulling', 'specialisedShaders']) {
  test(`switching off ${name} leaves the lit picture unchanged`, async ({ sharedPage }) => {
    const { largestDifference, meanRed } = await optimisations(sharedPage).compareLit(name);
    expect(meanRed).toBeGreaterThan(40);
    expect(largestDifference).toBeLessThanOrEqual(1);
  });
}

test('cut-down shaders read the maps of spot and point lights as the general one does', async ({
  sharedPage,
}) => {
  const found = await optimisations(sharedPage).compareLit('specialisedShaders', 'map');
  console.log(JSON.stringify(found));
  expect(found.meanRed).toBeGreaterThan(40);
  expect(found.changedShare).toBeLessThan(1e-3);
});
