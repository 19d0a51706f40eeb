// What must hold of the README's example in a browser, however it was installed and served.
import assert from 'node:assert/strict';
import type { Browser, Page } from '@playwright/test';
import { Geometry, Mesh, PointLight, Scene } from 'gloam';
import { PNG } from 'pngjs';
import { gltf } from '../support/gltf-builder.ts';
import { compress, ktx2, quadrants } from '../support/gltf-encoders.ts';
import { Judge, VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { wrongPerMillion } from '../support/tally.ts';
import { stereoViews } from '../support/views.ts';

const EYE_PIXELS = 256;
const MOST_WRONG_PER_MILLION = 30;

async function compressedFiles() {
  const image = await ktx2(16, quadrants(16), 'etc1s');
  const plain = gltf((file) => file.show(file.quad({}))).glb();
  const textured = gltf((file) => {
    const index = file.texture(image, { extension: 'KHR_texture_basisu' });
    file.show(file.quad({ pbrMetallicRoughness: { baseColorTexture: { index } } }));
  }).glb();
  return [
    { name: 'Draco', file: await compress(plain, 'draco'), textureWidth: 0 },
    { name: 'meshopt', file: await compress(plain, 'meshopt'), textureWidth: 0 },
    { name: 'KTX2', file: textured, textureWidth: 16 },
  ];
}

async function checkCanvas(page: Page): Promise<void> {
  for (let attempt = 0; attempt < 30; attempt++) {
    const { data } = PNG.sync.read(await page.screenshot({ timeout: 120_000 }));
    const lampLit = data.filter((red, i) => i % 4 === 0 && red > data[i + 2] + 30).length;
    if (lampLit > data.length / 4 / 10) return;
    await page.waitForTimeout(500);
  }
  assert.fail("The example's canvas does not show its lamp's light.");
}

async function checkShadows(page: Page): Promise<string> {
  const views = stereoViews({ eye: [0.3, 2.6, 0.2], target: [0, 0, -4], width: EYE_PIXELS });
  const size = { width: EYE_PIXELS * 2, height: EYE_PIXELS };
  const drawn = await page.evaluate((args) => window.mask(...args), [views, size.width, size.height]);
  const light = new PointLight(drawn.light);
  const meshes = drawn.meshes.map(
    ({ shape, place }) => new Mesh({ geometry: new Geometry(shape), ...place }),
  );
  const judge = new Judge(surfacesOfScene(new Scene().add(...meshes)), light, views);
  const verdict = judge.judge({ ...size, data: Uint8Array.from(drawn.data) }, VOLUME_TOLERANCE_PIXELS);
  const summary = `${verdict.wrong} wrong of ${verdict.lit} lit and ${verdict.shadowed} shadowed pixels`;
  assert.equal(drawn.technique, 'volume');
  assert.ok(Math.min(verdict.lit, verdict.shadowed) > 1000, summary);
  assert.ok(wrongPerMillion(verdict) <= MOST_WRONG_PER_MILLION, summary);
  return summary;
}

async function checkLoader(page: Page, requested: string[]): Promise<void> {
  const early = requested.filter((url) => /worker|draco|basis|meshopt|polyfill/.test(url.split('/').pop()));
  assert.deepEqual(early, [], 'These should load only on need.');
  const files = await compressedFiles();
  for (const { name, file, textureWidth } of files) {
    const found = await page.evaluate((bytes) => window.load(bytes), [...file]);
    assert.deepEqual(found, { triangles: 2, textureWidth }, `The ${name} file`);
  }
  // The loader falls back on the main thread without a word, which would hide a worker that does not start.
  assert.equal(await page.evaluate('filesFromWorkers'), files.length, 'Files read in the worker');
}

const COUNT_WORKER_REPLIES = `
  window.filesFromWorkers = 0;
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => (filesFromWorkers += data.kind === 'done'));
    }
  };`;

/** Returns a line about the shadows. */
export async function checkPage(browser: Browser, url: string): Promise<string> {
  const page = await browser.newPage({ viewport: { width: 160, height: 120 } });
  const problems: string[] = [];
  const requested: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => requested.push(request.url()));
  try {
    await page.addInitScript(COUNT_WORKER_REPLIES);
    await page.goto(url);
    await page.waitForFunction('window.mask', null, { timeout: 120_000 });
    await checkCanvas(page);
    // The example's loop has shown itself, and would now only slow the rest down.
    await page.evaluate('window.requestAnimationFrame = () => 0');
    const summary = await checkShadows(page);
    await checkLoader(page, requested);
    assert.deepEqual(problems, []);
    return summary;
  } catch (cause) {
    throw new Error([cause.message, ...problems].join('\n'), { cause });
  } finally {
    await page.close();
  }
}
