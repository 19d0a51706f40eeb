// What must hold of the README's example in a browser, however it was installed and served.
import assert from 'node:assert/strict';
import type { Browser, Page } from '@playwright/test';
import { Geometry, Mesh, PointLight, Scene } from 'gloam';
import { PNG } from 'pngjs';
import basisWasm from '../../src/generated/basis.wasm.ts';
import dracoWasm from '../../src/generated/draco.wasm.ts';
import { gltf } from '../support/gltf-builder.ts';
import { compress, ktx2, png, quadrants } from '../support/gltf-encoders.ts';
import { Judge, VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { wrongPerMillion } from '../support/tally.ts';
import { stereoViews } from '../support/views.ts';

const EYE_PIXELS = 256;
const MOST_WRONG_PER_MILLION = 30;

/** How the loader is expected to run. */
type Thread = 'file' | 'packed' | 'main';

/** The same unlit quad each time, with a colour to each quarter. */
async function sampleFiles(): Promise<Record<string, Uint8Array>> {
  const quad = (image: Uint8Array, extension?: string) =>
    gltf((file) => {
      const pbrMetallicRoughness = { baseColorTexture: { index: file.texture(image, { extension }) } };
      file.show(file.quad({ pbrMetallicRoughness, extensions: { KHR_materials_unlit: {} } }));
    }).glb();
  const plain = quad(png(16, 16, quadrants(16)));
  return {
    'plain.glb': plain,
    'draco.glb': await compress(plain, 'draco'),
    'meshopt.glb': await compress(plain, 'meshopt'),
    'ktx2.glb': quad(await ktx2(16, quadrants(16), 'etc1s'), 'KHR_texture_basisu'),
  };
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

/** Scripts have hashed or numbered names, so a decoder's WebAssembly is known by a stretch of its text. */
const WASM_MARKS = Object.entries({ draco: dracoWasm, basis: basisWasm }).map(([name, text]) => [
  name,
  text.slice(1000, 1100),
]);

async function checkLoader(page: Page, scripts: Promise<string>[], { thread, isOneFile }: Expected) {
  const downloaded = async () => {
    const texts = await Promise.all(scripts);
    return WASM_MARKS.filter(([, mark]) => texts.some((text) => text.includes(mark))).map(([name]) => name);
  };
  const needed = {
    'plain.glb': [],
    'draco.glb': ['draco'],
    'meshopt.glb': ['draco'],
    'ktx2.glb': ['draco', 'basis'],
  };
  const files = Object.entries(await sampleFiles());
  for (const [name, file] of files) {
    await page.context().route(`**/${name}`, (route) => route.fulfill({ body: Buffer.from(file) }));
    const drawn = await page.evaluate((url) => window.draw(url), name);
    assert.deepEqual(
      drawn,
      { quarters: ['r', 'g', 'b', 'rgb'], warnings: [] },
      `${name}: ${JSON.stringify(drawn)}`,
    );
    if (!isOneFile) assert.deepEqual(await downloaded(), needed[name], `Decoders downloaded after ${name}`);
  }
  const threads = thread === 'main' ? [] : files.map(() => thread);
  assert.deepEqual(await page.evaluate('workersThatRead'), threads, 'The worker that read each file');
}

const WATCH_WORKERS = `
  window.workersThatRead = [];
  window.Worker = class extends Worker {
    constructor(url, options) {
      super(url, options);
      const kind = String(url).startsWith('blob:') ? 'packed' : 'file';
      this.addEventListener('message', ({ data }) => data.kind === 'done' && workersThatRead.push(kind));
    }
  };`;

export interface Expected {
  thread: Thread;
  /** The bundler was not asked to split its output, so nothing can load on need. */
  isOneFile?: boolean;
}

/** Returns a line about the shadows. */
export async function checkPage(browser: Browser, url: string, expected: Expected): Promise<string> {
  const page = await browser.newPage({ viewport: { width: 160, height: 120 } });
  const problems: string[] = [];
  const warnings: string[] = [];
  const requested: string[] = [];
  const scripts: Promise<string>[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => {
    const text = message.text();
    const isProvoked = expected.thread === 'main' && text.includes("worker-src 'none'");
    if (message.type() === 'error' && !isProvoked) problems.push(text);
    if (message.type() === 'warning' && text.includes('glTF worker')) warnings.push(text);
  });
  page.context().on('response', (response) => {
    requested.push(response.url());
    if (!response.ok()) problems.push(`${response.status()} for ${response.url()}`);
    // A worker's own script cannot always be read back from the browser.
    else if (/^http.*\.m?js\b/.test(response.url()))
      scripts.push(fetch(response.url()).then((again) => again.text()));
  });
  try {
    await page.addInitScript(WATCH_WORKERS);
    await page.goto(url);
    await page.waitForFunction('window.mask', null, { timeout: 120_000 });
    await checkCanvas(page);
    // The example's loop has shown itself, and would now only slow the rest down.
    await page.evaluate('window.requestAnimationFrame = () => 0');
    const summary = await checkShadows(page);
    const early = requested.filter((each) =>
      /\/(packed-)?worker(?!-client|-start)|draco|basis|meshopt|polyfill/.test(
        each.slice(each.lastIndexOf('/')),
      ),
    );
    assert.deepEqual(early, [], 'These should load only on need.');
    await checkLoader(page, scripts, expected);
    assert.equal(warnings.length, expected.thread === 'main' ? 1 : 0, 'Warnings that there is no worker');
    assert.deepEqual(problems, []);
    return summary;
  } catch (cause) {
    throw new Error([cause.message, ...problems].join('\n'), { cause });
  } finally {
    await page.close();
  }
}
