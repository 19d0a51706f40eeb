import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { base64, gltf } from '../support/gltf-builder.ts';
import { ktx2, png, quadrants } from '../support/gltf-encoders.ts';
import type * as Content from './gltf-content.page.ts';

const inPage = (page) => pageModule<typeof Content>(page, 'gltf-content.page.ts');

test('BLEND follows the alpha of a PNG', BOTH_BROWSERS, async ({ sharedPage }) => {
  const file = gltf((file) => {
    for (const alpha of [255, 0, 128]) {
      const index = file.texture(png(2, 1, [9, 9, 9, 255, 9, 9, 9, alpha]));
      file.show(file.quad({ alphaMode: 'BLEND', pbrMetallicRoughness: { baseColorTexture: { index } } }));
    }
  });
  expect(await inPage(sharedPage).alphaModes(base64(file.glb()))).toEqual(['opaque', 'mask', 'blend']);
});

test.describe('KTX2', () => {
  const SIZE = 128;
  const RGBA_BYTES = (SIZE * SIZE * 4 * 4) / 3;
  // Not the ends of the range, which would look the same in linear and in sRGB.
  const PIXELS = quadrants(SIZE).map((value, i) => (i % 4 === 3 ? 255 : value ? 200 : 60));
  const COLORS = [200, 60, 60, 60, 200, 60, 60, 60, 200, 200, 200, 200];
  const errorOf = ({ colors }) => Math.max(...colors.flat().map((value, i) => Math.abs(value - COLORS[i])));
  const fileOf = (image) =>
    gltf((file) => {
      const index = file.texture(image, { extension: 'KHR_texture_basisu' });
      file.show(file.quad({ pbrMetallicRoughness: { baseColorTexture: { index } } }));
    }).glb();

  test('takes a quarter of the memory or less, in every format', BOTH_BROWSERS, async ({ sharedPage }) => {
    for (const codec of ['etc1s', 'uastc'] as const) {
      const image = await ktx2(SIZE, PIXELS, codec);
      const page = inPage(sharedPage);
      for (const shown of [
        await page.showLoaded(base64(fileOf(image))),
        ...(await page.showInEachFormat(base64(image))),
      ]) {
        expect.soft(errorOf(shown), `${codec} as ${shown.format}: ${shown.colors}`).toBeLessThan(12);
        expect(shown.bytes, `${codec} as ${shown.format}`).toBeLessThanOrEqual(RGBA_BYTES / 4);
        expect(shown.bytes).toBeGreaterThan(RGBA_BYTES / 9);
      }
    }
  });

  test('is decoded whole for a device with no compressed format', async ({ sharedPage }) => {
    const shown = await inPage(sharedPage).showLoaded(base64(fileOf(await ktx2(SIZE, PIXELS, 'uastc'))), []);
    expect(errorOf(shown)).toBeLessThan(12);
    expect(shown.bytes).toBeCloseTo(RGBA_BYTES, -2);
  });
});

test('a mapped sun stays out of a hut with thin walls', BOTH_BROWSERS, async ({ sharedPage }) => {
  const page = inPage(sharedPage);
  for (const hut of [{}, { degrees: 25, sun: [0.2, -0.9, -0.3] }, { degrees: -10, sun: [0.7, -0.3, -0.6] }])
    expect.soft(Math.max(...(await page.litInHut(hut))), JSON.stringify(hut)).toBeLessThan(15);
  expect(Math.min(...(await page.litInHut({ roofed: false })))).toBeGreaterThan(3000);
});

test('frames come to name a light that is shut in', async ({ sharedPage }) => {
  expect(await inPage(sharedPage).noticesOfBoxedLamp()).toEqual({
    shutIn: [expect.stringMatching(/"wick".*"tin"/)],
    held: [],
  });
});
