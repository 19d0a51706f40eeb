import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './fixtures.page.ts';

test.describe('the fixtures see', BOTH_BROWSERS, () => {
  for (const [title, provoke, texts] of [
    ['validation errors', 'misuseDevice', ['WebGPU: ']],
    ['a pipeline that fails to compile, though that is caught', 'hideFailedPipeline', ['failed on purpose']],
    ['console errors and exceptions', 'throwLater', ['logged on', 'thrown on', 'rejected on']],
  ] as const) {
    test(title, async ({ blankPage, problems }) => {
      await pageModule<typeof Page>(blankPage, 'fixtures.page.ts')[provoke]();
      await problems.settle();
      const seen = problems.takeUnexpected().join('\n');
      for (const text of texts) expect(seen).toContain(text);
    });
  }
});
