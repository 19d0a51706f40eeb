// Shadows in three.js's own lit picture, judged against ray casting.
import { expect, FIREFOX_ONLY, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { pool, type Tally, wrongPerMillion } from '../support/tally.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './plugin.page.ts';

const inPage = (page) => pageModule<typeof Page>(page, 'plugin.page.ts');

const MOST_PER_MILLION = 150;

function expectExact(tallies: Tally[]) {
  const all = pool(tallies);
  if (process.env.GLOAM_FIGURES)
    console.log(test.info().title, JSON.stringify(tallies), wrongPerMillion(all));
  expect(Math.min(all.lit, all.shadowed)).toBeGreaterThan(200);
  // A picture too small for the limit to allow one pixel is allowed one.
  expect(all.wrong).toBeLessThanOrEqual(Math.max(((all.lit + all.shadowed) * MOST_PER_MILLION) / 1e6, 1));
}

test('a mask for another engine keeps each light in its channel', async ({ sharedPage }) => {
  needsThoroughRun();
  const { size, tallies, refusals } = await inPage(sharedPage).judgePlainMask(1);
  expect(size).toEqual([128, 128]);
  for (const tally of tallies) expectExact([tally]);
  expect(refusals).toEqual(
    [/^views must be/, /^9 lights cast/, /18000×18000 pixels/, /disposed/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

test('awkward meshes, under both renderers', async ({ sharedPage }) => {
  needsThoroughRun();
  for (const tallies of Object.values(await inPage(sharedPage).judgeAwkward()))
    expectExact(Object.values(tallies));
});

for (const kind of ['webgl', 'webgpu'] as const) {
  test.describe(kind, () => {
    test('four lights, on skinned, morphed and instanced casters', async ({ sharedPage }) => {
      const { tallies, ...rest } = await inPage(sharedPage).judgeFourLights(kind, false);
      for (const tally of tallies) expectExact([tally]);
      expect(rest).toEqual({
        greys: 0,
        maps: 0,
        told: [],
        bytesCopied: kind === 'webgl' ? expect.any(Number) : 0,
      });
    });

    test('objects, lights and materials come and go', async ({ sharedPage }) => {
      expectExact([await inPage(sharedPage).judgeChanges(kind)]);
    });

    test('the dungeon, and an animated character', async ({ sharedPage }) => {
      needsThoroughRun();
      needsModels();
      expectExact(await inPage(sharedPage).judgeDungeon(kind, false, modelUrl('dungeon.glb'), 192));
      expectExact([await inPage(sharedPage).judgeCharacter(kind, modelUrl('Rogue_Hooded.glb'))]);
    });

    test('a shadow catcher', async ({ sharedPage }) => {
      expectExact([await inPage(sharedPage).judgeCatcher(kind)]);
    });

    test('a cut-out', async ({ sharedPage }) => {
      needsThoroughRun();
      expectExact([await inPage(sharedPage).judgeCutout(kind)]);
    });

    test('four samples smooth the edges of shadows', async ({ sharedPage }) => {
      needsThoroughRun();
      expect((await inPage(sharedPage).judgeFourLights(kind, true)).greys).toBeGreaterThan(500);
    });
  });
}

// SwiftShader misplaces the depth of samples.
for (const kind of ['webgl', 'webgpu'] as const) {
  test(
    `four samples match ray casting, and leave no fringe, under ${kind}`,
    FIREFOX_ONLY,
    async ({ sharedPage }) => {
      const hasWebGL = await sharedPage.evaluate(() =>
        Boolean(new OffscreenCanvas(1, 1).getContext('webgl2')),
      );
      test.skip(
        kind === 'webgl' && !hasWebGL,
        'Firefox has WebGL only with a display: use xvfb-run and --headed.',
      );
      const { outline, fringe } = await inPage(sharedPage).countFringe(kind);
      expect(outline).toBeGreaterThan(100);
      expect(fringe).toBe('');
      expectExact((await inPage(sharedPage).judgeFourLights(kind, true)).tallies);
    },
  );
}
