import { BOTH_BROWSERS, expect, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { base64, gltf } from '../support/gltf-builder.ts';
import { compress, ktx2, png, quadrants } from '../support/gltf-encoders.ts';
import { kitchenSink } from '../support/gltf-samples.ts';
import type * as Gltf from './gltf.page.ts';

const inPage = (page) => pageModule<typeof Gltf>(page, 'gltf.page.ts');
const SAMPLE = base64(kitchenSink().glb());
const LOADED = { triangles: 4, prepared: true, warnings: [] };

test.describe('the worker', BOTH_BROWSERS, () => {
  test('does the reading, reports progress, and fetches a decoder only on need', async ({ blankPage }) => {
    const decoders = [];
    blankPage
      .context()
      .on('request', (request) =>
        decoders.push(...(request.url().match(/draco\.wasm|basis|meshoptimizer.decoder/) ?? [])),
      );
    const page = inPage(blankPage);
    const result = await page.load(SAMPLE);
    expect(result).toMatchObject({ ...LOADED, bytesKept: true, decodedInPage: false });
    expect(result.fractions.length).toBeGreaterThan(2);
    expect(decoders).toEqual([]);
    expect(await page.load(base64(await compress(kitchenSink().glb(), 'draco')))).toMatchObject(LOADED);
    expect(decoders).toEqual(['draco.wasm']);
  });

  test('keeps the class and code of an error, and serves on after an abort', async ({ sharedPage }) => {
    const page = inPage(sharedPage);
    expect(await page.loadUrl('blank.html')).toEqual({
      isGloamError: true,
      code: 'not-gltf',
      message: expect.stringContaining('HTML page'),
    });
    expect(await page.abortOneOfTwo(SAMPLE)).toMatchObject([{ isGloamError: true, code: 'aborted' }, LOADED]);
  });

  test('hands over every node of a large scene', async ({ sharedPage }) => {
    const glb = gltf((file) => {
      const mesh = file.add('meshes', { primitives: [file.triangle()] });
      for (let i = 0; i < 2500; i++) file.node({ mesh });
    }).glb();
    expect(await inPage(sharedPage).loadUrl(`data:;base64,${base64(glb)}`)).toEqual({
      ...LOADED,
      triangles: 2500,
    });
  });

  test('is done without where the page forbids it', async ({ blankPage, problems }) => {
    problems.allow(/Content.Security.Policy/);
    const page = inPage(blankPage);
    await page.forbidWorkers();
    expect(await page.load(SAMPLE)).toMatchObject({ ...LOADED, decodedInPage: true });
  });

  test('fetches the buffer and image beside a real .gltf', async ({ sharedPage }) => {
    needsModels();
    expect(await inPage(sharedPage).loadUrl(modelUrl('graveyard/crypt.gltf'))).toEqual({
      ...LOADED,
      triangles: 952,
    });
  });
});

test.describe('pixels', BOTH_BROWSERS, () => {
  const [RED, GREEN, BLUE, WHITE, BLACK] = [0xff0000, 0xff00, 0xff, 0xffffff, 0].map((hex) => [
    hex >> 16,
    (hex >> 8) & 255,
    hex & 255,
  ]);
  const PIXELS = quadrants(32);
  const IMAGE = png(32, 32, PIXELS);
  const NEAREST = { magFilter: 9728, minFilter: 9728 };
  const unlit = (pbr, fields = {}) => ({
    pbrMetallicRoughness: pbr,
    extensions: { KHR_materials_unlit: {} },
    ...fields,
  });
  const quad = (material, attributes = () => ({})) =>
    gltf((file) => file.show(file.quad(material(file), attributes(file)))).glb();
  const textured =
    (image, options = {}, use = {}) =>
    (file) =>
      unlit({ baseColorTexture: { index: file.texture(image, options), ...use } });
  const transformed = (transform, sampler = {}) =>
    quad(textured(IMAGE, { sampler }, { extensions: { KHR_texture_transform: transform } }));
  const translucent = png(
    2,
    2,
    [255, 100, 20, 0].flatMap((alpha) => [255, 255, 255, alpha]),
  );
  const withAlpha = (fields) =>
    quad((file) => ({ ...textured(translucent, { sampler: NEAREST })(file), ...fields }));
  const grey = (value) => [value, value, value];

  async function expectQuarters(page, glb, expected, tolerance = 2) {
    const actual = await inPage(page).quarters(base64(glb));
    const snapped = actual.map((color, i) =>
      color.map((value, j) => (Math.abs(value - expected[i][j]) <= tolerance ? expected[i][j] : value)),
    );
    expect(snapped).toEqual(expected);
  }

  const UPRIGHT = [RED, GREEN, BLUE, WHITE];
  const CASES = {
    PNG: [() => quad(textured(IMAGE)), UPRIGHT],
    Draco: [() => compress(quad(textured(IMAGE)), 'draco'), UPRIGHT],
    meshopt: [() => compress(quad(textured(IMAGE)), 'meshopt'), UPRIGHT],
    KTX2: [
      async () => quad(textured(await ktx2(32, PIXELS, 'uastc'), { extension: 'KHR_texture_basisu' })),
      UPRIGHT,
    ],
    'an sRGB texel': [() => quad(textured(png(1, 1, [200, 100, 50, 255]))), Array(4).fill([200, 100, 50])],
    'a linear factor': [
      () => quad(() => unlit({ baseColorFactor: [0.5, 0.2, 0, 1] })),
      Array(4).fill([188, 124, 0]),
    ],
    'a repeating offset': [() => transformed({ offset: [0.5, 0] }), [GREEN, RED, WHITE, BLUE]],
    'a clamped offset': [
      () => transformed({ offset: [0.5, 0] }, { wrapS: 33071 }),
      [GREEN, GREEN, WHITE, WHITE],
    ],
    'a mirrored offset': [() => transformed({ offset: [0, 1] }, { wrapT: 33648 }), [BLUE, WHITE, RED, GREEN]],
    // Turning the UVs anticlockwise turns the picture clockwise.
    'a rotation': [() => transformed({ rotation: Math.PI / 2 }), [BLUE, RED, WHITE, GREEN]],
    'a scale before a rotation': [
      () => transformed({ rotation: Math.PI / 2, scale: [0.5, 1] }),
      [BLUE, BLUE, WHITE, WHITE],
    ],
    'second UVs': [
      () =>
        quad(textured(IMAGE, {}, { texCoord: 1 }), (file) => ({
          TEXCOORD_1: file.accessor('VEC2', [1, 0, 0, 0, 0, 1, 1, 1]),
        })),
      [WHITE, BLUE, GREEN, RED],
    ],
    'vertex colours': [
      () =>
        quad(textured(IMAGE), (file) => ({
          COLOR_0: file.accessor('VEC3', Array(4).fill([1, 0.5, 0]).flat()),
        })),
      [RED, [0, 188, 0], BLACK, [255, 188, 0]],
    ],
    'opaque, whatever the alpha': [() => withAlpha({}), Array(4).fill(WHITE)],
    'an alpha mask': [() => withAlpha({ alphaMode: 'MASK', alphaCutoff: 0.3 }), [WHITE, WHITE, BLACK, BLACK]],
  };
  for (const [name, [make, expected]] of Object.entries(CASES)) {
    test(name, async ({ sharedPage }) => {
      await expectQuarters(sharedPage, await make(), expected);
    });
  }

  for (const [type, quality] of [
    ['image/webp', 1],
    ['image/webp', 0.9],
    ['image/jpeg', 0.9],
  ]) {
    test(`${type} of quality ${quality}`, async ({ sharedPage }) => {
      const { bytes, header } = await inPage(sharedPage).encodeImage([...PIXELS], type, quality);
      expect(header).toEqual({ type, width: 32, height: 32 });
      const extension = type === 'image/webp' ? 'EXT_texture_webp' : undefined;
      await expectQuarters(sharedPage, quad(textured(new Uint8Array(bytes), { extension })), UPRIGHT, 8);
    });
  }

  test('alpha blending', async ({ sharedPage }) => {
    const [full, most, little, none] = await inPage(sharedPage).quarters(
      base64(withAlpha({ alphaMode: 'BLEND' })),
    );
    expect([Math.min(...full) >= 254, Math.max(...none) <= 1]).toEqual([true, true]);
    expect([full[0] - most[0], most[0] - little[0], little[0] - none[0]].every((step) => step > 15)).toBe(
      true,
    );
  });

  test('an emissive map, times its strength', async ({ sharedPage }) => {
    const extensions = { KHR_materials_emissive_strength: { emissiveStrength: 5 } };
    const glb = quad((file) => ({
      emissiveFactor: grey(0.1),
      emissiveTexture: { index: file.texture(IMAGE) },
      extensions,
    }));
    // A radiance of 0.5 is below where tone mapping starts.
    await expectQuarters(sharedPage, glb, [[188, 0, 0], [0, 188, 0], [0, 0, 188], grey(188)]);
  });

  test('an occlusion map dims ambient light by its red channel', async ({ sharedPage }) => {
    const glb = quad((file) => ({
      pbrMetallicRoughness: { metallicFactor: 0 },
      occlusionTexture: { index: file.texture(IMAGE) },
    }));
    const seen = await inPage(sharedPage).quarters(base64(glb), { ambient: 1 });
    expect(seen.map((color) => Math.max(...color) > 3)).toEqual([true, false, false, true]);
  });

  for (const tangents of [false, true]) {
    test(`a normal map tilts right and up, ${tangents ? 'with' : 'without'} tangents`, async ({
      sharedPage,
    }) => {
      // In reading order the quarters lean right, left, up and down.
      const leaning = png(
        2,
        2,
        [218, 128, 218, 255, 37, 128, 218, 255, 128, 218, 218, 255, 128, 37, 218, 255],
      );
      const glb = quad(
        (file) => ({
          pbrMetallicRoughness: { metallicFactor: 0 },
          normalTexture: { index: file.texture(leaning, { sampler: NEAREST }) },
        }),
        (file) => (tangents ? { TANGENT: file.accessor('VEC4', Array(4).fill([1, 0, 0, 1]).flat()) } : {}),
      );
      const reds = async (lightFrom) =>
        (await inPage(sharedPage).quarters(base64(glb), { lightFrom })).map(([red]) => red);
      const [right, left] = await reds([1, 0, 1]);
      const [, , up, down] = await reds([0, 1, 1]);
      expect([right - left, up - down].map((gap) => gap > 100)).toEqual([true, true]);
    });
  }
});
