// Sessions on the strict double of a WebXR runtime. One page and one renderer serve them all.
import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as Layers from './xr-layers.page.ts';

/** The binding's global exists, but the session does not grant it. */
const WEBGL = { features: ['local-floor'] };
const VISION_OS = { foveated: true, oversize: 2.5, refusedFrames: 1, glProjections: true, usesDepth: true };

let layers: ReturnType<typeof pageModule<typeof Layers>>;

function usePage(samples: 1 | 4, quirks = {}) {
  let close: () => Promise<void>;
  test.beforeAll(async ({ browser, serverUrl, problems }) => {
    const context = await browser.newContext({ baseURL: serverUrl });
    close = () => context.close();
    await problems.watch(context);
    const page = await context.newPage();
    await page.goto('/blank.html');
    layers = pageModule<typeof Layers>(page, 'xr-layers.page.ts');
    await layers.setUp(samples, quirks);
  });
  test.afterAll(() => close());
}

test.describe('at one sample', () => {
  usePage(1);

  const direct = { presenter: 'webgpu-layer', copied: false, submitsDepth: false, depthWidth: undefined };
  for (const [name, quirks, facts] of [
    ['the WebGPU layer', {}, direct],
    ['the WebGL layer', WEBGL, { ...direct, presenter: 'webgl-layer' }],
    ['projections from −1 to 1', { glProjections: true }, direct],
    ['oversized viewports', { oversize: 2 }, direct],
    [
      'smaller depth textures',
      { usesDepth: true, depthScale: 0.5 },
      { ...direct, submitsDepth: true, depthWidth: 96 },
    ],
    ['a foveated layer', VISION_OS, { ...direct, copied: true, submitsDepth: true, depthWidth: 192 }],
  ]) {
    test(`shadows are exact through ${name}`, async () => {
      const result = await layers.judgeLayer(name, quirks);
      expectWrongPerMillion([result.report], 30);
      expect(result.facts).toEqual({ ...facts, compiled: 0, log: [] });
    });
  }

  for (const [name, quirks] of Object.entries({ WebGPU: {}, WebGL: WEBGL })) {
    test(`shadows warped by the ${name} layer's depth agree with those drawn there`, async () => {
      if (name === 'WebGL') needsThoroughRun();
      const warps = await layers.warpByDepth(quirks, 768);
      console.log(warps.map(({ agreement }) => `${(agreement * 100).toFixed(2)}%`).join(', '));
      for (const { agreement, visible, shadowed } of warps) {
        expect(agreement).toBeGreaterThanOrEqual(0.995);
        expect(visible).toBeGreaterThan(0.4);
        expect(shadowed).toBeGreaterThan(0.05);
      }
    });

    test(`the ${name} layer takes a render scale, whether or not the runtime scales viewports`, async () => {
      const ours = await layers.renderScale(quirks);
      const theirs = await layers.renderScale({ ...quirks, scalesViewports: true });
      expect([ours.width, theirs.width]).toEqual([192, 96]);
      expect(ours).toMatchObject({ smaller: true });
      expect(Math.min(ours.agreement, theirs.agreement)).toBeGreaterThan(0.97);
    });

    test(`the ${name} layer leaves out what a visibility mask hides, and nothing else`, async () => {
      const { saved, ...rest } = await layers.visibilityMask(quirks);
      expect(rest).toEqual({ changedVisible: 0, drawnHidden: 0, afterwards: 0 });
      expect(saved).toBeGreaterThan(5000);
    });

    test(`twenty sessions on the ${name} layer leak nothing`, async () => {
      const held = await layers.cycles(20, { ...quirks, usesDepth: true });
      expect(held[19]).toEqual({ ...held[1], liveContexts: 0 });
    });
  }

  test('foveation is off while frames read the screen, and the first of them is copied', async () => {
    for (const [quirks, rung, level] of [
      [{}, 'foveation', 1],
      [{ foveation: 0.5 }, 'full', 0.5],
    ]) {
      const { effect, ...frames } = await layers.foveationOver(quirks, rung);
      expect(frames).toEqual({
        foveation: [quirks.foveation ?? 0, level, level, 0, 0, 0, level],
        offered: [1, 1, 0, 0, 0, 1, 1],
        copies: [0, 0, 2, 0, 0, 0, 0],
        misaligned: 0,
        readsInLayer: true,
        difference: 0,
      });
      expect(effect).toBeGreaterThan(10);
    }
  });

  test('foveation is neither offered nor raised where only a copy would be foveated', async () => {
    const never = Array(7).fill(0);
    for (const [quirks, rung] of [
      [WEBGL, 'foveation'],
      [{ ...VISION_OS, refusedFrames: 0 }, 'foveation'],
      [{ srgb: true }, 'foveation'],
      [{}, 'scale-50'],
    ]) {
      expect(await layers.foveationOver(quirks, rung)).toMatchObject({ foveation: never, offered: never });
    }
  });

  test("the WebGL layer's canvases are premultiplied, so that uploading them takes no extra pass", async () => {
    const modes = await layers.uploadedAlphaModes({ ...WEBGL, usesDepth: true });
    expect(modes).toEqual(['premultiplied', 'premultiplied']);
  });

  test('space warp gets the motion of rigid and skinned meshes, the head and the rig', async () => {
    const { frames, ...stats } = await layers.motionVectors();
    console.log(
      `worst motion error: ${Math.max(...frames.map((frame) => frame.worstPixels)).toFixed(3)} pixels`,
    );
    expect(stats).toEqual({ submitsMotion: true, budgetMs: 2000 / 72 });
    const none = [0, 0, 0, 0];
    const deltas = [
      none,
      none,
      [0.2, 0, 0.1, Math.sin(0.025)],
      none,
      [0.1 * Math.cos(0.05), 0, 0.1 * Math.sin(0.05), 0],
    ];
    frames.forEach(({ worstPixels, fastestPixels, worstDepth, judged, deltaPose }, frame) => {
      expect(worstPixels, `frame ${frame}`).toBeLessThan(0.5);
      expect(fastestPixels > 3, `frame ${frame}`).toBe(frame > 0);
      expect(worstDepth).toBeLessThan(0.002);
      expect(judged).toBeGreaterThan(1500);
      expect(deltaPose).toEqual(deltas[frame].map((value) => expect.closeTo(value, 5)));
    });
  });

  test('a session outlasts a throwing callback, blur, hiding, lost tracking and changing views', async () => {
    expect(await layers.lifecycle()).toEqual({
      widths: {
        throwing: 384,
        late: 384,
        blurred: 384,
        hidden: 0,
        untracked: 0,
        views1: 192,
        views3: 576,
        views2: 384,
      },
      // In refreshes, by the predicted display time. A long gap counts as a tenth of a second.
      times: [0, 3, 5, 7, 1, 1],
      missedFrames: 2,
      headMoved: true,
      restored: true,
      log: ['callback-failed', 'visible-blurred', 'hidden', 'visible', 'recenter', 'sessionend system'],
      presenter: 'canvas',
    });
  });

  test('a rig moved by the callback counts in that frame, also with no floor', async () => {
    expect(await layers.rigWithoutFloor()).toBeLessThan(1e-4);
  });

  test('every rung draws, and a pinned light keeps its volumes on all of them', async () => {
    expect(await layers.everyRung()).toMatchObject({
      volumes: { full: 4, 'volumes-3': 3, 'volumes-2': 2, 'volumes-1': 1, 'volumes-0': 1, 'scale-50': 1 },
      log: [],
    });
  });

  test('entering while the last session is ending starts one new session', async () => {
    expect(await layers.enterAgainAtOnce()).toEqual({ replaced: true, width: 384, log: ['sessionend app'] });
  });

  test('a runtime that never gives an image has its session ended', async () => {
    expect(await layers.neverAnImage()).toEqual(['xr-failed', 'sessionend error']);
  });

  test('a session recovers to the same picture from a lost device or context, or ends', async () => {
    needsThoroughRun();
    const recovered = { log: ['devicelost', 'devicerestored'], difference: 0 };
    expect(await layers.lose('context', WEBGL)).toEqual({ log: [], difference: 0 });
    expect(await layers.lose('device', WEBGL)).toEqual(recovered);
    expect(await layers.lose('device', {})).toEqual(recovered);
    expect(await layers.lose('device', { oneDevice: true })).toEqual({
      log: [...recovered.log, 'device-lost', 'sessionend error'],
      difference: null,
    });
  });
});

