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

/** Prints each case, and holds each eye, pooled over them all, to the limit. */
export function expectWrongPerMillion(reports: Report[], limit: number): void {
  const eyes = reports[0].views.map((_, eye) => pool(reports.map(({ views }) => views[eye])));
  const failed = eyes.some((eye) => !(wrongPerMillion(eye) <= limit));
  for (const report of reports) {
    let line = describe(report.name, report);
    if (process.env.GLOAM_DEBUG || (failed && report.wrong > 0)) {
      const path = test.info().outputPath(`${report.name.replace(/\W+/g, '-')}.png`);
      writeFileSync(path, report.diffPng, 'base64');
      line += `  ${path}`;
    }
    console.log(line);
  }
  console.log(describe('POOLED', pool(reports)));

  const oneSided = reports
    .filter(({ lit, shadowed }) => Math.min(lit, shadowed) < 50)
    .map(({ name }) => name);
  expect(oneSided, 'cases that do not show both light and shadow').toEqual([]);
  eyes.forEach((eye, index) => {
    expect(wrongPerMillion(eye), `wrong pixels per million in eye ${index}`).toBeLessThanOrEqual(limit);
  });
}
