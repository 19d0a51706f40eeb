// `npm run perf:three`: the main-thread time of following 2,000 objects, against that of three.js drawing them.
import { median } from '../tools/statistics.ts';
import { type Cell, formatTable } from '../tools/table.ts';
import { withToolPage } from '../tools/tool-page.ts';
import { measureAllocation } from './allocation.ts';
import type * as Page from './three-adapter.page.ts';

const MOST_RATIO = 0.25;
const WARM_UP = { frames: 1000, rounds: 6 };
const ROUNDS = 31;
const ALLOCATION_FRAMES = 100;
const WORKLOADS: Record<string, Page.Workload> = {
  'Frozen, one geometry and material': { motion: 'frozen', unique: false },
  'Still, one geometry and material': { motion: 'still', unique: false },
  'Moving, one geometry and material': { motion: 'moving', unique: false },
  'Moving, each with its own': { motion: 'moving', unique: true },
};

const rows: Cell[][] = [];
for (const [name, workload] of Object.entries(WORKLOADS)) {
  // A page each, so that code compiled for one workload does not colour the next.
  await withToolPage<typeof Page, void>('perf/three-adapter.page.ts', async ({ page, module }) => {
    await module.load(workload);
    await module.follow(WARM_UP.frames);
    await module.time(WARM_UP.rounds);
    const times = await module.time(ROUNDS);
    const [follow, matrices, render] = [times.follow, times.matrices, times.render].map(median);
    const { bytes, sources } = await measureAllocation(page, ALLOCATION_FRAMES, () =>
      module.follow(ALLOCATION_FRAMES),
    );
    if (process.env.GLOAM_DEBUG) console.error(sources);
    const ratio = follow / render;
    rows.push([name, follow, matrices, render, ratio, ratio < MOST_RATIO ? 'met' : 'MISSED', bytes]);
  });
}
const header = [
  '2,000 objects',
  'Following, ms',
  'Of which updateMatrixWorld',
  'WebGLRenderer, ms',
  'Ratio',
  `Under ${MOST_RATIO}`,
];
console.log(formatTable([...header, 'Bytes allocated per frame'], rows));
