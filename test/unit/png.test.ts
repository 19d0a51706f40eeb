import fc from 'fast-check';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { decodePngWithAlpha } from '../../src/gltf/png.ts';

const [WIDTH, HEIGHT] = [5, 4];
const encode = (data, options) =>
  PNG.sync.write(
    Object.assign(new PNG({ width: WIDTH, height: HEIGHT }), { data: Buffer.from(data) }),
    options,
  );

test('an image with alpha decodes as pngjs does, under every filter', async () => {
  const length = WIDTH * HEIGHT * 4;
  await fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ minLength: length, maxLength: length }),
      fc.constantFrom(4, 6),
      fc.integer({ min: 0, max: 4 }),
      async (data, colorType, filterType) => {
        const file = encode(data, { colorType, filterType });
        const pixels = await decodePngWithAlpha(file, WIDTH, HEIGHT);
        expect([...pixels.data]).toEqual([...PNG.sync.read(file).data]);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test('one without alpha is left to the browser, and one that is cut short is refused', async () => {
  const data = new Uint8Array(WIDTH * HEIGHT * 4).map((_, i) => i * 37);
  expect(await decodePngWithAlpha(encode(data, { colorType: 2 }), WIDTH, HEIGHT)).toBeUndefined();
  await expect(
    decodePngWithAlpha(encode(data, { colorType: 6 }).subarray(0, 70), WIDTH, HEIGHT),
  ).rejects.toThrow();
});
