// When the loader's own parts fail, the user hears the true cause.
import { expect, pageModule, test } from '../support/fixtures.ts';
import { base64, gltf } from '../support/gltf-builder.ts';
import { compress, ktx2, quadrants } from '../support/gltf-encoders.ts';
import type * as Gltf from './gltf.page.ts';

const inPage = (page) => pageModule<typeof Gltf>(page, 'gltf.page.ts');
const PLAIN = gltf((file) => file.show(file.quad({}))).glb();

function addPolicy(content: string) {
  const policy = { httpEquiv: 'Content-Security-Policy', content };
  document.head.append(Object.assign(document.createElement('meta'), policy));
}

test('without a worker the console is told once, and a policy that stops a decoder is named', async ({
  blankPage,
  problems,
}) => {
  problems.allow(/Content Security Policy/);
  const warnings = [];
  blankPage.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
  const page = inPage(blankPage);
  const image = await ktx2(16, quadrants(16), 'etc1s');
  const textured = gltf((file) => {
    const index = file.texture(image, { extension: 'KHR_texture_basisu' });
    file.show(file.quad({ pbrMetallicRoughness: { baseColorTexture: { index } } }));
  }).glb();

  await blankPage.evaluate(addPolicy, "worker-src 'none'; script-src 'self' 'wasm-unsafe-eval'");
  expect((await page.load(base64(textured))).warnings).toEqual([
    expect.stringMatching(/Basis decoder.*did not start.*Add 'unsafe-eval'/s),
  ]);

  await blankPage.evaluate(addPolicy, "script-src 'self'");
  for (const codec of ['draco', 'meshopt'] as const) {
    const { code, message } = await page.load(base64(await compress(PLAIN, codec)));
    expect(code).toBe('fetch-failed');
    expect(message).toMatch(/did not start.*Add 'wasm-unsafe-eval'/s);
    expect(message).not.toContain('connection');
  }
  expect(await page.load(base64(PLAIN))).toMatchObject({ triangles: 2 });
  expect(warnings.filter((text) => text.includes('glTF worker'))).toHaveLength(1);
});

test('a decoder that the server lacks is a failed download, and other files still load', async ({
  blankPage,
  problems,
}) => {
  problems.allow(/404/);
  await blankPage.route(/draco\.wasm/, (route) => route.fulfill({ status: 404 }), { times: 1 });
  const page = inPage(blankPage);
  const file = base64(await compress(PLAIN, 'draco'));
  expect(await page.load(file)).toMatchObject({
    code: 'fetch-failed',
    message: expect.stringMatching(/Draco decoder could not be downloaded.*draco\.wasm.*connection/),
  });
  expect(await page.load(base64(PLAIN))).toMatchObject({ triangles: 2 });
});
