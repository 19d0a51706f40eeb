import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { type FlagValues, listFlag, numberFlag, parseFlags, switchFlag, textFlag } from '../tools/flags.ts';
import { MODELS_FOLDER, ROOT, userPath, writeOutput } from '../tools/paths.ts';
import { SHOT_FLAGS } from '../tools/shot/options.ts';
import { type ToolPage, withToolPage } from '../tools/tool-page.ts';
import { measureAllocation } from './allocation.ts';
import type * as PerfPage from './page.ts';
import { perfPlugin } from './plugin.ts';
import { formatReport } from './report.ts';
import type { Outcome, Results, RowResult } from './results.ts';
import { ENGINES, needsModels, ROWS, type Row } from './rows.ts';

const FLAGS = {
  quick: switchFlag('Runs a few rows, with the fewest rounds.'),
  all: switchFlag('Adds the rows that take a software GPU minutes.'),
  rows: textFlag('REGEX', `Picks from: ${ROWS.map(({ id }) => id).join(', ')}, preparation.`),
  engines: listFlag(ENGINES, 'Runs only these.'),
  size: { ...SHOT_FLAGS.size, help: 'Pixels per eye, for every row.' },
  rounds: numberFlag('N', 'Timed frames per entrant, from 1.', (n) => Number.isInteger(n) && n > 0),
  'no-judge': switchFlag('Leaves out the ray casting.'),
  pictures: textFlag('FOLDER', "Saves each entrant's frame there."),
  out: textFlag('FILE.json', 'Where the results go. The default is perf/results/latest.json.'),
  from: textFlag('FILE.json', 'Prints the tables of an earlier run, and measures nothing.'),
};
type Options = FlagValues<typeof FLAGS>;

/** One frame compiles a peer's shaders, and Gloam also sizes buffers by what its first frames read back. */
const WARM_UP_FRAMES = { gloam: 2, peer: 1 };
/** Until the JavaScript engine has optimised the code that runs once a frame, and then that for each object. */
const STEADY_FRAMES = { fewObjects: 800, allObjects: 30 };

/** A real GPU gets many rounds. A software one, with seconds to a frame, gets what a run has time for. */
function wantsRound({ kind }: Row, rounds: number, elapsedMs: number, options: Options): boolean {
  if (options.rounds) return rounds < options.rounds;
  if (rounds < (kind === 'main-thread' ? 21 : 2)) return true;
  if (options.quick) return rounds < 3 && elapsedMs < 15_000;
  return rounds < 7 ? elapsedMs < 35_000 : rounds < 40 && elapsedMs < 3000;
}

function chooseRows({ quick, all, rows, engines, size, ...options }: Options): Row[] {
  const hasModels = existsSync(join(MODELS_FOLDER, 'dungeon.glb'));
  if (!hasModels)
    console.error('Skipping the rows of real models: set GLOAM_MODELS to their folder to run them.');
  const tiers = quick ? ['quick'] : all ? ['quick', 'usual', 'slow'] : ['quick', 'usual'];
  const isInTier = (row: Row): boolean => tiers.includes(row.tier) || (!hasModels && row.id === 'hall 1x');
  return ROWS.filter((row) => (rows ? new RegExp(rows).test(row.id) : isInTier(row)))
    .filter((row) => hasModels || !needsModels(row))
    .map((row) => ({
      ...row,
      width: size?.[0] ?? row.width,
      height: size?.[1] ?? row.height,
      judged: row.judged && !options['no-judge'],
      entrants: row.entrants.filter(({ engine }) => engines?.includes(engine) ?? true),
    }))
    .filter(({ entrants }) => entrants.length > 0);
}

/** A fresh page, since what other scenes have taught the JavaScript engine can double a peer's time. */
async function reachSteadyState(
  { page, module, server }: ToolPage<typeof PerfPage>,
  row: Row,
): Promise<void> {
  await page.reload();
  const entrants = row.entrants.map((entrant) => ({ ...entrant, scene: 'cubes-8' as const }));
  await module.openRow({ ...row, entrants }, server.urlOf(MODELS_FOLDER));
  await module.rehearse(STEADY_FRAMES.fewObjects);
  await module.closeRow();
}

