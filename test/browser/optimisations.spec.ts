import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './optimisations.page.ts';

const optimisations = (page) => pageModule<typeof Page>(page, 'optimisations.page.ts');
const names = Object.keys(OPTIMISATIONS);

const TRIALS = [
  ...names.map((name) => [name, [name], name === 'mapCache' ? 'map' : 'volume']),
  ['every optimisation', names, 'volume'],
];

for (const [title, without, shadows] of TRIALS) {
  test(`switching off ${title} leaves the mask unchanged`, async ({ sharedPage }) => {
    const results = await optimisations(sharedPage).compareMasks(without, shadows);
    const sum = (key) => results.reduce((total, result) => total + result[key], 0);
    for (const { name, black } of results) expect(black, name).toBeGreaterThan(0);
    console.log(`${sum('changed')} of ${sum('judged')} pixels changed`);
    // Volumes of another length are snapped to the rasteriser's grid differently, which can move an edge by
    // a sixteenth of a pixel. So a mask may differ from another by as much as it may from ray casting.
    expect((sum('changed') / sum('judged')) * 1e6, JSON.stringify(results)).toBeLessThanOrEqual(30);
  });
}

for (const name of ['lightCulling', 'specialisedShaders']) {
  test(`switching off ${name} leaves the lit picture unchanged`, async ({ sharedPage }) => {
    const { largestDifference, meanRed } = await optimisations(sharedPage).compareLit(name);
    expect(meanRed).toBeGreaterThan(40);
    expect(largestDifference).toBeLessThanOrEqual(1);
  });
}
