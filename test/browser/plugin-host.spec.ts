// The plug-in among the rest of an app: other materials and cameras, sessions, frameworks, and failures.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { createFrameStats } from '../../src/frame/stats.ts';
import { ROOT } from '../../tools/paths.ts';
import { plugInPath } from '../support/built-plug-in.ts';
import { expect, pageModule, test } from '../support/fixtures.ts';
import { pool, wrongPerMillion } from '../support/tally.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './plugin-host.page.ts';
import type * as Xr from './plugin-xr.page.ts';

const inPage = (page) => pageModule<typeof Page>(page, 'plugin-host.page.ts');
const inSession = (page) => pageModule<typeof Xr>(page, 'plugin-xr.page.ts');
const THREES_OWN = { hasShadow: true, hasMap: true };

for (const kind of ['webgl', 'webgpu'] as const) {
  test.describe(kind, () => {
    test("away from shadows, the picture is three.js's own", async ({ sharedPage }) => {
      const { shadowed, leastCovered, ...rest } = await inPage(sharedPage).compareAwayFromShadows(kind);
      expect(rest).toEqual({ stray: 0, hadMap: true, told: [] });
      expect(shadowed).toBeGreaterThan(200);
      expect(leastCovered).toBeGreaterThan(30);
    });

    test('glass, moved vertices and a mirror never take the shadow behind them', async ({ sharedPage }) => {
      const { lit, wrong, inMirror } = await inPage(sharedPage).countBorrowedShadow(kind);
      expect(lit).toBeGreaterThan(600);
      expect(inMirror).toBeGreaterThan(100);
      expect(wrong).toBe(0);
    });

    test("three.js's maps serve an orthographic camera, for as long as it is used", async ({
      sharedPage,
    }) => {
      expect(await inPage(sharedPage).changeCameras(kind)).toEqual({
        before: { hasShadow: true, hasMap: false, code: null },
        during: { ...THREES_OWN, code: 'invalid-argument' },
        after: { hasShadow: true, code: null },
        told: [expect.stringContaining('OrthographicCamera')],
      });
    });

    test('the stats have their public names, and count the last mask', async ({ sharedPage }) => {
      const stats = await inPage(sharedPage).readStats(kind);
      expect(Object.keys(stats).sort()).toEqual([...Object.keys(createFrameStats()), 'bytesCopied'].sort());
      expect(stats).toMatchObject({
        triangles: 14,
        bytesCopied: kind === 'webgl' ? 128 * 128 * 4 : 0,
        lights: [{ name: 'lamp', technique: 'volume', casters: 2, casterTriangles: 14, mapSize: 0 }],
      });
      expect(Math.min(stats.cpuMs + 1, stats.drawCalls, stats.dispatches, stats.gpuBytes)).toBeGreaterThan(0);
    });

    test('passes are timed once the app has looked', async ({ sharedPage }) => {
      needsThoroughRun();
      const timed = async () => Object.keys((await inPage(sharedPage).readStats(kind)).passMs);
      await expect.poll(timed).toEqual(expect.arrayContaining(['mask', 'resolve']));
    });

    test('`configure` takes hold', async ({ sharedPage }) => {
      const settings = [{ shadows: 'off' }, { shadows: 'volume' }, { holder: 'crate' }];
      expect(await inPage(sharedPage).configureInTurn(kind, settings)).toEqual([
        { hasShadow: false, technique: 'off', mapSize: 0 },
        { hasShadow: true, technique: 'volume', mapSize: 0 },
        { hasShadow: false, technique: 'volume', mapSize: 0 },
      ]);
    });

    test("`configure` gives a light Gloam's maps, of each kind", async ({ sharedPage }) => {
      needsThoroughRun();
      const settings = [
        { shadows: 'map', shadowFilter: 'hard', shadowMapSize: 256, priority: 2 },
        { shadows: 'auto', shadowFilter: 'pcss', shadowMapSize: 128, radius: 0.1 },
      ];
      expect(await inPage(sharedPage).configureInTurn(kind, settings)).toEqual(
        [256, 128].map((mapSize) => ({ hasShadow: true, technique: 'map', mapSize })),
      );
    });

    test('a light with no range casts from far away', async ({ sharedPage }) => {
      expect(await inPage(sharedPage).shineFromAfar(kind)).toEqual({
        hasShadow: true,
        hasMap: false,
        code: null,
      });
    });

    test("three.js's maps serve without WebGPU", async ({ sharedPage }) => {
      expect(await inPage(sharedPage).goWithoutWebgpu(kind)).toEqual({
        ...THREES_OWN,
        code: 'webgpu-unavailable',
        told: [expect.stringContaining('WebGPU')],
      });
    });
  });
}

