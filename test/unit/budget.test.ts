import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COUNTS, overruns, parseBudget } from '../../tools/budget/limits.ts';

test('a count may reach its limit but not pass it', () => {
  const peaks = Object.fromEntries(COUNTS.map((count) => [count, { value: 5, stop: 0 }]));
  expect(overruns({ peaks }, parseBudget('\uFEFF{ "limits": { "passes": 5, "drawCalls": 4 } }'))).toEqual([
    'drawCalls',
  ]);
});

test('the default budget limits every count', () => {
  const { limits } = parseBudget(
    readFileSync(new URL('../../perf/budgets/default.json', import.meta.url), 'utf8'),
  );
  expect(Object.keys(limits)).toEqual(COUNTS);
});

test.each([
  ['null', /"limits" must hold/],
  ['{ "limts": {} }', /"limts" is not/],
  ['{ "limits": { "draws": 1 } }', /"draws" is not/],
  ['{ "limits": { "passes": "2" } }', /"passes" must be a number/],
  ['{ "size": [0, 1] }', /"size"/],
  ['{ "path": [{ "eye": [0, 0] }] }', /"path"/],
])('the budget %s is refused', (text, message) => {
  expect(() => parseBudget(text)).toThrow(message);
});
