import { test } from './fixtures.ts';

/** Call at the top of a test that costs more time than every run can spare. */
export function needsThoroughRun() {
  test.skip(!process.env.GLOAM_THOROUGH, 'Set GLOAM_THOROUGH=1 to run it.');
}
