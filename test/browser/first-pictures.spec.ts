// What somebody sees first, in each browser.
import { PNG } from 'pngjs';
import {
  BOTH_BROWSERS,
  expect,
  FIREFOX_ONLY,
  modelUrl,
  needsModels,
  pageModule,
  test,
} from '../support/fixtures.ts';
import type * as Game from './demo.page.ts';
import type * as Page from './first-pictures.page.ts';

// In Chromium, the test of the built site shows the same.
test("the demo's first picture reaches the screen", FIREFOX_ONLY, async ({ page }) => {
  await page.setViewportSize({ width: 240, height: 160 });
  await page.goto('/');
  await pageModule<typeof Game>(page, 'demo.page.ts').afterFrames(2);
  const path = test.info().outputPath('demo.png');
  const { data } = PNG.sync.read(
    await page.screenshot({ path, style: 'body > :not(canvas) { opacity: 0 }' }),
  );
  const reds = data.filter((_, i) => i % 4 === 0);
  const shareOf = (is: (red: number) => boolean) => reds.filter(is).length / reds.length;
  const [dark, bright] = [shareOf((red) => red < 30), shareOf((red) => red > 80)];
  console.log(JSON.stringify({ dark, bright, shades: new Set(reds).size }));
  expect(Math.min(dark, bright)).toBeGreaterThan(0.02);
  expect(new Set(reds).size).toBeGreaterThan(100);
});

test('dungeon.glb draws in stereo', BOTH_BROWSERS, async ({ sharedPage }) => {
  needsModels();
  const found = await pageModule<typeof Page>(sharedPage, 'first-pictures.page.ts').drawInStereo(
    modelUrl('dungeon.glb'),
  );
  console.log(JSON.stringify(found));
  const [left, right] = found.eyes;
  expect(found.techniques).toContain('volume');
  expect(left.lit).toBeGreaterThan(0.2);
  expect(left.shadowed).toBeGreaterThan(0.05);
  expect(right.lit / left.lit).toBeCloseTo(1, 1);
  expect(right.shadowed / left.shadowed).toBeCloseTo(1, 1);
  expect(found.unlike, 'each eye has a view of its own').toBeGreaterThan(0.02);
  expect(found.unlike, 'of the same scene').toBeLessThan(0.3);
});
