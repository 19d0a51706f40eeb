// What a page does with input that comes before it is ready.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../tools/paths.ts';
import { expect, keepToGeneralShaders, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Files from './demo-files.page.ts';

const PAGES = readdirSync(join(ROOT, 'xr-demos')).filter((name) => name.endsWith('.html'));
const CONTROLS = 'button, input[type=range]';

/** Keeps a page loading until `letLoad` is called. */
function holdTheGpu() {
  const held = new Promise((resolve) => Object.assign(globalThis, { letLoad: resolve }));
  const { requestAdapter } = GPU.prototype;
  GPU.prototype.requestAdapter = async function (options) {
    globalThis.isLoading = true;
    await held;
    return requestAdapter.call(this, options);
  };
}

async function expectNothingReady(page, name: string) {
  expect(await page.locator(CONTROLS).count(), name).toBeGreaterThan(0);
  expect(await page.locator(`:is(${CONTROLS}):enabled`).allTextContents(), name).toEqual([]);
}

test.describe('before its script has come', () => {
  test.use({ javaScriptEnabled: false });

  test('no page has a control that looks ready', async ({ page }) => {
    needsThoroughRun();
    for (const name of PAGES) {
      await page.goto(`/${name}`);
      await expectNothingReady(page, name);
    }
  });
});

test('nor has any while it loads, and the first click and an early drop both count', async ({ page }) => {
  needsThoroughRun();
  await page.addInitScript(holdTheGpu);
  await keepToGeneralShaders(page);
  for (const name of [...PAGES.filter((each) => each !== 'viewer.html'), 'viewer.html']) {
    await page.goto(`/${name}?pixelRatio=0.125`);
    await page.waitForFunction('globalThis.isLoading');
    await expectNothingReady(page, name);
  }

  await pageModule<typeof Files>(page, 'demo-files.page.ts').dropModel('early bird');
  await page.evaluate(() => {
    navigator.xr.requestSession = () => {
      globalThis.wasAskedForVR = true;
      return Promise.reject(new DOMException('No.', 'SecurityError'));
    };
    letLoad();
  });
  // This waits for the button to be enabled, and clicks it once.
  await page.getByRole('button', { name: 'Enter VR' }).click();
  await page.waitForFunction('globalThis.wasAskedForVR');
  await expect(page.getByRole('table', { name: 'Costliest casters' })).toContainText('early bird');
});
