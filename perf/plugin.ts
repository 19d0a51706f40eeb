// Each of three.js's renderers with the plug-in, against itself with its own maps. A whole `npm run perf` ends with it.
// The arguments of `npm run perf:plugin` name rows of rows.ts, whose scenes, sizes and map sizes it takes.
import { existsSync } from 'node:fs';
import { MODELS_FOLDER } from '../tools/paths.ts';
import { median } from '../tools/statistics.ts';
import { type Cell, formatTable } from '../tools/table.ts';
import { withToolPage } from '../tools/tool-page.ts';
import type * as Page from './plugin.page.ts';
import { needsModels, ROWS, type Row } from './rows.ts';

const FRAMES = 7;
const USUAL_ROWS = ['dungeon', 'hall', 'dungeon-flashlight'].flatMap((scene) => [
  `${scene} 1x`,
  `${scene} 4x`,
]);
/** Four moving point lights, at one sample. */
const TARGET_ROWS = ['dungeon 1x', 'hall 1x'];
const HEADER = [
  'Row',
  'Renderer',
  'Own maps, ms',
  'Plug-in, ms',
  'Ratio',
  'No slower',
  'Bytes copied',
  "Gloam's passes, ms",
];

function findRow(id: string): Row {
  const rows = ROWS.filter(({ kind }) => kind === 'peers');
  const row = rows.find((each) => each.id === id);
  if (row) return row;
  throw new Error(`There is no row "${id}". Choose from: ${rows.map((each) => each.id).join(', ')}.`);
}

export async function perfPlugin(ids: string[]): Promise<void> {
  const asked = (ids.length > 0 ? ids : USUAL_ROWS).map(findRow);
  const rows = asked.filter((row) => existsSync(MODELS_FOLDER) || !needsModels(row));
  if (rows.length < asked.length)
    console.error('Skipping the rows of real models: set GLOAM_MODELS to their folder to run them.');
  const table: Cell[][] = [];
  await withToolPage<typeof Page, void>('perf/plugin.page.ts', async ({ module, server }) => {
    for (const row of rows) {
      for (const engine of ['three-webgl', 'three-webgpu'] as const) {
        const { ownMs, pluginMs, bytesCopied, passMs } = await module.race(
          row,
          engine,
          server.urlOf(MODELS_FOLDER),
          FRAMES,
        );
        const ratio = median(pluginMs.map((ms, i) => ms / ownMs[i]));
        const verdict = TARGET_ROWS.includes(row.id) ? (ratio <= 1 ? 'met' : 'MISSED') : '';
        const passes = Object.entries(passMs).map(([name, ms]) => `${name} ${ms.toFixed(0)}`);
        table.push([
          row.id,
          engine,
          median(ownMs),
          median(pluginMs),
          ratio,
          verdict,
          bytesCopied,
          passes.join(', '),
        ]);
      }
    }
  });
  console.log(formatTable(HEADER, table));
}
