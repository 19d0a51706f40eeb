import { defineConfig } from '@playwright/test';
import { launchOptions } from './tools/browser.ts';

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
  // Always software, so that every machine judges the same pixels.
  use: { launchOptions: launchOptions('software'), viewport: { width: 480, height: 320 } },
});