async function runRow(tool: ToolPage<typeof PerfPage>, row: Row, options: Options): Promise<RowResult> {
  const { page, module, server } = tool;
  if (row.kind === 'main-thread') await reachSteadyState(tool, row);
  const { entrants, ...settings } = row;
  await module.openRow(row, server.urlOf(MODELS_FOLDER));
  const outcomes: Outcome[] = entrants.map((entrant) => ({
    ...entrant,
    timings: [],
    counts: { drawCalls: 0, triangles: 0 },
  }));
  for (const [index, { engine }] of entrants.entries())
    await module.warmUp(index, WARM_UP_FRAMES[engine === 'gloam' ? 'gloam' : 'peer']);
  if (row.kind === 'main-thread') await module.rehearse(STEADY_FRAMES.allObjects);

  const startMs = performance.now();
  for (let rounds = 0; wantsRound(row, rounds, performance.now() - startMs, options); rounds++) {
    for (const [index, timing] of (await module.timeRound()).entries()) outcomes[index].timings.push(timing);
    process.stderr.write('.');
  }

  for (const [index, outcome] of outcomes.entries()) {
    if (row.kind === 'main-thread') {
      const frames = outcome.engine === 'gloam' ? 50 : 2;
      outcome.allocation = await measureAllocation(page, frames, () => module.drawFrames(index, frames));
    }
    outcome.counts = await module.countsOf(index);
    if (!options.pictures) continue;
    const name = [row.id, outcome.scene, outcome.engine, outcome.shadows, outcome.effect ?? []]
      .flat()
      .join('-')
      .replaceAll(' ', '-');
    writeOutput(join(options.pictures, `${name}.png`), Buffer.from(await module.pngOf(index), 'base64'));
  }
  if (row.judged)
    for (const [index, wrong] of (await module.judgeRow()).entries()) outcomes[index].wrong = wrong;
  await module.closeRow();
  return { ...settings, outcomes };
}

export async function perf(args: string[]): Promise<void> {
  const { values: options, positionals } = parseFlags('npm run -s perf -- [OPTION...]', FLAGS, args);
  if (positionals.length > 0)
    throw new Error(`perf takes only options, not "${positionals[0]}". Try --help.`);
  if (options.from)
    return console.log(formatReport(JSON.parse(readFileSync(userPath(options.from), 'utf8'))));
  const rows = chooseRows(options);
  const prepares = new RegExp(options.rows ?? '').test('preparation');
  if (rows.length === 0 && !prepares)
    throw new Error('Those --rows and --engines leave nothing to run. Try --help.');
  const out = options.out ?? join(ROOT, 'perf/results/latest.json');

  await withToolPage<typeof PerfPage, void>('perf/page.ts', async (tool) => {
    const browser = `Chromium ${tool.page.context().browser()?.version()}`;
    const machine = [
      await tool.module.describeAdapter(),
      browser,
      `${cpus().length} × ${cpus()[0]?.model}`,
    ].join(', ');
    const results: Results = {
      date: new Date().toISOString().slice(0, 10),
      machine,
      rows: [],
      preparation: [],
    };
    // A frame that failed is fast, so no figure may stand after an error.
    const errors: string[] = [];
    tool.page.on('pageerror', (error) => errors.push(error.message));
    tool.page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));

    if (prepares) results.preparation = await tool.module.timePreparation(options.quick ? 1 : 3);
    for (const [index, row] of rows.entries()) {
      const startMs = performance.now();
      process.stderr.write(`[${index + 1}/${rows.length}] ${row.id} `);
      results.rows.push(await runRow(tool, row, options));
      console.error(` ${((performance.now() - startMs) / 1000).toFixed(0)} s`);
      if (errors.length > 0) throw new Error(`The row "${row.id}" failed: ${errors[0]}`);
      // After each row, so that a run that is stopped leaves what it had.
      writeOutput(out, JSON.stringify(results));
    }
    writeOutput(out, JSON.stringify(results));
    console.log(formatReport(results));
    console.error(`Saved ${out}`);
  });
  if (!options.rows && !options.engines && !options.quick && !options.size) await perfPlugin([]);
}
