// The real pacer and governor, driven as the loop drives them, between a seeded GPU and a display that misses refreshes.
import { Governor } from '../../src/pacing/governor.ts';
import { NO_LIMITS, rateWithin } from '../../src/pacing/ladder.ts';
import { Pacer } from '../../src/pacing/pacer.ts';
import { createRendererStats } from '../../src/runtime/stats.ts';
import { seededRandom } from './shapes.ts';

const EFFECTS = ['beams', 'ambientOcclusion', 'contactShadows', 'capsuleShadows'];
export const EVERYTHING = {
  ...Object.fromEntries(EFFECTS.map((name) => [name, true])),
  volumeLights: 4,
  maps: true,
  foveation: true,
  renderScale: true,
  refreshRates: [90, 80, 72],
};
/** As many as `Readback` has. */
const TIMER_SLOTS = 4;

/** A GPU whose costs the governor does not know: each seed shares them out differently. 1 at full quality. */
function randomGpu(random, workload) {
  const between = (low, high) => low + random() * (high - low);
  const effects = EFFECTS.map((name) => [name, between(0, 0.12)] as const).filter(([name]) => workload[name]);
  const volumes = Array.from({ length: workload.volumeLights ?? 0 }, () => between(0.02, 0.2));
  const [shading, maps, fixed, foveated] = [
    between(0.3, 0.5),
    between(0.02, 0.1),
    between(0.05, 0.15),
    between(0, 0.15),
  ];
  const cost = (limits) => {
    let fill = shading * (1 - foveated * limits.foveation);
    for (const [name, share] of effects) if (limits[name]) fill += share;
    for (const share of volumes.slice(0, limits.volumeLights)) fill += share;
    return fixed + maps * limits.mapScale ** 2 + fill * limits.renderScale ** 2;
  };
  const full = cost(NO_LIMITS);
  return (limits) => cost(limits) / full;
}

export interface Simulation {
  seed: number;
  seconds: number;
  /** The cost at full quality, as a share of the first budget. */
  load(seconds: number, frame: number): number;
  /** The share of that cost which some limits leave. */
  gpu?(limits): number;
  workload?: Partial<Governor['workload']>;
  noise?: number;
  session?: boolean;
  /** GPU time that timestamps do not see. */
  unseenMs?(frame: number): number;
  /** Lets frames queue, so that one over budget is missed only once the slack is used up. */
  pipelined?: boolean;
  /** The frames that a light takes to fade out of volumes, and that the display takes to change its rate. */
  lagFrames?: number;
  timestamps?: boolean;
  /** Word of finished frames comes only this often, or with `pollOnSubmit` at each submission too. */
  pollMs?: number;
  pollOnSubmit?: boolean;
  setUp?(governor: Governor): void;
}

export function simulate(options: Simulation) {
  const { seed, seconds, load, workload = EVERYTHING, noise = 0.05, lagFrames = 0, pollMs } = options;
  const { timestamps = true, pipelined = pollMs !== undefined } = options;
  const random = seededRandom(Math.imul(seed + 1, 0x9e3779b9));
  const costOf = options.gpu ?? randomGpu(random, workload);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const [frames, changes, flying] = [[], [], []];
  let nowMs = 0;
  const clock = () => nowMs;
  const governor = new Governor(clock, (change) => changes.push({ ...change, seconds: nowMs / 1000 }));
  const stats = createRendererStats();
  const pacer = new Pacer(clock, governor, stats);
  Object.assign(governor.workload, workload);
  options.setUp?.(governor);
  governor.reset(options.session ?? false);

  const rates = workload.refreshRates?.length > 0 ? workload.refreshRates : [60];
  const pollPhaseMs = random() * pollMs;
  const reportTime = (doneMs, budgetMs) =>
    pollMs
      ? Math.ceil((doneMs - pollPhaseMs) / pollMs) * pollMs + pollPhaseMs
      : // A frame's time is known two or three frames after it began.
        doneMs + (pipelined ? 1 : (1 + (seed % 2)) * budgetMs);
  let [tickMs, gpuFreeMs, mostInFlight] = [0, 0, 0];
  while (tickMs < seconds * 1000) {
    while (flying[0]?.reportMs <= tickMs) {
      const { reportMs, index, timedMs } = flying.shift();
      nowMs = Math.max(nowMs, reportMs);
      if (timedMs !== null) pacer.time(index, timedMs);
      pacer.finish();
    }
    nowMs = tickMs;
    const admitted = pacer.admit();
    const limits = { ...governor.limits };
    const earlier = lagFrames > 0 ? (frames.at(-lagFrames) ?? frames[0])?.limits : undefined;
    const hz = rateWithin(rates, (earlier ?? limits).refreshHz);
    const budgetMs = 1000 / hz;
    tickMs += budgetMs;
    if (!admitted) continue;

    pacer.begin(nowMs, budgetMs);
    const index = frames.length;
    const recent = frames.slice(index - Math.min(index, lagFrames)).map((frame) => frame.limits.volumeLights);
    const volumeLights = Math.max(limits.volumeLights, ...recent);
    governor.workload.fadingVolumes = Math.min(volumeLights, workload.volumeLights) > limits.volumeLights;
    const meanMs = (load(nowMs / 1000, index) * costOf({ ...limits, volumeLights }) * 1000) / rates[0];
    const costMs = meanMs * (1 + noise * gaussian());
    gpuFreeMs = Math.max(gpuFreeMs, nowMs) + costMs + (options.unseenMs?.(index) ?? 0);
    pacer.submit(true, index);
    if (options.pollOnSubmit)
      for (const flight of flying) if (flight.doneMs <= nowMs) flight.reportMs = nowMs + 1;
    const timed = timestamps && flying.filter(({ timedMs }) => timedMs !== null).length < TIMER_SLOTS;
    const reportMs = reportTime(gpuFreeMs, budgetMs);
    flying.push({ index, doneMs: gpuFreeMs, reportMs, timedMs: timed ? costMs : null });
    mostInFlight = Math.max(mostInFlight, flying.length);
    const { rung } = governor;
    const { missedFrames: missedSoFar } = stats;
    const latencyMs = gpuFreeMs - nowMs;
    frames.push({ seconds: nowMs / 1000, meanMs, budgetMs, hz, rung, limits, missedSoFar, latencyMs });
    // A strict display calls for no frame until the last is done.
    while (!pipelined && tickMs < gpuFreeMs) tickMs += budgetMs;
  }

  /** Missed refreshes for each frame drawn. */
  const missedShare = (fromSeconds = 0) => {
    const first = frames.findIndex((frame) => frame.seconds >= fromSeconds);
    return (stats.missedFrames - frames[first].missedSoFar) / (frames.length - first);
  };
  return { governor, stats, frames, changes, mostInFlight, missedShare };
}

export const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 40) }, (_, seed) => seed);
/** A value for each seed, evenly spread. */
export const spread = (seed, low, high) => low + (high - low) * ((seed * 0.618034) % 1);