test("Gloam's shadows outlast a lost WebGL context", async ({ sharedPage }) => {
  expect(await inPage(sharedPage).restoreContext()).toEqual({ hasShadow: true, hasMap: false, code: null });
});

test("three.js's maps take over from a lost device", async ({ sharedPage }) => {
  const told = [expect.stringContaining('lost')];
  expect(await inPage(sharedPage).loseDevice()).toEqual({ ...THREES_OWN, code: 'device-lost', told });
});

test("three.js's maps come back after dispose", async ({ sharedPage }) => {
  expect(await inPage(sharedPage).dispose('webgpu')).toEqual({ ...THREES_OWN, code: null });
});

test('they do under WebGLRenderer too', async ({ sharedPage }) => {
  needsThoroughRun();
  expect(await inPage(sharedPage).dispose('webgl')).toEqual({ ...THREES_OWN, code: null });
});

function expectExactEyes(frames) {
  for (const eye of [0, 1]) {
    const all = pool(frames.map((eyes) => eyes[eye]));
    if (process.env.GLOAM_FIGURES) console.log(test.info().title, all, wrongPerMillion(all));
    expect(Math.min(all.lit, all.shadowed)).toBeGreaterThan(1000);
    expect(wrongPerMillion(all)).toBeLessThanOrEqual(150);
  }
}

test("WebGLRenderer's session has this frame's shadows in each eye", async ({ blankPage }) => {
  needsThoroughRun();
  await blankPage.setViewportSize({ width: 320, height: 160 });
  const { tallies, told, underMultiview } = await inSession(blankPage).judgeWebglSession();
  expectExactEyes(tallies);
  expect(told).toEqual([]);
  expect(underMultiview).toContain('multiview');
});

test("so has WebGPURenderer's", async ({ blankPage }) => {
  needsThoroughRun();
  const { tallies, told } = await inSession(blankPage).judgeWebgpuSession();
  expectExactEyes(tallies);
  expect(told).toEqual([]);
});

/** Each names a sample in the manual, and the folder of the three.js that its framework brings. */
const RECIPES = {
  'React Three Fiber': { app: 'fiber.jsx', three: 'node_modules/three' },
  'A-Frame': { app: 'aframe.js', three: 'node_modules/aframe/node_modules/three' },
};

for (const [name, { app, three }] of Object.entries(RECIPES)) {
  test(`the manual's recipe for ${name} gives a shadow, with no map`, async ({ blankPage }) => {
    needsThoroughRun();
    const manual = readFileSync(join(ROOT, 'docs/plugin.md'), 'utf8');
    const [, contents] = manual.slice(manual.indexOf(`## ${name}`)).match(/```jsx?\n([\s\S]*?)```/);
    const recipe = {
      name: 'recipe',
      setup({ onResolve, onLoad }) {
        onResolve({ filter: /^recipe$/ }, ({ path }) => ({ path, namespace: 'manual' }));
        onResolve({ filter: /^three$/ }, () => ({ path: join(ROOT, three, 'build/three.module.js') }));
        onLoad({ filter: /./, namespace: 'manual' }, () => ({ contents, loader: 'jsx', resolveDir: ROOT }));
      },
    };
    const { outputFiles } = await build({
      entryPoints: [join(ROOT, 'test/browser/recipes', app)],
      alias: { 'gloam/three-webgl': await plugInPath('three-webgl') },
      plugins: [recipe],
      bundle: true,
      write: false,
      format: 'esm',
      jsx: 'automatic',
    });
    await blankPage.setViewportSize({ width: 64, height: 64 });
    await blankPage.addScriptTag({ content: outputFiles[0].text, type: 'module' });
    await expect
      .poll(() => blankPage.evaluate('globalThis.inspect?.()'))
      .toEqual({ isMiddleDark: true, isCornerLit: true, hasMap: false });
  });
}

test("the demo page switches to three.js's maps", async ({ page }) => {
  needsThoroughRun();
  await page.setViewportSize({ width: 200, height: 160 });
  await page.goto('/plugin.html');
  const state = () =>
    page.evaluate(`import('/three/plugin.ts').then(async ({ demo }) => {
      const { shadows, lamp } = await demo;
      return { technique: shadows.stats.lights[0]?.technique, hasMap: Boolean(lamp.shadow.map) };
    })`);
  await expect.poll(state).toEqual({ technique: 'volume', hasMap: false });
  await page.getByRole('button', { name: "Gloam's shadows" }).dispatchEvent('click');
  await expect.poll(state).toMatchObject({ hasMap: true });
  await expect(page.locator('#problem')).toBeEmpty();
});
