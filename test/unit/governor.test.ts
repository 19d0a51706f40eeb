import { describe, expect, test } from 'vitest';
import { Governor } from '../../src/pacing/governor.ts';
import { NO_LIMITS, rateWithin } from '../../src/pacing/ladder.ts';
import { seededRandom } from '../support/shapes.ts';

const EFFECTS = ['beams', 'ambientOcclusion', 'contactShadows', 'capsuleShadows'];
const EVERYTHING = {
  ...Object.fromEntries(EFFECTS.map((name) => [name, true])),
  volumeLights: 4,
  maps: true,
  foveation: true,
  renderScale: true,
  refreshRates: [90, 80, 72],
};

/** A GPU whose costs the governor does not know: each seed shares them out differently. 1 at full quality. */
function randomGpu(random) {
  const between = (low, high) => low + random() * (high - low);
  const effects = EFFECTS.map((name) => [name, between(0, 0.12)]);
  const volumes = Array.from({ length: 4 }, () => between(0.02, 0.2));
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

/** `load(seconds, frame)` is the cost at full quality, as a share of the first budget. Timings come late. */
function simulate({ seed, seconds, load, gpu, workload = EVERYTHING, noise = 0.05, setUp }) {
  const random = seededRandom(Math.imul(seed + 1, 0x9e3779b9));
  const costOf = gpu ?? randomGpu(random);
  const delayFrames = 2 + (seed % 2);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const frames = [];
  const changes = [];
  let nowMs = 0;
  const governor = new Governor(
    () => nowMs,
    (change) => changes.push({ ...change, seconds: nowMs / 1000 }),
  );
  Object.assign(governor.workload, workload);
  setUp?.(governor);
  const rates = workload.refreshRates.length > 0 ? workload.refreshRates : [72];
  while (nowMs < seconds * 1000) {
    const timed = frames[frames.length - delayFrames];
    if (timed) governor.record(timed.costMs, timed.budgetMs, timed.epoch);
    const budgetMs = 1000 / rateWithin(rates, governor.limits.refreshHz);
    const meanMs = (load(nowMs / 1000, frames.length) * costOf(governor.limits) * 1000) / rates[0];
    const costMs = meanMs * (1 + noise * gaussian());
    frames.push({
      seconds: nowMs / 1000,
      meanMs,
      costMs,
      budgetMs,
      epoch: governor.epoch,
      rung: governor.rung,
    });
    nowMs += Math.ceil(costMs / budgetMs) * budgetMs;
  }
  return { governor, frames, changes };
}

const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 40) }, (_, seed) => seed);
const spread = (seed, low, high) => low + (high - low) * ((seed * 0.618034) % 1);

describe('in seeded simulations with 5% noise and timings two or three frames late', () => {
  test('a doubled load is back within budget in 10 frames', () => {
    for (const seed of SEEDS) {
      const base = spread(seed, 0.55, 0.82);
      const { frames } = simulate({ seed, seconds: 3, load: (_, frame) => (frame < 100 ? base : 2 * base) });
      expect(frames[100].meanMs).toBeGreaterThan(frames[100].budgetMs);
      const over = frames.slice(110, 160).filter((frame) => frame.meanMs > frame.budgetMs);
      expect.soft(over.length, `seed ${seed}`).toBe(0);
    }
  });

  test('a steady load misses under 1% of frames, and once settled changes at most once in 10 s', () => {
    for (const seed of SEEDS) {
      const { frames, changes } = simulate({ seed, seconds: 70, load: () => spread(seed, 0.7, 2.6) });
      const missed = frames.filter((frame) => frame.costMs > frame.budgetMs);
      expect.soft(missed.length / frames.length, `seed ${seed}`).toBeLessThan(0.01);
      const late = changes.filter((change) => change.seconds > 10);
      for (let i = 1; i < late.length; i++) {
        expect.soft(late[i].seconds - late[i - 1].seconds, `seed ${seed}`).toBeGreaterThan(10);
      }
    }
  });

  test('an isolated hitch changes nothing, however long', () => {
    for (const seed of SEEDS) {
      const hitch = 20 + (seed % 40) * 3;
      const load = (_, frame) => (frame === hitch ? 2 + seed : frame === hitch + 1 ? 1.2 : 0.8);
      expect.soft(simulate({ seed, seconds: 4, load }).changes, `seed ${seed}`).toEqual([]);
    }
  });

  test('full quality is back within 10 s of relief, by several steps', () => {
    for (const seed of SEEDS) {
      const load = (seconds) => (seconds < 12 ? spread(seed, 1.5, 6) : 0.7);
      const { governor, frames, changes } = simulate({ seed, seconds: 22, load });
      expect(frames.find((frame) => frame.seconds >= 12).rung).not.toBe('full');
      expect.soft(governor.rung, `seed ${seed}`).toBe('full');
      expect.soft(changes.filter((change) => change.seconds > 12).length, `seed ${seed}`).toBeGreaterThan(1);
    }
  });
});

