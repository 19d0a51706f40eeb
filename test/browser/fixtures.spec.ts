import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './fixtures.page.ts';

test(
  'the fixtures see validation errors, console errors and exceptions',
  BOTH_BROWSERS,
  async ({ blankPage, problems }) => {
    const page = pageModule<typeof Page>(blankPage, 'fixtures.page.ts');
    await page.misuseDevice();
    await page.throwLater();
    await problems.settle();
    const seen = problems.takeUnexpected().join('\n');
    expect(seen).toContain('WebGPU: ');
    expect(seen).toContain('logged on purpose');
    expect(seen).toContain('thrown on purpose');
    expect(seen).toContain('rejected on purpose');
  },
);
