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

// Masks are judged through the general shader. Without a sun, cut-down ones read maps by a shorter way.
for (const shadows of ['volume', 'map'] as const) {
  test(`cut-down shaders draw any mix of ${shadows} lights as the general one does`, async ({
    sharedPage,
  }) => {
    for (const { name, meanRed, changedShare } of await optimisations(sharedPage).compareMixes(shadows)) {
      console.log(`${name}: ${changedShare} of the picture differs, at a mean of ${meanRed.toFixed(0)}`);
      expect(meanRed, name).toBeGreaterThan(10);
      expect(changedShare, name).toBeLessThanOrEqual(shadows === 'map' ? 1e-3 : 0);
    }
  });
}
