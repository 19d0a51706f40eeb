import type { Page } from '@playwright/test';
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { FIREFOX_WHEN_THOROUGH, needsThoroughRun } from '../support/thorough.ts';
import type * as Effects from './effects.page.ts';
import type * as Air from './effects-air.page.ts';
import type * as Headset from './effects-headset.page.ts';

const effects = (page: Page) => pageModule<typeof Effects>(page, 'effects.page.ts');
const air = (page: Page) => pageModule<typeof Air>(page, 'effects-air.page.ts');

// The limits are for open air, then for air behind bars.
for (const [kind, shadows, limits] of [
  ['spot', 'volume', [0.025, 0.1]],
  ['point', 'map', [0.005, 0.07]],
] as const) {
  test(
    `beams of a ${kind} light match numerical integration, with and without bars`,
    BOTH_BROWSERS,
    async ({ sharedPage }) => {
      const open = await air(sharedPage).beams(kind, shadows, false);
      const barred = await air(sharedPage).beams(kind, shadows, true);
      expect(
        barred.filter(({ integrated }, i) => integrated < open[i].integrated * 0.7).length,
      ).toBeGreaterThan(20);
      for (const [index, squares] of [open, barred].entries()) {
        // Fainter squares are held to the error that one this bright may have.
        const faint = Math.max(...squares.map(({ integrated }) => integrated)) / 20;
        const errors = squares.map(
          ({ drawn, integrated }) => Math.abs(drawn - integrated) / Math.max(integrated, faint),
        );
        console.log(`worst of ${squares.length} squares: ${(Math.max(...errors) * 100).toFixed(1)}%`);
        expect(Math.max(...errors)).toBeLessThanOrEqual(limits[index]);
      }
    },
  );
}

test('a sun makes no beam', async ({ sharedPage }) => {
  expect(await air(sharedPage).airUnderSun()).toEqual({ technique: 'volume', brightest: 0 });
});

test('height fog dims as its integral says', BOTH_BROWSERS, async ({ sharedPage }) => {
  for (const z of [-1, -8, -18]) {
    const { drawn, integrated } = await air(sharedPage).fogTransmittance([0, 0, z]);
    console.log(`${(drawn / integrated).toFixed(4)} of the integral`);
    expect(Math.abs(drawn / integrated - 1)).toBeLessThan(0.02);
  }
});

test('a spot light projects its texture upright, for queries too', BOTH_BROWSERS, async ({ sharedPage }) => {
  const { drawn, queried, repainted } = await air(sharedPage).projectedQuarters();
  expect(drawn).toEqual(['100', '010', '001', '000']);
  expect(repainted).toEqual(['111', '111', '111', '111']);
  [0.2126, 0.7152, 0.0722, 0].forEach((luminance, i) => {
    expect(queried[i]).toBeCloseTo((15 / 11) * luminance, 2);
  });
});

test(
  'ambient occlusion spares an open plane and direct light, and darkens a corner',
  FIREFOX_WHEN_THOROUGH,
  async ({ sharedPage }) => {
    needsThoroughRun();
    for (const choice of [{}, { samples: 4 as const }, { features: [] }]) {
      const { plane, foot } = await effects(sharedPage).occlusion('ambient', choice);
      console.log(`open plane ${plane.toFixed(3)}, foot of a wall ${foot.toFixed(3)}`);
      expect(plane).toBeGreaterThanOrEqual(0.99);
      // An endless wall hides half of the sky.
      expect(Math.abs(foot - 0.5)).toBeLessThan(0.075);
    }
    expect(await effects(sharedPage).occlusion('direct')).toEqual({ plane: 1, foot: 1 });
  },
);

test("what a headset's lenses hide occludes nothing", async ({ blankPage }) => {
  needsThoroughRun();
  const headset = pageModule<typeof Headset>(blankPage, 'effects-headset.page.ts');
  const { hidden, darkestShown, otherEye } = await headset.occlusionBehindLens();
  expect(hidden).toBe(0);
  expect(otherEye).toBeGreaterThan(180);
  expect(darkestShown).toBeGreaterThanOrEqual(otherEye - 1);
});

