import { writeFileSync } from 'node:fs';
import { expect, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import { expectExact } from '../support/verdicts.ts';
import type * as Emulator from '../support/xr-emulator.ts';
import type * as Page from './three.page.ts';

const adapter = (page) => pageModule<typeof Page>(page, 'three.page.ts');

test('a three.js scene has exact shadows, before and after each edit', async ({ sharedPage }) => {
  expectExact(await adapter(sharedPage).judgeEdits());
});

test('so does one with a real character', async ({ sharedPage }) => {
  needsModels();
  expectExact(await adapter(sharedPage).judgeEdits(modelUrl('Rogue_Hooded.glb'), 'Running_A'));
});

test("the lit picture is close to three.js's own", async ({ sharedPage }) => {
  const { pictures, warnings, meanDifference, shareOver24 } = await adapter(sharedPage).compareLit();
  for (const [name, png] of Object.entries(pictures)) {
    writeFileSync(test.info().outputPath(`${name}.png`), png, 'base64');
  }
  console.log(
    `Mean difference ${meanDifference.toFixed(2)} of 255; ${(shareOver24 * 100).toFixed(2)}% over 24.`,
  );
  expect(warnings).toEqual([]);
  expect(meanDifference).toBeLessThan(3);
  // Much less than a quarter of one tile.
  expect(shareOver24).toBeLessThan(0.001);
});

test('so are sprites, lines, glows, HUDs, decals and a panorama', async ({ sharedPage }) => {
  const { pictures, warnings, meanDifference, shareOver24 } = await adapter(sharedPage).compareOverlays();
  for (const [name, png] of Object.entries(pictures)) {
    writeFileSync(test.info().outputPath(`${name}.png`), png, 'base64');
  }
  expect(warnings).toEqual([]);
  expect(meanDifference).toBeLessThan(3);
  // The smallest thing, the line, has 60 of the 4,096 pixels.
  expect(shareOver24 * 4096).toBeLessThan(30);
});

test("a video texture shows each of the video's frames", async ({ sharedPage }) => {
  for (const color of [
    [255, 0, 0],
    [0, 0, 255],
  ]) {
    await expect.poll(() => adapter(sharedPage).showInVideo(color)).toBeLessThan(16);
  }
});

test("the demo page has volumes, and in a session three.js's camera and torch follow the player", async ({
  page,
}) => {
  needsThoroughRun();
  await page.setViewportSize({ width: 320, height: 160 });
  await page.goto('/three.html?pixelRatio=0.25');
  const emulator = pageModule<typeof Emulator>(page, '../support/xr-emulator.ts');
  const state = () =>
    page.evaluate(`import('/from-three.ts').then(async ({ demo }) => {
      const { renderer, scene, torch } = await demo;
      const placeOf = ({ matrixWorld }) => matrixWorld.elements.slice(12, 15).map((x) => Math.round(x * 100) / 100 + 0);
      const techniques = renderer.stats.lights.map(({ technique }) => technique);
      return { techniques, head: placeOf(scene.threeCamera), torch: placeOf(torch) };
    })`);
  const onThePage = { techniques: ['volume', 'volume'], head: [0, 3.2, 5.5] };
  await expect.poll(state).toMatchObject(onThePage);

  await emulator.installEmulator();
  await emulator.moveTo('head', { position: [0.5, 1.7, -1] });
  await emulator.moveTo('right', { position: [0.8, 1.2, -1.5] });
  await page.getByRole('button', { name: 'Enter VR' }).click();
  // The page stands the rig four metres back.
  await expect.poll(state).toMatchObject({ head: [0.5, 1.7, 3], torch: [0.8, 1.2, 2.5] });

  await page.getByRole('button', { name: 'Exit VR' }).dispatchEvent('click');
  await expect.poll(state).toMatchObject(onThePage);
  await expect(page.locator('#problem')).toBeEmpty();
});
