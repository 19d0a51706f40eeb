// The other pages, the built site, and the level's frame budget.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { parseBudget } from '../../tools/budget/limits.ts';
import { ROOT } from '../../tools/paths.ts';
import { runTask } from '../support/commands.ts';
import { expect, keepToGeneralShaders, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Files from './demo-files.page.ts';

const filesIn = (page) => pageModule<typeof Files>(page, 'demo-files.page.ts');

/** The shares of a canvas that are dark and that are bright, with nothing else on the page shown. */
async function tonesOf(page, selector = 'canvas') {
  const style = `body > :not(${selector}) { opacity: 0 }`;
  const { data } = PNG.sync.read(await page.screenshot({ style }));
  const reds = data.filter((_, i) => i % 4 === 0);
  const share = (is) => reds.filter(is).length / reds.length;
  return { dark: share((red) => red < 50), bright: share((red) => red > 100) };
}

const expectLightAndShadow = (page, selector?) =>
  expect.poll(async () => Math.min(...Object.values(await tonesOf(page, selector)))).toBeGreaterThan(0.04);

test('the tour keeps within perf/budgets/demo-quest.json, in one pass with two volume lights', async ({
  sharedPage,
}) => {
  needsThoroughRun();
  const budget = parseBudget(readFileSync(join(ROOT, 'perf/budgets/demo-quest.json'), 'utf8'));
  const frames = await filesIn(sharedPage).flyTour(budget);
  if (process.env.GLOAM_DEBUG) console.table(frames);
  for (const frame of frames) {
    expect(frame.hasMaskPass, `a stored mask at stop ${frame.stop}`).toBe(false);
    for (const [count, limit] of Object.entries({ ...budget.limits, volumeLights: 2 })) {
      expect(frame[count], `${count} at stop ${frame.stop}`).toBeLessThanOrEqual(limit);
    }
  }
  // A frame that draws no shadows would keep any budget.
  expect(Math.min(...frames.slice(2).map(({ volumeTriangles }) => volumeTriangles))).toBeGreaterThan(1000);
});

test('the viewer reports on a dropped model, and keeps it when the next is broken', async ({ page }) => {
  needsThoroughRun();
  await page.setViewportSize({ width: 960, height: 540 });
  await keepToGeneralShaders(page);
  await page.goto('/viewer.html?pixelRatio=0.125');
  const files = filesIn(page);
  const casters = page.getByRole('table', { name: 'Costliest casters' });
  await expect(casters).toContainText('statue');

  const markup = '<img src=x onerror=alert(1)>';
  await files.dropModel(markup);
  await expect(casters.getByRole('row').nth(1).getByRole('cell')).toHaveText([markup, '1', '12', '0']);
  await expect(casters.getByRole('row').nth(2).getByRole('cell')).toHaveText(['sheet', '1', '2', '4']);
  await expect(page.getByRole('table', { name: 'Frame' })).toContainText('shade pass');

  await files.dropModel('other', { truncated: true });
  await expect(page.getByRole('alert')).toContainText('Cannot load "model.glb"');
  await page
    .locator('#files')
    .setInputFiles({ name: `${markup}.gltf`, mimeType: '', buffer: Buffer.from('{') });
  await expect(page.getByRole('alert')).toContainText(markup);
  await expect(page.locator('img')).toHaveCount(0);
  await expect(casters).toContainText(markup);

  const drag = async (x: number, y: number) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 60, y + 20);
    await page.mouse.up();
    return files.viewerState();
  };
  const before = await files.viewerState();
  const dragged = await drag(before.lampAt.x, before.lampAt.y);
  expect(dragged.lampAt.x - before.lampAt.x).toBeCloseTo(60, 0);
  expect(dragged.eye).toEqual(before.eye);
  const orbited = await drag(700, 400);
  expect(orbited.lamp).toEqual(dragged.lamp);
  expect(orbited.eye).not.toEqual(before.eye);
  await expect.poll(async () => (await files.viewerState()).frames).toBeGreaterThan(before.frames);
});

test('compare draws both techniques, with their costs', async ({ page }) => {
  needsThoroughRun();
  await keepToGeneralShaders(page);
  await page.goto('/compare.html?pixelRatio=0.25&mapSize=256&paused=1');
  for (const name of ['Volumes', 'Shadow maps']) {
    await expect(page.getByRole('table', { name })).toContainText(/Median frame, ms\d/);
  }
  await page.getByRole('slider').press('End');
  await expect(page).toHaveURL(/split=100/);
  await expectLightAndShadow(page, '#left-view');
  await expectLightAndShadow(page, '#view');
});

test('budget flies each technique and saves JSON', async ({ page }) => {
  needsThoroughRun();
  await keepToGeneralShaders(page);
  await page.goto('/budget.html?pixelRatio=0.125&frames=5');
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save JSON' }).click();
  const { results, pixels } = JSON.parse(readFileSync(await (await download).path(), 'utf8'));
  expect(pixels).toEqual([60, 40]);
  expect(results.map(({ shadows }) => shadows)).toEqual(['auto', 'volume', 'map', 'off']);
  for (const { frames, p50Ms, p99Ms, missedFrames, passes } of results) {
    expect(frames).toBe(5);
    expect(p50Ms).toBeGreaterThan(0);
    expect(p99Ms).toBeGreaterThanOrEqual(p50Ms);
    expect(Object.keys(missedFrames)).toEqual(['72', '90', '120']);
    expect(passes.shade.p50Ms).toBeGreaterThan(0);
  }
  await expect(page.getByRole('table', { name: 'Missed frames' }).getByRole('row')).toHaveCount(5);
});

test.describe('at a small size', () => {
  test.use({ deviceScaleFactor: 0.25 });

  test('the minimal example draws light and shadow', async ({ page }) => {
    needsThoroughRun();
    await page.goto('/minimal.html');
    await expectLightAndShadow(page);
  });

  test('the built site works under a sub-path, in under 1 MB and from one host', async ({
    page,
    serverUrl,
  }) => {
    const site = test.info().outputPath('site');
    expect((await runTask('build', ['--outDir', site])).status).toBe(0);
    const base = `${serverUrl}/any/sub/path/`;
    const strays: string[] = [];
    let gzippedBytes = 0;
    await page.route('**', (route) => {
      const url = route.request().url();
      if (!url.startsWith(base)) {
        strays.push(url);
        return route.abort();
      }
      const path = join(site, url.slice(base.length) || 'index.html');
      gzippedBytes += gzipSync(readFileSync(path)).length;
      return route.fulfill({ path });
    });
    await page.goto(base);
    await expectLightAndShadow(page);
    console.log(`First picture: ${Math.round(gzippedBytes / 1000)} kB gzipped`);
    expect(gzippedBytes).toBeLessThan(1e6);

    // The check page has a worker of its own to find.
    if (process.env.GLOAM_THOROUGH) {
      await page.getByRole('link', { name: 'check' }).click();
      await expect(page.getByRole('figure').first()).toContainText('Pass.');
    }

    // Without WebGPU, every page says so and what to do.
    await page.addInitScript('delete Navigator.prototype.gpu');
    for (const name of ['viewer', 'compare', 'budget', 'check', 'Gloam']) {
      await page.getByRole('link', { name, exact: true }).click();
      await expect(page.getByRole('alert')).toContainText('WebGPU');
      await expect(page.getByRole('progressbar')).toBeHidden();
    }
    expect(strays).toEqual([]);
  });
});
