import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFlags, textFlag } from '../flags.ts';
import { ROOT, userPath } from '../paths.ts';
import { checkStageOptions, STAGE_FLAGS } from '../shot/options.ts';
import { findModel, withToolPage } from '../tool-page.ts';
import type * as FlightPage from './flight.ts';
import { type Budget, type Flight, formatFlight, overruns, parseBudget } from './limits.ts';

const USAGE = 'npm run -s budget -- LEVEL... [--budget=FILE.json] [OPTION...]';
const FLAGS = {
  budget: textFlag('FILE.json', 'The path and the limits. The default is perf/budgets/default.json.'),
  ...STAGE_FLAGS,
};
/** Apart from 1, which is for bad input. */
const OVER_BUDGET_STATUS = 2;

function readBudget(path: string): Budget {
  try {
    return parseBudget(readFileSync(userPath(path), 'utf8'));
  } catch (cause) {
    throw new Error(`The budget "${path}" cannot be used: ${(cause as Error).message}`, { cause });
  }
}

export async function budget(args: string[]): Promise<void> {
  const { values: options, positionals: names } = parseFlags(USAGE, FLAGS, args);
  if (names.length === 0) throw new Error(`Name at least one .glb or .gltf file: ${USAGE}`);
  const paths = names.map(findModel);
  checkStageOptions(options);
  const wanted = readBudget(options.budget ?? join(ROOT, 'perf/budgets/default.json'));

  const flight = await withToolPage<typeof FlightPage, Flight>(
    'tools/budget/flight.ts',
    ({ module, server }) =>
      module.flyFiles(
        names.map((name, i) => ({ name, url: server.urlOf(paths[i]) })),
        options,
        wanted,
      ),
  );
  console.log(formatFlight(flight, wanted));
  const over = overruns(flight, wanted);
  if (over.length === 0) return console.log('\nWithin budget.');
  console.error(
    `Over budget: ${over.join(', ')}. Shorten those lights' ranges, or give those casters proxies.`,
  );
  process.exitCode = OVER_BUDGET_STATUS;
}