test('far over budget, it goes to the lowest rung in one change', () => {
  const { governor, changes } = simulate({ seed: 1, seconds: 30, load: () => 30 });
  expect(changes).toMatchObject([{ previous: 'full', rung: 'refresh-72', reason: 'over-budget' }]);
  expect(governor.lowestRung).toBe('refresh-72');
  expect(governor.limits).toMatchObject({ beams: false, volumeLights: 0, renderScale: 0.5, refreshHz: 72 });
});

test('a slowly rising load gives up effects, volumes, maps, pixels and the refresh rate, in that order', () => {
  const { governor, changes } = simulate({ seed: 2, seconds: 100, noise: 0, load: (s) => 0.8 * 1.025 ** s });
  const places = changes.map(({ rung }) => governor.rungs.indexOf(rung));
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(new Set(places).size).toBeGreaterThan(12);
  expect(governor.rung).toBe('refresh-72');
});

test('it passes over rungs that the scene and the display have no use for', () => {
  const workload = { volumeLights: 2, pinnedVolumes: 1, renderScale: true, refreshRates: [] };
  const gpu = (limits) => (limits.volumeLights > 1 ? 1 : 0.7) * limits.renderScale ** 2;
  const { governor, changes } = simulate({
    seed: 0,
    seconds: 10,
    workload,
    gpu,
    noise: 0.01,
    load: () => 0.96,
  });
  expect(changes).toMatchObject([{ rung: 'volumes-1' }]);
  expect(governor.lowestRung).toBe('scale-50');
  governor.workload.renderScale = false;
  expect(governor.lowestRung).toBe('volumes-1');
});

test('when the CPU is the limit, it gives the picture back and lowers the refresh rate alone', () => {
  for (const seed of SEEDS) {
    const { governor, changes } = simulate({ seed, seconds: 30, gpu: () => 1, noise: 0.01, load: () => 1.1 });
    expect.soft(changes.map(({ reason }) => reason)).toContain('no-help');
    expect
      .soft(governor.limits, `seed ${seed}`)
      .toMatchObject({ beams: true, volumeLights: Infinity, renderScale: 1, refreshHz: 72 });
    expect.soft(changes.at(-1).seconds, `seed ${seed}`).toBeLessThan(10);
  }
});

test('it returns to volumes where maps turn out dearer', () => {
  const workload = { volumeLights: 2, renderScale: true, refreshRates: [] };
  const gpu = (limits) => (1.4 - 0.2 * Math.min(limits.volumeLights, 2)) * limits.renderScale ** 2;
  const { governor } = simulate({ seed: 3, seconds: 20, workload, gpu, noise: 0.01, load: () => 0.97 });
  expect(governor.limits).toMatchObject({ volumeLights: 2, renderScale: 0.85 });
});

test('a pinned rung holds, and a governor that is off does nothing', () => {
  const run = (controls) =>
    simulate({ seed: 0, seconds: 5, load: () => 4, setUp: (g) => Object.assign(g, controls) });
  expect(run({ enabled: false }).changes).toEqual([]);
  const { governor, changes } = run({ pinned: 'volumes-1' });
  expect(changes).toMatchObject([{ rung: 'volumes-1', reason: 'set' }]);
  expect(governor.limits).toMatchObject({ beams: false, volumeLights: 1, renderScale: 1 });
  governor.pinned = null;
  expect(governor.rung).toBe('full');
  expect(() => Object.assign(governor, { pinned: 'low' })).toThrow(/governor.pinned must be one of full/);
});