test('contact shadows close the gap that a coarse map leaves', BOTH_BROWSERS, async ({ sharedPage }) => {
  const alone = await effects(sharedPage).contactErrors(false);
  const closed = await effects(sharedPage).contactErrors(true);
  console.log(JSON.stringify({ alone, closed }));
  expect(alone.leaks).toBeGreaterThan(alone.shadowed / 3);
  expect(closed.leaks).toBeLessThanOrEqual(2);
  expect(closed.falseShadows).toBeLessThanOrEqual(2);
});

test('capsule shadows are within 0.1 of sampled visibility', BOTH_BROWSERS, async ({ sharedPage }) => {
  for (const bend of [0, 1.2]) {
    for (const radius of [0.3, 0.8, null]) {
      const { error, darkest, darkestDrawn } = await effects(sharedPage).capsuleError(bend, radius);
      console.log(
        `bend ${bend}, radius ${radius}: error ${error.toFixed(3)}, darkest ${darkest} drawn ${darkestDrawn.toFixed(3)}`,
      );
      expect.soft(error).toBeLessThanOrEqual(radius === 0.3 ? 0.065 : 0.1);
      expect.soft(Math.abs(darkestDrawn - darkest)).toBeLessThan(radius ? 0.045 : (1 - darkest) / 2);
    }
  }
});

test('a receding character changes to capsules with no pop', async ({ sharedPage }) => {
  const steps = await effects(sharedPage).shadowWhileLeaving();
  expect(steps[0].casters - steps[steps.length - 1].casters).toBe(1);
  expect(Math.max(...steps.map(({ middle }) => middle))).toBeLessThan(10);
  const jump = Math.max(...steps.slice(1).map(({ shadow }, i) => Math.abs(shadow / steps[i].shadow - 1)));
  console.log(`the shadow changes by at most ${(jump * 100).toFixed(1)}% in a step`);
  expect(jump).toBeLessThanOrEqual(0.1);
});

for (const effect of ['beams', 'ambientOcclusion', 'contactShadows', 'capsuleShadows'] as const) {
  test(`${effect}: the same in both eyes and every frame, and free when off`, async ({ sharedPage }) => {
    const report = await effects(sharedPage).effectReport(effect);
    console.log(`the eyes differ by ${(report.betweenEyes * 100).toFixed(2)}% at the 95th percentile`);
    expect(report.points).toBeGreaterThan(5000);
    expect(report.strength, 'the effect shows').toBeGreaterThan(5);
    expect(report.betweenEyes).toBeLessThanOrEqual(0.03);
    expect(report.secondFrame).toBe(0);
    expect(report.leftOver).toBeLessThanOrEqual(effect === 'beams' ? 1 : 0);
    // Fog without beams still draws the sky, once for each eye.
    if (effect === 'beams') report.plainCosts.drawCalls += 2;
    expect(report.costsWhenOff).toEqual(report.plainCosts);
  });
}

test(
  'cut-down shaders draw every technique and effect as the general one does',
  FIREFOX_WHEN_THOROUGH,
  async ({ sharedPage }) => {
    needsThoroughRun();
    expect(await effects(sharedPage).specialisedDifference()).toBeLessThanOrEqual(1);
  },
);

test('ambient light runs from sky to ground, and exposure scales it', async ({ sharedPage }) => {
  for (const exposure of [1, 2]) {
    const found = await air(sharedPage).hemisphere(exposure);
    [0.3, 0.2, 0.1].forEach((radiance, i) => {
      expect(Math.abs(found[i] / (radiance * exposure) - 1)).toBeLessThan(0.025);
    });
  }
});

test('near black, brightness moves in tenths of a level and not in bands', async ({ sharedPage }) => {
  for (const { wanted, drawn } of await air(sharedPage).darkSteps()) expect(drawn).toBeCloseTo(wanted, 1);
});
