import { defineConfig, type Project } from '@playwright/test';
import { chosenBrowser, launchOptions } from './tools/browser.ts';
import { FIREFOX_MISSING, firefoxOptions, hasFirefox } from './tools/firefox.ts';

// Both draw in software, so that every machine judges the same pixels.
const chromium = (): Project => ({
  name: 'chromium',
  grepInvert: /@firefox-only/,
  use: { launchOptions: launchOptions('software') },
});
const firefox = (grep: RegExp): Project => ({
  name: 'firefox',
  grep,
  use: { browserName: 'firefox', launchOptions: firefoxOptions() },
});

/** Firefox runs the tests tagged for it, or every test when GLOAM_BROWSER asks for it alone. */
function projects(): Project[] {
  const chosen = chosenBrowser();
  if (chosen) return [chosen === 'firefox' ? firefox(/./) : chromium()];
  if (process.env.CI || hasFirefox()) return [chromium(), firefox(/@firefox/)];
  // Last, where it will be read. Workers load this file too.
  if (!process.env.TEST_WORKER_INDEX) {
    process.once('exit', () => console.error(`Skipped the tests in Firefox. ${FIREFOX_MISSING}`));
  }
  return [chromium()];
}

export default defineConfig({
  testDir: 'test/browser',
  testMatch: '*.spec.ts',
  // The software GPU takes every core, and one worker lets all the specs share a page and its renderers.
  workers: 1,
  // These are there to end a hang. No test may depend on how fast the machine is.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  reporter: 'list',
  forbidOnly: Boolean(process.env.CI),
  use: { viewport: { width: 480, height: 320 } },
  projects: projects(),
});
