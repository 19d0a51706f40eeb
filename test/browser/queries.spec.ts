import type { Page } from '@playwright/test';
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Queries from './queries.page.ts';

const queries = (page: Page) => pageModule<typeof Queries>(page, 'queries.page.ts');

test(
  'light queries agree with ray casting, off screen and between frames',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    for (const { lit, blocked, wrong } of await queries(sharedPage).judgeRandomPoints(10_000)) {
      console.log(`${wrong} wrong: ${lit} lit, ${blocked} blocked`);
      expect(Math.min(lit, blocked)).toBeGreaterThan(1000);
      expect(wrong).toBeLessThanOrEqual(1);
    }
  },
);

test('light queries agree with what a polar light draws', async ({ sharedPage }) => {
  const { points, dark, wrong, downstairs } = await queries(sharedPage).comparePolar();
  console.log(`${wrong} wrong of ${points}`);
  expect(dark).toBeGreaterThan(points / 5);
  expect(wrong).toBeLessThanOrEqual(points / 200);
  expect(downstairs).toBe(0);
});

test('light queries give lux by light, brightest first', async ({ sharedPage }) => {
  expect(await queries(sharedPage).luxAtOrigin()).toEqual({
    bare: '5.00,bright 4.00,dim 1.00',
    inside: '0.00',
    ignoring: '5.00,bright 4.00,dim 1.00',
    tinted: '2.50,bright 1.50,dim 1.00',
  });
});

test('light queries answer within three frames, for the moment of asking', async ({ sharedPage }) => {
  const answers = await queries(sharedPage).framesToAnswer();
  console.log(`frames: ${answers.map(({ frames }) => frames)}`);
  expect(answers.map(({ lit }) => lit)).toEqual([false, true, false, true, false, true]);
  expect(Math.max(...answers.map(({ frames }) => frames))).toBeLessThanOrEqual(3);
});

test('light queries name what is wrong with their arguments', async ({ sharedPage }) => {
  const fields = ['points[0]', 'points[0]', 'points', 'ignore'];
  expect(await queries(sharedPage).refusals()).toEqual(
    fields.map((field) => expect.stringContaining(`invalid-argument: ${field} must`)),
  );
});
