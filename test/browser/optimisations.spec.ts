import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { verticesOf } from '../support/work.ts';
import type * as Page from './optimisations.page.ts';

const optimisations = (page) => pageModule<typeof Page>(page, 'optimisations.page.ts');
// A merged volume takes many frames to arrive, so merged.spec.ts has that switch.
const names = Object.keys(OPTIMISATIONS).filter((name) => name !== 'mergedVolumes');

// These draw the same volumes with other triangles, which the rasteriser snaps to its grid differently. So a
// pixel whose centre lies on a shadow's edge may fall either way. Every other switch must change no pixel.
const RESHAPING = ['finiteVolumes', 'zPass', 'trimmedWalls', 'barriers', 'lastReceivers', 'firstOccluders'];

// The mask view has one shader and every light, so these are judged on the lit picture, with this many more lamps.
const SHADING = { lightCulling: [1, 6], depthFirst: [1], specialisedShaders: [0] };
// These are off in every test but that of exactness with them on.
const SOFTWARE = ['softwareWorkarounds', 'softwareEarlyDepth'];

const volumeVertices = (work) => verticesOf(work, /volumes/);

/** For each switch, a count that it lowers, and the frame in which it does. */
const SAVINGS = {
  zPass: [volumeVertices],
  finiteVolumes: [(work) => work.fragments],
  sealedParts: [volumeVertices],
  casterCulling: [(work) => work.workgroups],
  // Under a lamp, `firstOccluders` would drop the same volumes later.
  occluders: [(work) => work.fragments, { without: ['firstOccluders'] }],
  meshletCulling: [(work) => work.indirectWorkgroups],
  pieceCulling: [volumeVertices],
  trimmedWalls: [(work) => work.fragments, { lamps: 1 }],
  barriers: [(work) => work.fragments],
  lastReceivers: [(work) => work.fragments, { huddled: true }],
  firstOccluders: [(work) => work.fragments, { huddled: true }],
  darkFaces: [volumeVertices, { huddled: true }],
  viewCulling: [volumeVertices],
  scissors: [(work) => work.fragments, { lamps: 1 }],
  compactLists: [(work) => verticesOf(work, /overflowed/)],
  silhouetteCache: [(work) => work.dispatches, { still: true }],
  mapCache: [(work) => work.passes, { still: true, shadows: 'map' }],
  lightCulling: [(work) => work.bitsWritten['light grid'], { lamps: 6 }],
  onePass: [(work) => work.bytesStored],
  litMeshlets: [(work) => verticesOf(work, /shade over/), { lamps: 1 }],
  depthFirst: [(work) => verticesOf(work, /shade first/), { besideMap: true }],
  instancedStereo: [(work) => work.draws],
  softwareWorkarounds: [(work) => -work.viewport, { softwareWorkarounds: true }],
  softwareEarlyDepth: [(work) => -work.viewport, { softwareWorkarounds: true }],
  specialisedShaders: [(work) => verticesOf(work, /general/), { specialisedShaders: true }],
};

test('every switch changes the work that a frame does', async ({ sharedPage }) => {
  needsThoroughRun();
  expect(Object.keys(SAVINGS).sort()).toEqual(names.toSorted());
  for (const [name, [count, setup]] of Object.entries(SAVINGS)) {
    const on = count(await optimisations(sharedPage).workOf({ ...setup }));
    const without = [name, ...(setup?.without ?? [])];
    const off = count(await optimisations(sharedPage).workOf({ ...setup, without }));
    console.log(`${name}: ${on} with it, and ${off} without`);
    expect.soft(on, name).toBeLessThan(off);
  }
});

const REACH = ['lastReceivers', 'firstOccluders', 'darkFaces'] as const;

const TRIALS = [
  ...names
    .filter((name) => !(name in SHADING) && !SOFTWARE.includes(name))
    .map((name) => [name, [name], name === 'mapCache' ? 'map' : 'volume']),
  ['sealedParts under maps', ['sealedParts'], 'map'],
  ['every optimisation', names, 'volume'],
];

for (const [title, without, shadows] of TRIALS) {
  test(`switching off ${title} leaves the mask unchanged`, async ({ sharedPage }) => {
    // The last trial fails if any one switch changes the mask. The others say which.
    if (shadows === 'volume' && without.length === 1 && title !== 'silhouetteCache') needsThoroughRun();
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

for (const [name, lampCounts] of Object.entries(SHADING)) {
  test(`switching off ${name} leaves the lit picture unchanged`, async ({ sharedPage }) => {
    for (const lamps of lampCounts) {
      const { largestDifference, meanRed } = await optimisations(sharedPage).compareLit(name, lamps);
      expect(meanRed).toBeGreaterThan(20);
      expect(largestDifference).toBeLessThanOrEqual(1);
    }
  });
}

// Masks are judged through the general shader. Without a sun, cut-down ones read maps by a shorter way.
for (const shadows of ['volume', 'map'] as const) {
  test(`cut-down shaders draw any mix of ${shadows} lights as the general one does`, async ({
    sharedPage,
  }) => {
    needsThoroughRun();
    for (const { name, meanRed, changedShare, generalVertices } of await optimisations(
      sharedPage,
    ).compareMixes(shadows)) {
      console.log(`${name}: ${changedShare} of the picture differs, at a mean of ${meanRed.toFixed(0)}`);
      expect(generalVertices[0], `${name}: drawn by the general shader`).toBe(0);
      expect(generalVertices[1], name).toBeGreaterThan(0);
      expect(meanRed, name).toBeGreaterThan(10);
      expect(changedShare, name).toBeLessThanOrEqual(shadows === 'map' ? 1e-3 : 0);
    }
  });
}

function expectSameMasks(frames: Awaited<ReturnType<typeof Page.compareInMotion>>['frames']) {
  const sum = (key) => frames.reduce((total, frame) => total + frame[key], 0);
  console.log(`${sum('changedOffEdges')} of ${sum('judged')} pixels changed away from an edge`);
  expect(sum('shadowed')).toBeGreaterThan(sum('judged') / 20);
  expect((sum('changedOffEdges') / sum('judged')) * 1e6, JSON.stringify(frames)).toBeLessThanOrEqual(30);
}

test('trimming and culling walls leave the mask unchanged while the light and the head move', async ({
  sharedPage,
}) => {
  const { frames } = await optimisations(sharedPage).compareInMotion([
    'trimmedWalls',
    'viewCulling',
    'barriers',
  ]);
  expectSameMasks(frames);
});

for (const seed of [1, 2, 3, 4, 5]) {
  test(`ending volumes early and dropping dark faces leave the mask unchanged on a walk round huddle ${seed}`, async ({
    sharedPage,
  }) => {
    if (seed > 1) needsThoroughRun();
    const { frames, fragmentsSaved } = await optimisations(sharedPage).compareInMotion([...REACH], seed);
    expect(fragmentsSaved).toBeGreaterThan(0);
    expectSameMasks(frames);
  });
}
