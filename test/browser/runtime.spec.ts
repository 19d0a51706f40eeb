import { expect, pageModule, test } from '../support/fixtures.ts';
import type * as Runtime from './runtime.page.ts';

test.use({ deviceScaleFactor: 2 });

test('the renderer on a page, with no optional GPU features', async ({ blankPage }) => {
  const runtime = pageModule<typeof Runtime>(blankPage, 'runtime.page.ts');
  await runtime.setUp();

  await test.step('the canvas follows its CSS size and the pixel ratio, and never feeds back into it', async () => {
    expect(await runtime.sizes()).toEqual({
      unstyled: [600, 300, 300, 150],
      styled: [200, 120, 100, 60],
      scaled: [100, 60, 100, 60],
      fixed: [64, 48, 100, 60],
    });
  });

  await test.step('stereo puts the left eye first, and a capture is what the canvas shows', async () => {
    const { centres, sameAsCanvas } = await runtime.stereo();
    const pixelsPerMetre = 32 / Math.tan(Math.PI / 6) / 0.48;
    centres.forEach(([x, y], eye) => {
      expect(Math.abs(x - (32 + (eye ? -0.032 : 0.032) * pixelsPerMetre))).toBeLessThan(1);
      expect(Math.abs(y - (32 - 0.1 * pixelsPerMetre))).toBeLessThan(1);
    });
    expect(sameAsCanvas).toBe(true);
  });

  await test.step('at most three frames are in flight', async () => {
    expect(await runtime.framesInFlight()).toEqual({ stalled: 3, resumed: true, timed: true, inFlight: 0 });
  });

  await test.step('the stats panel shows text', async () => {
    const share = await runtime.panelPixels();
    expect(share).toBeGreaterThan(0.03);
    expect(share).toBeLessThan(0.3);
  });

  await test.step('a lost device is replaced, and draws the same picture', async () => {
    const { levels, ...rest } = await runtime.loseDevice();
    expect(rest).toEqual({ log: ['devicelost', 'devicerestored'], replaced: true, same: true });
    expect(levels).toBeGreaterThan(50);
  });

  await test.step('bad input is refused by name, and the renderer goes on', async () => {
    const invalid = (text: string) => expect.stringContaining(`GloamError invalid-argument: ${text}`);
    expect(await runtime.refusals()).toEqual([
      invalid('canvas must be'),
      invalid('samples must be one of 1, 4'),
      invalid('The canvas already has a 2D or WebGL context'),
      invalid('scene must be a Scene'),
      invalid('width must be a whole number'),
      invalid('The event type must be one of error'),
      invalid('renderer.view must be one of lit'),
      invalid('quality.mapScale must be one of'),
      invalid('The number of views'),
      invalid('View.viewport must be whole pixels within the canvas'),
      'accepted',
      invalid('This renderer has been disposed'),
      expect.stringMatching(
        /^GloamError webgpu-unavailable: This browser offers no WebGPU. Open the page in/,
      ),
    ]);
  });
});
