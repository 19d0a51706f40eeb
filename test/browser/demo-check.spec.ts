// The check page must pass a sound device, and fail a broken one.
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Emulator from '../support/xr-emulator.ts';
import type * as Check from './demo-check.page.ts';

const button = (page, name: string) => page.getByRole('button', { name });

async function savedReport(page) {
  await expect(button(page, 'Save JSON')).toBeEnabled({ timeout: 200_000 });
  // Firefox tells Playwright of no downloads, so the file is taken on its way there.
  await page.evaluate(() => {
    HTMLAnchorElement.prototype.click = function () {
      globalThis.saved = fetch(this.href).then((response) => response.json());
    };
  });
  await button(page, 'Save JSON').click();
  return page.evaluate('saved');
}

function expectTimes({ timings }) {
  expect(timings.map(({ volumeLights, frameMs }) => [volumeLights, frameMs > 0])).toEqual([
    [1, true],
    [2, true],
  ]);
}

test(
  'passes on the canvas and in an emulated headset, and sends nothing',
  BOTH_BROWSERS,
  async ({ page, serverUrl, browserName }) => {
    if (browserName === 'chromium') needsThoroughRun();
    const sent: string[] = [];
    page.context().on('request', (request) => {
      const isLocal = request.url().includes(serverUrl) || request.url().startsWith('data:');
      if (request.method() !== 'GET' || !isLocal) sent.push(request.url());
    });
    await page.goto('/check.html');
    const report = await savedReport(page);
    if (process.env.GLOAM_DEBUG) console.table(report.scenes, ['name', 'wrongPerMillion', 'fault']);
    expect(report.scenes.filter(({ fault }) => fault).map(({ name, fault }) => `${name}: ${fault}`)).toEqual(
      [],
    );
    expect(report).toMatchObject({ verdict: 'pass', errors: [], session: { outcome: 'not tried' } });
    await expect(page.getByRole('status')).toContainText('PASS: 17 of 17');
    await expect(page.locator('#details')).toContainText(`Adapter: ${report.gpu.vendor}`);
    expectTimes(report.canvas);
    expect(sent).toEqual([]);
    // The emulator needs WebGL, which a headless Firefox lacks.
    if (browserName === 'firefox') return;

    await pageModule<typeof Emulator>(page, '../support/xr-emulator.ts').installEmulator();
    const headset = pageModule<typeof Check>(page, 'demo-check.page.ts');
    await button(page, 'Enter VR').click();
    await expect(page.locator('#details')).toContainText('Session: pass');
    for (const pixels of await headset.pixelsOfPassInEachEye()) expect(pixels).toBeGreaterThan(10);
    await headset.pullTrigger();
    await expect(button(page, 'Enter VR')).toBeVisible();
    const { verdict, session } = await savedReport(page);
    expect({ verdict, ...session }).toMatchObject({
      verdict: 'pass',
      outcome: 'pass',
      presenter: 'webgl-layer',
    });
    expectTimes(session);
    expect(sent).toEqual([]);
  },
);

function dropStencilOperations() {
  const { createRenderPipelineAsync: create } = GPUDevice.prototype;
  GPUDevice.prototype.createRenderPipelineAsync = function ({ depthStencil, ...rest }) {
    return create.call(this, {
      ...rest,
      depthStencil: depthStencil && { ...depthStencil, stencilWriteMask: 0 },
    });
  };
}

test('fails when stencil operations are dropped', async ({ page }) => {
  needsThoroughRun();
  await page.addInitScript(dropStencilOperations);
  await page.goto('/check.html');
  const { verdict, scenes, errors } = await savedReport(page);
  // The picture alone has given it away.
  expect({ verdict, errors }).toEqual({ verdict: 'fail', errors: [] });
  expect(scenes[0].fault).not.toBeNull();
  expect(scenes[0].wrongPerMillion).toBeGreaterThan(50_000);
  await expect(page.getByRole('status')).toContainText('FAIL');
  await page.goto('/blank.html');
});
