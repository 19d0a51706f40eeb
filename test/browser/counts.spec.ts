import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './counts.page.ts';

for (const [device, setup] of Object.entries({
  'both eyes in one draw': {},
  'no optional features': { features: [] },
})) {
  test(`draws and dispatches do not grow with the scene, nor dispatches with the eyes, with ${device}`, async ({
    sharedPage,
  }) => {
    const page = pageModule<typeof Page>(sharedPage, 'counts.page.ts');
    const few = await page.countFrame(200, 2, setup);
    const many = await page.countFrame(2000, 2, setup);
    const oneEye = await page.countFrame(2000, 1, setup);
    console.log('200 cubes', few.seen, '2,000 cubes', many.seen, 'one eye', oneEye.seen);

    expect(many.casters).toBeGreaterThan(1000);
    expect(few.seen.dispatches).toBeGreaterThan(0);
    expect(many.seen).toEqual(few.seen);
    // So few cannot wrap the stencil, and are spared the guard's draws.
    expect((await page.countFrame(8, 2, setup)).seen.drawCalls).toBeLessThan(few.seen.drawCalls);
    expect(oneEye.seen.dispatches).toBe(many.seen.dispatches);
    for (const { reported, seen } of [few, many, oneEye]) expect(reported).toEqual(seen);
  });
}

test(
  'a frame whose lists overflow draws no more vertices than one that fits',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    const { first, settled, shadowed, difference } = await pageModule<typeof Page>(
      sharedPage,
      'counts.page.ts',
    ).countOverflow();
    console.log('First frame', first, 'and later', settled);
    expect(first.overflowed).toBeGreaterThan(first.all / 2);
    expect(settled.overflowed).toBe(0);
    expect(first.all / settled.all).toBeCloseTo(1, 2);
    expect(shadowed).toBeGreaterThan(500);
    expect(difference).toBe(0);
  },
);
