import { BOTH_BROWSERS, test } from './fixtures.ts';

/** Marks a slow test that every run makes in Chromium, and the thorough one in Firefox too. */
export const FIREFOX_WHEN_THOROUGH = process.env.GLOAM_THOROUGH ? BOTH_BROWSERS : {};

/** Call at the top of a test that costs more time than every run can spare. */
export function needsThoroughRun() {
  test.skip(!process.env.GLOAM_THOROUGH, 'Set GLOAM_THOROUGH=1 to run it.');
}
