// The half of the judge that runs in a spec.
//
// GLOAM_CASES=REGEX judges only the cases of matching name. GLOAM_DEBUG=1 saves every diff picture.
import { writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, modelUrl, pageModule, test } from './fixtures.ts';
import type * as JudgePage from './judge.page.ts';
import type { Report, SetName, Setup } from './judge.page.ts';
import { HAS_MODELS } from './server.ts';
import { pool, type Tally, wrongPerMillion } from './tally.ts';

export const EXACT_PER_MILLION = 30;
/** Wrong pixels at one sample on SwiftShader, whose grid is the coarser: a sixteenth of a pixel. */
const VOLUMES_MEASURED = {
  'a sun along faces': 3,
  'soup 3 (spot)': 2,
  'soup 6 (spot)': 2,
  'AnimatedMorphSphere.glb': 5,
  'AntiqueCamera.glb': 3,
  'dungeon, light in the hall': 2,
  'dungeon, light in the cell': 2,
  'dungeon, far light': 4,
};
/** For each pixel that is judged. A light adds nothing to faces turned from it, nor at the edge of its reach. */
const MOST_TOO_FAINT = 1 / 3;

/** With the dungeon, where the real models are present. */
export function withDungeon(...sets: SetName[]): SetName[] {
  if (!HAS_MODELS) console.log('Judging without dungeon.glb: set GLOAM_MODELS to its folder to include it.');
  return HAS_MODELS ? [...sets, 'dungeon'] : sets;
}

export async function judgeSets(page: Page, sets: SetName[], setup: Setup = {}): Promise<Report[]> {
  const judge = pageModule<typeof JudgePage>(page, '../support/judge.page.ts');
  const wanted = new RegExp(process.env.GLOAM_CASES ?? '');
  const reports: Report[] = [];
  for (const set of sets) {
    for (const name of await judge.caseNames(set)) {
      if (wanted.test(name)) reports.push(await judge.judgeNamed(set, name, setup, modelUrl('')));
    }
  }
  test.skip(reports.length === 0, 'GLOAM_CASES matches none of these cases.');
  return reports;
}

function describe(name: string, tally: Tally): string {
  const rate = wrongPerMillion(tally).toFixed(0).padStart(7);
  return `${rate} per million  ${`${tally.wrong} of ${tally.lit + tally.shadowed}`.padStart(16)}  ${name}`;
}

function eyesOf(reports: Report[]): Tally[] {
  return reports[0].views.map((_, eye) => pool(reports.map(({ views }) => views[eye])));
}

/** The lines of the cases that `isSuspect` picks name a picture of their wrong pixels. */
function print(reports: Report[], isSuspect: (report: Report) => boolean): void {
  for (const report of reports) {
    let line = describe(report.name, report);
    if (report.tooFaint) line += ` (${report.tooFaint} more are too faint)`;
    if (process.env.GLOAM_DEBUG || isSuspect(report)) {
      const path = test.info().outputPath(`${report.name.replace(/\W+/g, '-')}.png`);
      writeFileSync(path, report.diffPng, 'base64');
      line += `  ${path}`;
    }
    console.log(line);
  }
  console.log(describe('POOLED', pool(reports)));
}

/** A case with little to judge would pass whatever was drawn. */
function expectEnoughJudged(reports: Report[]): void {
  const namesOf = (test: (report: Report) => boolean) => reports.filter(test).map(({ name }) => name);
  expect(reports.length, 'cases').toBeGreaterThan(0);
  const oneSided = namesOf(({ lit, shadowed }) => Math.min(lit, shadowed) < 50);
  expect(oneSided, 'cases that do not show both light and shadow').toEqual([]);
  const dim = namesOf(({ lit, shadowed, tooFaint = 0 }) => tooFaint > (lit + shadowed) * MOST_TOO_FAINT);
  expect(dim, 'cases whose light hardly shows').toEqual([]);
}

/** Prints each case, and holds each eye, pooled over them all, to the limit. */
export function expectWrongPerMillion(reports: Report[], limit: number): void {
  const eyes = eyesOf(reports);
  const failed = eyes.some((eye) => !(wrongPerMillion(eye) <= limit));
  print(reports, ({ wrong }) => failed && wrong > 0);
  expectEnoughJudged(reports);
  eyes.forEach((eye, index) => {
    expect(wrongPerMillion(eye), `wrong pixels per million in eye ${index}`).toBeLessThanOrEqual(limit);
  });
}

/** Prints each case, and holds it by itself to the number of wrong pixels that `mostWrong` gives it. */
export function expectEachCase(reports: Report[], mostWrong: (report: Report) => number): void {
  const fails = (report: Report) => !(report.wrong <= mostWrong(report));
  print(reports, fails);
  expectEnoughJudged(reports);
  const failures = reports
    .filter(fails)
    .map((report) => `${report.name}: ${report.wrong} > ${mostWrong(report)}`);
  expect(failures, 'cases with too many wrong pixels').toEqual([]);
}

/** For `expectEachCase`: twice the wrong pixels that were measured, which is one in any case that is not named. */
export function twice(measured: Record<string, number>): (report: Report) => number {
  return ({ name }) => 2 * (measured[name] ?? 1);
}

/**
 * The bar for volumes at one sample. Rasterisers snap vertices to a grid, which now and then costs a pixel, and
 * one pixel is more than 30 per million of most cases. So that limit is for all together, and each has its own.
 */
export function expectExact(
  reports: Report[],
  pooledLimit = EXACT_PER_MILLION,
  measured: Record<string, number> = VOLUMES_MEASURED,
): void {
  expectEachCase(reports, twice(measured));
  for (const eye of eyesOf(reports)) expect(wrongPerMillion(eye)).toBeLessThanOrEqual(pooledLimit);
}

/** At four samples, each case is held by its pixels that are half wrong or more, and all by those with one false sample. */
export function expectExactSamples(reports: Report[]): void {
  expectEachCase(
    reports.map((report) => ({ ...report, wrong: report.halfWrong })),
    ({ lit, shadowed }) => ((lit + shadowed) * EXACT_PER_MILLION) / 1e6,
  );
  const falseSamples = wrongPerMillion(pool(reports));
  console.log(`${falseSamples.toFixed(0)} per million have a false sample`);
  expect(falseSamples).toBeLessThanOrEqual(EXACT_PER_MILLION);
}
