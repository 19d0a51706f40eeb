import type { Page } from '@playwright/test';
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { FIREFOX_WHEN_THOROUGH } from '../support/thorough.ts';
import { expectEachCase, judgeSets, twice, withDungeon } from '../support/verdicts.ts';
import type * as Maps from './maps.page.ts';
import type * as Polar from './maps-polar.page.ts';

const maps = (page: Page) => pageModule<typeof Maps>(page, 'maps.page.ts');
const polar = (page: Page) => pageModule<typeof Polar>(page, 'maps-polar.page.ts');
const KINDS = ['point', 'spot', 'sun'] as const;

/** Wrong pixels, in whichever browser has more. */
const MEASURED = {
  sun: 2,
  'low sun from ahead': 2,
  'studs with no backs, in an open box': 5,
  'inside out': 13,
  'dungeon, light in hand': 26,
  'dungeon, light in the hall': 11,
  'dungeon, light in the cell': 10,
  'dungeon, far light': 11,
};
const FENCE_MEASURED = {
  volume: { PointLight: 6, SpotLight: 6, DirectionalLight: 2 },
  map: { PointLight: 6, SpotLight: 6, DirectionalLight: 18 },
};

function expectColor(found: number[], wanted: number[], tolerance: number, label: string) {
  const error = Math.max(...found.map((byte, i) => Math.abs(byte - wanted[i])));
  expect.soft(error, `${label}: ${found} for ${wanted}`).toBeLessThanOrEqual(tolerance);
}

test('maps match ray casting with no tuning', FIREFOX_WHEN_THOROUGH, async ({ sharedPage }) => {
  const sets = withDungeon('lightTypes', 'brokenMeshes');
  expectEachCase(await judgeSets(sharedPage, sets, { shadows: 'map' }), twice(MEASURED));
});

for (const [name, fovDegrees] of [
  ['wide', 90],
  ['narrow', 45],
] as const) {
  test(`cascades hold still for both eyes of a moving head, with ${name} views`, async ({ sharedPage }) => {
    const { values, redraws } = await maps(sharedPage).watchPoints(fovDegrees);
    const ranges = values.map((seen) => [Math.min(...seen), Math.max(...seen)]);
    console.log(`ranges ${ranges.join(' and ')}, over ${redraws} moves of the cascades`);
    expect(redraws).toBeGreaterThan(20);
    for (const [least, most] of ranges) {
      expect(Math.abs(least - 128), 'the point is in a soft edge').toBeLessThan(80);
      expect(most - least).toBeLessThanOrEqual(1);
    }
  });
}

test('a caster behind the viewer shadows every cascade, and fades with distance', async ({ sharedPage }) => {
  const [fading, gone, ...near] = await maps(sharedPage).sunShadowAlong([37, 46, 4, 5, 8, 12, 13, 20, 30]);
  console.log(`fading ${fading}`);
  expect(near).toEqual(Array(7).fill(0));
  expect(Math.abs(fading - 128)).toBeLessThan(80);
  expect(gone).toBe(255);
});

for (const shadows of ['volume', 'map'] as const) {
  test(
    `a cut-out fence and a solid pillar match ray casting under a ${shadows} light`,
    BOTH_BROWSERS,
    async ({ sharedPage }) => {
      expectEachCase(await maps(sharedPage).judgeFenceAndPillar(shadows), twice(FENCE_MEASURED[shadows]));
    },
  );
}

test('PCSS penumbrae are as wide as the source makes them', BOTH_BROWSERS, async ({ sharedPage }) => {
  // A chord cuts a tenth off a disc at 0.687 of its radius.
  const tenthToNineTenths = 2 * 0.687;
  for (const kind of KINDS) {
    for (const height of [1, 2, 3]) {
      const radius = kind === 'sun' ? 0.08 : 0.2;
      const analytic = tenthToNineTenths * radius * (kind === 'sun' ? height : height / (4 - height));
      const ratio = (await maps(sharedPage).penumbraWidth(kind, radius, height)) / analytic;
      console.log(`${kind}, blocker at ${height} m: ${ratio.toFixed(3)} of the analytic width`);
      expect.soft(Math.abs(ratio - 1)).toBeLessThanOrEqual(height === 1 ? 0.035 : 0.05);
    }
  }
});

test('cube faces show no seams under any filter', async ({ sharedPage }) => {
  for (const filter of ['hard', 'pcf', 'pcss'] as const) {
    expect.soft(await maps(sharedPage).maskRange(filter, true), `${filter}, shut in`).toEqual([0, 0]);
    expect.soft(await maps(sharedPage).maskRange(filter, false), `${filter}, bare`).toEqual([255, 255]);
  }
});

test('glass tints what lies behind it, and nothing else', BOTH_BROWSERS, async ({ sharedPage }) => {
  for (const kind of [...KINDS, 'far'] as const) {
    for (const shadows of ['volume', 'map'] as const) {
      const { red, both, beside, shelf } = await maps(sharedPage).tints(kind, shadows);
      // At half opacity a pane passes three quarters of its colour.
      expectColor(red, [191, 77, 38], 2, `${kind} ${shadows}, one pane`);
      expectColor(both, [143, 57, 0], 2, `${kind} ${shadows}, two panes`);
      expectColor([...beside, ...shelf], Array(6).fill(255), 0, `${kind} ${shadows}, no pane`);
    }
  }
});

