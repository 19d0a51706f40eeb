// `npm run perf:three`: the main-thread time of following 2,000 objects, against that of three.js drawing them.
import { median } from '../tools/statistics.ts';
import { type Cell, formatTable } from '../tools/table.ts';
import { withToolPage } from '../tools/tool-page.ts';
import { measureAllocation } from './allocation.ts';
import type * as Page from './three-adapter.page.ts';

const MOST_RATIO = 0.25;
const WARM_UP = { frames: 300, rounds: 15 };
const ROUNDS = 25;
const ALLOCATION_FRAMES = 100;
const WORKLOADS: Record<string, Page.Workload> = {
  'Still, one geometry and material': { moving: false, unique: false },
  'Moving, one geometry and material': { moving: true, unique: false },
  'Moving, each with its own': { moving: true, unique: true },
};

const rows: Cell[][] = [];
await withToolPage<typeof Page, void>('perf/three-adapter.page.ts', async ({ page, module }) => {
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    await module.load(workload);
    await module.follow(WARM_UP.frames);
    await module.time(WARM_UP.rounds);
    const { followMs, renderMs } = await module.time(ROUNDS);
    const { bytes, sources } = await measureAllocation(page, ALLOCATION_FRAMES, () =>
      module.follow(ALLOCATION_FRAMES),
    );
    if (process.env.GLOAM_DEBUG) console.error(sources);
    const ratio = median(followMs) / median(renderMs);
    rows.push([
      name,
      median(followMs),
      median(renderMs),
      ratio,
      ratio < MOST_RATIO ? 'met' : 'MISSED',
      bytes,
    ]);
  }
});
const header = ['2,000 objects', 'Following, ms', 'WebGLRenderer, ms', 'Ratio', `Under ${MOST_RATIO}`];
console.log(formatTable([...header, 'Bytes allocated per frame'], rows));
process.exitCode = rows.some((row) => row.includes('MISSED')) ? 1 : 0;
