import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CAUSES, formatFlight, overruns, parseBudget } from '../../tools/budget/limits.ts';
import { ROOT } from '../../tools/paths.ts';
import { runTask } from '../support/commands.ts';
import { expect, modelUrl, needsModels, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './budgets.page.ts';

const budgets = (page) => pageModule<typeof Page>(page, 'budgets.page.ts');

for (const [scene, shadows] of [
  ['hall', 'volume'],
  ['hall', 'map'],
  ['flashlight', 'volume'],
  ['dungeon', 'volume'],
  ['characters', 'volume'],
] as const) {
  const file = `perf/budgets/${scene}-${shadows}s.json`;
  test(`a flight keeps within ${file}`, async ({ sharedPage }) => {
    if (scene === 'dungeon' || scene === 'characters') needsModels();
    const budget = parseBudget(readFileSync(join(ROOT, file), 'utf8'));
    const flight = await budgets(sharedPage).flyScene(scene, shadows, budget, modelUrl(''));
    const table = formatFlight(flight, budget);
    if (process.env.GLOAM_DEBUG) console.log(table);
    expect(overruns(flight, budget), table).toEqual([]);
    // A frame that draws no shadows would keep any budget.
    expect(flight.peaks[shadows === 'map' ? 'mapTriangles' : 'volumeTriangles'].value).toBeGreaterThan(1000);
  });
}

test('the budget command fails a level that is over, and names what costs most', async ({ sharedPage }) => {
  needsThoroughRun();
  const [level, budget] = ['level.glb', 'budget.json'].map((name) => test.info().outputPath(name));
  writeFileSync(level, Uint8Array.from(await budgets(sharedPage).smallLevel()));
  const path = [{ eye: [0, 2, 4], target: [0, 0, 0] }];
  writeFileSync(
    budget,
    JSON.stringify({ size: [32, 32], path, limits: { drawCalls: 1000, volumeTriangles: 10 } }),
  );

  const { status, stdout, stderr } = await runTask('budget', [
    level,
    `--budget=${budget}`,
    '--light=point:0,3,1:9',
    '--samples=1',
  ]);
  expect(stderr).toMatch(/^Over budget: volumeTriangles\./);
  expect(status).toBe(2);
  expect(stdout).toMatch(/Costliest lights.*\n.*\n\| point +\| volume/);
  expect(stdout).toMatch(/Costliest casters.*\n.*\n\| chandelier/);

  expect(stdout).toMatch(/Volume fill by caster.*\n.*\n\| chandelier/);
  const figure = (row) => Number(stdout.match(new RegExp(`\\| ${row} +\\| +([\\d.]+)`))[1]);
  const surveyed = CAUSES.reduce((sum, cause) => sum + figure(cause), 0);
  // The overdraw view counts the same fragments by other means.
  expect(surveyed / figure('volumeFragmentsPerPixel')).toBeCloseTo(1, 0);
  expect(figure('needed')).toBeGreaterThan(0);
});
