// The main page, played as people play it.
import { availableParallelism } from 'node:os';
import { Euler, Quaternion } from 'three';
import { expect, keepToGeneralShaders, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as Emulator from '../support/xr-emulator.ts';
import type * as Game from './demo.page.ts';
import type * as Files from './demo-files.page.ts';

const ARRIVED_METRES = 0.3;
/** This judges poses and eyes, among bars a pixel wide. The exactness specs hold the renderer's own limit. */
const WRONG_PER_MILLION = 1000;
const RUN_METRES_PER_SECOND = 4;

const button = (page, name: string) => page.getByRole('button', { name, exact: true });
const pose = (position: number[], pitch: number, yaw: number) => ({
  position,
  rotation: new Quaternion().setFromEuler(new Euler(pitch, yaw, 0, 'YXZ')).toArray(),
});
const apart = (a: number[], b: number[]) => Math.hypot(a[0] - b[0], a[2] - b[2]);

async function open(page, query: string) {
  await keepToGeneralShaders(page);
  await page.goto(`/?${query}`);
  const game = pageModule<typeof Game>(page, 'demo.page.ts');
  await game.afterFrames(1);
  return game;
}

/** Heads for each point of the route in turn. Being caught means walking that room again, and a wall going back a point. */
async function playThrough(page, game, stride) {
  const route = await game.route();
  let state = await game.state();
  const rooms = new Set([state.room]);
  for (let next = 1; !state.escaped; ) {
    const { catches, position } = state;
    state = await stride(route[next].point, state);
    rooms.add(state.room);
    if (state.catches > catches) next = route.findIndex(({ room }) => room === state.room);
    else if (apart(state.position, route[next].point) < ARRIVED_METRES) next++;
    else if (apart(state.position, position) < 0.01) next = Math.max(next - 1, 0);
  }
  expect([...rooms]).toEqual(['cells', 'corridor', 'crypt', 'yard']);
  expect(state.hasKey).toBe(true);
  await expect(page.getByRole('status')).toContainText('You escaped');
  await expect(button(page, 'Play again')).toBeVisible();
}

async function playByKeyboard(page, game) {
  await test.step('the creature stands in the light, and moves when the lantern fails', async () => {
    expect((await game.afterFrames(8)).creatureMetres).toBe(0);
    await page.keyboard.press('KeyF');
    await page.keyboard.down('KeyW');
    await expect.poll(async () => (await game.state()).position[2], { intervals: [30] }).toBeLessThan(-3.6);
    await page.keyboard.up('KeyW');
    await expect
      .poll(async () => (await game.state()).creatureMetres, { intervals: [50] })
      .toBeGreaterThan(0);
    await page.keyboard.press('KeyF');
  });

  await page.keyboard.down('Shift');
  await playThrough(page, game, async (goal, { position, yaw }) => {
    const [x, z] = [goal[0] - position[0], goal[2] - position[2]];
    const legs = [
      { metres: x * Math.cos(yaw) - z * Math.sin(yaw), keys: ['KeyD', 'KeyA'] },
      { metres: -x * Math.sin(yaw) - z * Math.cos(yaw), keys: ['KeyW', 'KeyS'] },
    ].filter(({ metres }) => Math.abs(metres) > ARRIVED_METRES / 2);
    const share = Math.min(2 / Math.hypot(x, z), 1);
    for (const { metres, keys } of legs) {
      const delay = (1000 * share * Math.abs(metres)) / RUN_METRES_PER_SECOND;
      await page.keyboard.press(keys[Number(metres < 0)], { delay });
    }
    return game.afterFrames(1);
  });
  await page.keyboard.up('Shift');
}

test('in VR the governor gives way, each eye sees its shadows, and pinches finish the game', async ({
  page,
}) => {
  needsThoroughRun();
  // More cores get more pixels, so that no machine's software GPU can keep up.
  const width = Math.round(100 * Math.sqrt(availableParallelism()));
  await page.setViewportSize({ width, height: Math.round(width / 1.5) });
  const game = await open(page, 'pixelRatio=0.125');
  const headset = pageModule<typeof Emulator>(page, '../support/xr-emulator.ts');
  await headset.installEmulator();
  const expectState = (state) => expect.poll(() => game.state(), { intervals: [50] }).toMatchObject(state);
  const inHeadset = { presenter: 'webgl-layer', flashlightIn: 'right ray' };
  /** The emulator's layer is as large as the window was at the start of the session, and covers the buttons. */
  const enterAgain = async (size: { width: number; height: number }) => {
    await button(page, 'Exit VR').dispatchEvent('click');
    await expectState({ presenter: 'canvas', flashlightIn: 'camera' });
    await page.setViewportSize(size);
    await button(page, 'Enter VR').dispatchEvent('click');
    await expectState(inHeadset);
  };

  await test.step('the session reaches the lowest rung and 72 Hz', async () => {
    const startMs = Date.now();
    await button(page, 'Enter VR').dispatchEvent('click');
    await expectState({ ...inHeadset, rung: 'scale-50', lowestRung: 'scale-50' });
    await expect.poll(() => headset.sessionState()).toEqual({ frameRate: 72 });
    console.log(`72 Hz after ${Date.now() - startMs} ms`);
  });

  await page.getByLabel('governor').selectOption({ label: 'off' }, { force: true });
  await enterAgain({ width: 300, height: 160 });

  await test.step('head and hand move, and both eyes agree with ray casting', async () => {
    await game.showMask(true);
    const reports = [];
    for (const [head, hand] of [
      [pose([0.7, 1.6, -0.9], -0.35, -1.4), pose([0.8, 1.3, -0.6], -0.3, -1.3)],
      [pose([-0.6, 1.2, -1.7], -0.4, 0.6), pose([-0.2, 1.1, -2], -0.35, 0.85)],
    ]) {
      await headset.moveTo('head', head);
      await headset.moveTo('right', hand);
      const { report, withEyesExchanged } = await game.judgeLayer(`pose ${reports.length}`);
      expect(withEyesExchanged).toBeGreaterThan(10 * WRONG_PER_MILLION);
      reports.push(report);
    }
    expectWrongPerMillion(reports, WRONG_PER_MILLION);
    await game.showMask(false);
  });

  await enterAgain({ width: 64, height: 32 });
  // The layer stays that small. Chromium would give so small a window one frame a second.
  await page.setViewportSize({ width: 300, height: 160 });

  await test.step('controllers walk, turn, change hands and sit', async () => {
    const before = await game.state();
    const walking = await game.setControl('left', 'thumbstick', [0, -1]);
    await game.setControl('left', 'thumbstick', [0, 0]);
    expect(apart(walking.position, before.position)).toBeGreaterThan(0);
    expect([before.vignette, walking.vignette]).toEqual([false, true]);
    await game.setControl('right', 'thumbstick', [1, 0]);
    const turned = await game.setControl('right', 'thumbstick', [0, 0]);
    expect(turned.yaw - before.yaw).toBeCloseTo(-Math.PI / 6);
    expect((await game.setControl('left', 'squeeze', 1)).flashlightIn).toBe('left ray');
    expect((await game.setControl('right', 'a-button', 1)).rigY - before.rigY).toBeCloseTo(0.45);
    await expect(page).toHaveURL(/hand=left&seated=1/);
    await game.setControl('right', 'a-button', 0);
    await game.setControl('right', 'a-button', 1);
  });

  await game.putDownControllers();
  await playThrough(page, game, (goal) => game.pinchTowards(goal));
});

// One visit serves for all of it, since a software GPU takes seconds to compile a page's shaders.
test.describe('the desktop preview', () => {
  test.use({ hasTouch: true, deviceScaleFactor: 0.125, viewport: { width: 640, height: 400 } });

  test('is played to its ending by keyboard, has its switches, and outlives bad input', async ({ page }) => {
    needsThoroughRun();
    const game = await open(page, 'view=x');
    const files = pageModule<typeof Files>(page, 'demo-files.page.ts');
    const problem = page.getByRole('alert');
    await expect(problem).toContainText('The address sets view to "x"');

    await test.step('size follows the window and the pixel ratio', async () => {
      expect((await game.state()).pixels).toEqual([80, 50]);
      await page.setViewportSize({ width: 720, height: 400 });
      await expect.poll(async () => (await game.state()).pixels).toEqual([90, 50]);
    });

    await playByKeyboard(page, game);

    await test.step('thumbs walk and look, and so does a locked mouse', async () => {
      const before = await game.state();
      const touch = await page.context().newCDPSession(page);
      const thumbs = (type, ...points) =>
        touch.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: points.map(([x, y], id) => ({ x, y, id })),
        });
      await thumbs('touchStart', [100, 200], [500, 200]);
      await thumbs('touchMove', [100, 260], [560, 200]);
      const touched = await game.afterFrames(2);
      await thumbs('touchEnd');
      expect(touched.position[2]).toBeGreaterThan(before.position[2]);
      expect(touched.yaw - before.yaw).toBeCloseTo(-0.3);

      await page.mouse.click(300, 200);
      await page.waitForFunction('document.pointerLockElement');
      await page.mouse.move(250, 200);
      await expect.poll(async () => (await game.state()).yaw).not.toBe(touched.yaw);
      await page.evaluate('document.exitPointerLock()');
    });

    await test.step('switches work, and are kept in the URL', async () => {
      await button(page, 'Stereo').click();
      await button(page, 'Stats').click();
      await expect(page.locator('#meters canvas').first()).toBeVisible();
      await button(page, 'Settings').click();
      await page.getByRole('combobox', { name: 'view' }).selectOption({ label: 'volumes' });
      expect((await game.state()).rung).toBe('full');
      await page.getByRole('combobox', { name: 'governor' }).selectOption({ label: 'on' });
      await expect(page).toHaveURL(/\?stereo=1&stats=1&view=volumes&governor=1$/);
      expect(await game.state()).toMatchObject({ view: 'volumes', stereo: true, governor: true });
      await page.getByRole('combobox', { name: 'governor' }).selectOption({ label: 'off' });
      expect(await game.state()).toMatchObject({ governor: false, rung: 'full' });
    });

    await test.step('a refused session and a file that is not glTF each get a sentence', async () => {
      await page.evaluate(() => {
        navigator.xr.requestSession = () => Promise.reject(new DOMException('No.', 'SecurityError'));
      });
      await button(page, 'Enter VR').click();
      await expect(problem).toContainText(/refused a VR session.*Allow VR/);
      await files.dropText('notes.txt', 'Not a model.');
      await expect(problem).toContainText('Cannot load "notes.txt"');
      expect((await game.afterFrames(2)).shown).toContain('cells');
    });

    await test.step('a dropped model replaces the level', async () => {
      await files.dropModel('crate');
      await expect.poll(async () => (await game.state()).shown).toHaveLength(1);
      await expect(problem).toBeHidden();
      expect((await game.afterFrames(2)).triangles).toBe(14);
    });
  });
});
