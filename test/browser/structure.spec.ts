import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './structure.page.ts';

test('techniques load only for a scene that wants them, and a deeply frozen plan still draws', async ({
  sharedPage,
}) => {
  needsThoroughRun();
  const result = await pageModule<typeof Page>(sharedPage, 'structure.page.ts').drawFrozenPlan();
  expect(result).toMatchObject({
    loadedWhenPlain: 0,
    loadedWhenBusy: 4,
    techniques: ['map', 'polar', 'volume'],
  });
  expect(result.objects).toBeGreaterThan(500);
  expect(result.arraysChanged).toBe(false);
  expect(result.levels).toBeGreaterThan(100);
  expect(result.difference).toBeLessThanOrEqual(1);
});