test.describe('at four samples', () => {
  usePage(4);

  test('every way of presenting gives the picture that the canvas does', async () => {
    const ways = {
      webgpu: {},
      webgl: WEBGL,
      srgb: { srgb: true },
      foveated: { ...VISION_OS, refusedFrames: 0 },
    };
    const results = await layers.compareWithCanvas(ways);
    console.log(results);
    for (const [name, { share, levels }] of Object.entries(results)) {
      // Poses cross WebXR in single precision, which moves a sample across an edge here and there.
      expect(share, name).toBeLessThan(1e-3);
      expect(levels, name).toBeGreaterThan(100);
    }
  });

  test('stats count the passes and bytes that the calls show, however a frame is presented', async () => {
    const torch = { shadows: ['volume'] };
    const everything = { shadows: ['volume', 'volume', 'volume', 'map'], effects: true };
    const warp = { features: ['local-floor', 'webgpu', 'space-warp'], depthScale: 0.5 };
    const ways = {
      canvas: await layers.canvasTraffic(torch),
      'canvas, everything on': await layers.canvasTraffic(everything),
      WebGPU: await layers.layerTraffic(torch, {}),
      'WebGPU, everything on': await layers.layerTraffic(everything, { usesDepth: true }),
      'WebGPU, space warp': await layers.layerTraffic(torch, warp),
      Qualcomm: await layers.layerTraffic(torch, {}, 'qualcomm'),
      visionOS: await layers.layerTraffic(torch, { ...VISION_OS, refusedFrames: 0 }),
      WebGL: await layers.layerTraffic(torch, WEBGL),
      'WebGL with depth': await layers.layerTraffic(torch, { ...WEBGL, usesDepth: true }),
    };
    for (const [name, frames] of Object.entries(ways)) {
      console.log(`${frames[1].bytesPerPixel} + ${frames[1].webglBytesPerPixel} bytes a pixel: ${name}`);
      for (const { stats, passes, bytesLoaded, bytesStored, webgl } of frames) {
        expect.soft(stats, name).toEqual({
          passes,
          bytesLoaded: bytesLoaded + webgl.bytesLoaded,
          bytesStored: bytesStored + webgl.bytesStored,
        });
      }
    }
    const copies = ['WebGPU', 'Qualcomm', 'visionOS'].map((name) => ways[name][1].copies);
    expect(copies).toEqual([0, 1, 2]);
    // The watcher sees what the mask path cannot avoid.
    expect(ways['canvas, everything on'][1].multisampledStored).not.toEqual([]);
    expect(ways['canvas, everything on'][1].multisampledBacked).not.toEqual([]);
  });

  test("submitted depth is the scene's, untouched by volumes and fog", async () => {
    for (const quirks of [{}, WEBGL, { depthScale: 0.5 }, { ...VISION_OS, refusedFrames: 0, srgb: true }]) {
      const eyes = await layers.floorHeights(quirks);
      expect(eyes).toHaveLength(2);
      for (const { worstPixels, empty } of eyes) {
        expect(worstPixels, JSON.stringify(quirks)).toBeLessThan(1);
        expect(empty).toBeGreaterThan(0.1);
        expect(empty).toBeLessThan(0.6);
      }
    }
  });
});

test.describe('in WebKit', () => {
  usePage(1, { webkit: true });

  test('shadows are exact with no clip distances, transient attachments or motion texture', async () => {
    const { report, facts } = await layers.judgeLayer('WebKit', { ...VISION_OS, webkit: true });
    expectWrongPerMillion([report], 30);
    expect(facts).toMatchObject({ copied: true, submitsDepth: true, log: [] });
  });
});