test('under a volume light, glass has its own shadows and not those behind it', async ({ sharedPage }) => {
  const { lit, shadowed } = await maps(sharedPage).paneBrightness();
  console.log(`lit ${lit.toFixed(3)}, shadowed ${shadowed.toFixed(3)}`);
  expect(lit).toBeGreaterThan(0.7);
  expect(lit, 'the floor behind it is in shadow').toBeLessThan(0.95);
  expect(shadowed).toBeLessThan(0.15);
});

test('still casters are drawn once, and only moving ones again', async ({ sharedPage }) => {
  for (const kind of KINDS) {
    const { triangles, moved, error } = await maps(sharedPage).cachedFrames(kind);
    expect(triangles[0], kind).toBeGreaterThan(1000);
    expect(triangles[1], kind).toBe(0);
    // The cube has twelve triangles, and is in at most three tiles.
    for (const count of triangles.slice(3)) expect([12, 24, 36], kind).toContain(count);
    expect({ moved, error }, kind).toEqual({ moved: 255, error: 0 });
  }
});

test('32 point lights keep their shadows at default limits, in 64 MB', async ({ sharedPage }) => {
  const found = await maps(sharedPage).lightGrid(32, 'map', true);
  console.log(`${found.mapBytes} bytes of maps`);
  expect(found).toMatchObject({ lit: 32, shadowed: 32, mapBytesAfter: 0 });
  expect(found.notices.join()).toMatch(/atlas is full/);
  expect(found.mapBytes).toBeLessThanOrEqual(64e6);
});

test('no change of technique makes a shadow jump', async ({ sharedPage }) => {
  const { frames, unshadowed } = await maps(sharedPage).crossFades([
    'volume',
    'map',
    'polar',
    'volume',
    'off',
    'map',
  ]);
  unshadowed.forEach((full, region) => {
    const shares = frames.map((frame) => frame[region] / full);
    const jump = Math.max(...shares.slice(1).map((share, i) => Math.abs(share - shares[i])));
    console.log(`region ${region}: at most ${(jump * 100).toFixed(1)}% in a frame`);
    expect(shares[0], 'it starts in shadow').toBeLessThan(0.8);
    expect(Math.max(...shares.slice(0, 25)), 'from volumes to maps it stays so').toBeLessThan(
      shares[0] + 0.05,
    );
    expect(shares[96], 'it ends lit').toBe(1);
    expect(jump).toBeLessThanOrEqual(0.1);
  });
});

test('debug views show what they name', BOTH_BROWSERS, async ({ sharedPage }) => {
  const views = await maps(sharedPage).debugViews([0.5, 0, 1.5]);
  expectColor(views.normals.color, [128, 255, 128], 1, 'normals');
  expectColor(views.albedo.color, [188, 124, 255], 1, 'albedo');
  expectColor(views.position.color, [32, 0, 96], 4, 'position');
  // The point is 2.85 m along the view's axis.
  expectColor(views.depth.color, Array(3).fill(149), 3, 'depth');
  expect(views.cascades.color[1], 'the second cascade is green').toBeGreaterThan(2 * views.cascades.color[0]);
  expect(views.atlas.shades).toBeGreaterThan(20);
  expect(views.light.shades).toBeGreaterThan(20);
});

test.describe('polar maps', () => {
  test('match a 2D ray caster to a texel, across the seam too', BOTH_BROWSERS, async ({ sharedPage }) => {
    for (const seed of [1, 2, 3]) {
      const { lit, shadowed, onSeam, wrong } = await polar(sharedPage).judgePolar(seed);
      console.log(`${wrong} wrong of ${lit + shadowed}`);
      expect(Math.min(lit, shadowed)).toBeGreaterThan(5000);
      expect(onSeam).toBeGreaterThan(100);
      expect.soft(wrong).toBe(0);
    }
  });

  test('soften with the radius of the light', async ({ sharedPage }) => {
    expect(await polar(sharedPage).softPixels(0.15)).toBeGreaterThan(
      5 * (await polar(sharedPage).softPixels(0)) + 100,
    );
  });

  test('keep a light in its storey', async ({ sharedPage }) => {
    expect(await polar(sharedPage).storeys()).toEqual({ floor: 255, wall: 255, below: 0, above: 0 });
  });

  test('take one draw and under 1 MB for 64 moving lights', async ({ sharedPage }) => {
    const found = await maps(sharedPage).lightGrid(64, 'polar');
    console.log(`${found.mapBytes} bytes of maps`);
    expect(found).toMatchObject({ lit: 64, shadowed: 64, shadowDraws: 1, notices: [], mapBytesAfter: 0 });
    expect(found.mapBytes).toBeLessThan(1e6);
  });

  test('let 256 lights share a scene, and more fade out with a notice', async ({ sharedPage }) => {
    expect(await maps(sharedPage).lightGrid(256, 'auto')).toMatchObject({
      lit: 256,
      shadowed: 256,
      notices: [],
    });
    const crowded = await maps(sharedPage).lightGrid(300, 'auto');
    expect(crowded).toMatchObject({ lit: 256, shadowed: 256 });
    expect(crowded.notices.join()).toMatch(/More than 256 lights/);
  });
});
