// Sessions under iwer, and under the polyfill.
import { devices } from '@playwright/test';
import { PNG } from 'pngjs';
import { Euler, Quaternion } from 'three';
import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as App from './xr.page.ts';

const pose = (position: number[], pitch: number, yaw: number) => ({
  position,
  rotation: new Quaternion().setFromEuler(new Euler(pitch, yaw, 0, 'YXZ')).toArray(),
});

async function enter(page, app) {
  await page.getByRole('button', { name: 'Enter VR' }).click();
  await expect.poll(async () => (await app.state()).presenter).toBe('webgl-layer');
}

test('each eye sees exact shadows from a torch in the hand, as head and hand move', async ({ blankPage }) => {
  needsThoroughRun();
  const app = pageModule<typeof App>(blankPage, 'xr.page.ts');
  const requests: string[] = [];
  blankPage.on('request', (request) => requests.push(request.url()));
  await app.setUp();

  await test.step('without a headset the page says so, and goes on drawing', async () => {
    await blankPage.getByRole('button', { name: 'Enter VR' }).click();
    await expect.poll(async () => (await app.state()).messages).toEqual(['xr-unavailable']);
    const { frames } = await app.state();
    await expect.poll(async () => (await app.state()).frames).toBeGreaterThan(frames);
  });

  await app.installEmulator();
  const reports = [];
  for (const [head, hand] of [
    [pose([0.5, 1.7, 2.6], -0.3, 0.1), pose([1.2, 1.9, 2.2], -0.4, 0.4)],
    [pose([-1.2, 1.4, 2], -0.2, -0.5), pose([-1.8, 2.1, 1.7], -0.5, -0.7)],
  ]) {
    await enter(blankPage, app);
    await app.moveTo('head', head);
    await app.moveTo('right', hand);
    reports.push(await app.judgeLayer(`head and hand ${reports.length}`, head, hand));
    const moved = { ...hand, position: [0, 2.4, 2.4] };
    await app.moveTo('right', moved);
    reports.push(await app.judgeLayer(`hand alone ${reports.length}`, head, moved));
    if (reports.length > 2) {
      expect(await app.useControllerThenFingers()).toMatchObject([
        { kinds: 'controller,controller', presses: 1, thumbstick: [0.5, -1] },
        { kinds: 'hand,hand', presses: 2, thumbstick: [0, 0] },
      ]);
    }
    await app.exit();
    await expect.poll(() => app.state()).toMatchObject({ presenter: 'canvas', kinds: '' });
  }
  expectWrongPerMillion(reports, 30);
  expect(requests.filter((url) => url.includes('webxr-polyfill'))).toEqual([]);
});

test.describe('on a phone without WebXR', () => {
  const { userAgent, isMobile, hasTouch } = devices['Pixel 7'];
  test.use({ userAgent, isMobile, hasTouch, viewport: { width: 560, height: 280 }, deviceScaleFactor: 1 });

  test('the polyfill shows Cardboard stereo', async ({ blankPage, serverUrl, problems }) => {
    needsThoroughRun();
    // The polyfill's own complaints about a phone that is not really one.
    problems.allow(/^Sensor could not be read|^screen.orientation.lock/);
    const foreign: string[] = [];
    await blankPage.route(
      (url) => url.origin !== new URL(serverUrl).origin,
      (route) => {
        foreign.push(route.request().url());
        return route.abort();
      },
    );
    await blankPage.evaluate('delete Navigator.prototype.xr');
    await blankPage.evaluate(() => {
      for (const name of Object.getOwnPropertyNames(globalThis))
        if (name.startsWith('XR')) delete globalThis[name];
      for (const gl of [WebGLRenderingContext, WebGL2RenderingContext]) delete gl.prototype.makeXRCompatible;
    });
    const app = pageModule<typeof App>(blankPage, 'xr.page.ts');
    expect(await app.setUp()).toBe(true);
    await app.showWholeRoom();
    await enter(blankPage, app);
    await expect.poll(async () => (await app.state()).frames).toBeGreaterThan(5);
    expect(await app.cardboardEyes()).toEqual([
      ['left', true],
      ['right', true],
    ]);

    // Once its instructions have gone: a picture behind each lens, and the black of lens correction between them.
    await expect(async () => {
      const { width, height, data } = PNG.sync.read(
        await blankPage.screenshot({ path: test.info().outputPath('cardboard.png') }),
      );
      const blue = (u: number, v: number) =>
        data[(Math.floor(v * height) * width + Math.floor(u * width)) * 4 + 2];
      expect(Math.min(blue(0.2, 0.3), blue(0.8, 0.3))).toBeGreaterThan(30);
      expect(blue(0.46, 0.5) + blue(0.54, 0.5)).toBe(0);
    }).toPass({ intervals: [500] });

    await app.exit();
    expect((await app.state()).presenter).toBe('canvas');
    expect(foreign).toEqual([]);
  });
});
