import { writeFileSync } from 'node:fs';
import { expect, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { expectWrongPerMillion } from '../support/verdicts.ts';
import type * as Page from './three.page.ts';

const adapter = (page) => pageModule<typeof Page>(page, 'three.page.ts');

test('a three.js scene has exact shadows, before and after each edit', async ({ sharedPage }) => {
  expectWrongPerMillion(await adapter(sharedPage).judgeEdits(), 30);
});

test('so does one with a real character', async ({ sharedPage }) => {
  needsModels();
  expectWrongPerMillion(await adapter(sharedPage).judgeEdits(modelUrl('Rogue_Hooded.glb'), 'Running_A'), 30);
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

test('the demo page draws its three.js scene with shadow volumes', async ({ page }) => {
  await page.goto('/three.html?pixelRatio=0.25');
  const stats = () =>
    page.evaluate(`import('/from-three.ts').then(async ({ demo }) => (await demo).renderer.stats)`);
  await expect.poll(async () => (await stats()).frames).toBeGreaterThan(1);
  expect((await stats()).lights.map(({ technique }) => technique)).toEqual(['volume', 'volume']);
  await expect(page.locator('#problem')).toBeEmpty();
  if (process.env.GLOAM_DEBUG) await page.screenshot({ path: test.info().outputPath('page.png') });
});
