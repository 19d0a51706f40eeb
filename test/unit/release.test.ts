// What was written for the first release must go on working. Its files are read from git.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { formatReport } from '../../perf/report.ts';
import { parseBudget } from '../../tools/budget/limits.ts';
import { buildPackage, runTsc } from '../../tools/package.ts';
import { filesBelow, ROOT } from '../../tools/paths.ts';

const RELEASE = 'e071d93b04affa385157bc40281d8b2d424c72f6';
/** It holds the release's files, and today's package as their `gloam`. */
const FOLDER = join(ROOT, '.cache/release');
const PACKAGE = join(FOLDER, 'node_modules/gloam');

const git = (...args: string[]) => spawnSync('git', args, { cwd: ROOT, encoding: 'utf8' });
const read = (path: string) => readFileSync(join(FOLDER, path), 'utf8');
function write(path: string, text: string) {
  mkdirSync(dirname(join(FOLDER, path)), { recursive: true });
  writeFileSync(join(FOLDER, path), text);
}

const hasHistory = git('cat-file', '-e', RELEASE).status === 0;
const NO_HISTORY = `This copy lacks commit ${RELEASE.slice(0, 7)}, so it cannot be compared with that release. Use a full clone, or run "git fetch --unshallow".`;
if (!hasHistory) console.warn(NO_HISTORY);

test.runIf(process.env.CI)('CI has the history that these tests need', () => {
  expect(hasHistory, NO_HISTORY).toBe(true);
});

/** Imports every name in the release's API report. Each that was a value must still be one. */
function useOfEveryName(report: string): string {
  const sections = [...report.matchAll(/^## (\S+)$[\s\S]*?^export \{([^}]+)\}/gm)];
  expect(sections.map(([, entry]) => entry)).toEqual(['gloam', 'gloam/three']);
  return sections
    .map(([, entry, list]) => {
      const names = list.split(',').map((name) => name.trim());
      const values = names.filter((name) => name && !name.startsWith('type '));
      return `import {${list}} from '${entry}';\nconsole.log(${values});\n`;
    })
    .join('');
}

/** The compiler's complaints. */
function compile(): string {
  try {
    runTsc('-p', FOLDER);
    return '';
  } catch ({ message }) {
    return message;
  }
}

describe.skipIf(!hasHistory)('the first release', () => {
  beforeAll(async () => {
    rmSync(FOLDER, { recursive: true, force: true });
    const wanted = ['xr-demos', 'perf/budgets', 'perf/rows.ts', 'api-report.md', 'tsconfig.json'];
    for (const path of git('ls-tree', '-r', '--name-only', RELEASE, ...wanted).stdout.split('\n')) {
      if (/\.(ts|json|md)$/.test(path)) write(path, git('show', `${RELEASE}:${path}`).stdout);
    }
    await buildPackage(join(PACKAGE, 'dist'));
    copyFileSync(join(ROOT, 'package.json'), join(PACKAGE, 'package.json'));
    // Without a package of its own, "gloam" would name this checkout.
    write('package.json', '{ "type": "module" }');
    write('names.ts', useOfEveryName(read('api-report.md')));
    const compilerOptions = { ...JSON.parse(read('tsconfig.json')).compilerOptions, paths: {} };
    compilerOptions.noUnusedLocals = false;
    write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['xr-demos', 'names.ts'] }));
  }, 120_000);

  test("its demos and every name that it exported compile against today's package", () => {
    expect(compile()).toBe('');
  });

  test('they do not once the package loses a name or a method', () => {
    const path = 'node_modules/gloam/dist/index.d.ts';
    const declarations = read(path);
    write(path, declarations.replace('    type Viewport,\n', '').replace(' enterVR(', ' enterXR('));
    const complaints = compile();
    write(path, declarations);
    expect(complaints).toMatch(/names\.ts.*Viewport/);
    expect(complaints).toMatch(/minimal\.ts.*enterVR/);
  });

  test('its budget files are read as they were written', () => {
    const texts = filesBelow(join(FOLDER, 'perf/budgets')).map((path) => readFileSync(path, 'utf8'));
    expect(texts).toHaveLength(6);
    for (const text of texts) expect(parseBudget(text)).toMatchObject(JSON.parse(text));
  });

  test('a benchmark run that it saved still prints every time', async () => {
    const { ROWS } = await import(join(FOLDER, 'perf/rows.ts'));
    // Each time is one that nothing else in the report comes to.
    let ms = 100;
    const rows = ROWS.map(({ entrants, ...row }) => ({
      ...row,
      outcomes: entrants.map((entrant) => ({
        ...entrant,
        timings: [{ frameMs: ++ms, cpuMs: ms }],
        counts: { drawCalls: 1, triangles: 1, mapSize: row.mapSize },
        wrong: { quarterPixel: 7777, wholePixel: 0 },
      })),
    }));
    const preparation = [{ triangles: 1000, ms: [999], shadowBytes: 1 }];
    const report = formatReport({ date: '2026-01-01', machine: 'a machine', rows, preparation });

    // A peer's frame without shadows serves only to work out what they cost.
    const times = rows.flatMap(({ kind, outcomes }) =>
      outcomes
        .filter(({ shadows }) => kind !== 'peers' || shadows !== 'off')
        .map(({ timings }) => timings[0]),
    );
    expect(times.length).toBeGreaterThan(50);
    expect(times.filter(({ frameMs }) => !report.includes(` ${frameMs} ±`))).toEqual([]);
    for (const text of ['2026-01-01', 'a machine', '7,777', ' 999 ±']) expect(report).toContain(text);
  });
});
