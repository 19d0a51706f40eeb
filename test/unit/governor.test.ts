import { describe, expect, test } from 'vitest';
import { EVERYTHING, SEEDS, simulate, spread } from '../support/simulated-display.ts';

describe.each([
  { start: 'the top', session: false },
  { start: "a session's two lights", session: true },
])('from $start, with 5% noise and timings two or three frames late', ({ session }) => {
  test('a doubled load is back within budget in 10 frames', () => {
    for (const seed of SEEDS) {
      const base = spread(seed, 0.55, 0.82);
      // By then a session has no light on trial.
      const at = session ? 1200 : 100;
      const load = (_, frame) => (frame < at ? base : 2 * base);
      const { frames } = simulate({ seed, session, seconds: at / 90 + 2, load });
      expect(frames[at].meanMs).toBeGreaterThan(frames[at].budgetMs);
      const over = frames.slice(at + 10, at + 60).filter((frame) => frame.meanMs > frame.budgetMs);
      expect.soft(over.length, `seed ${seed}`).toBe(0);
    }
  });

  test('a steady load misses under 1% of frames, and once settled changes at most once in 10 s', () => {
    for (const seed of SEEDS) {
      const { missedShare, changes } = simulate({
        seed,
        session,
        seconds: 70,
        load: () => spread(seed, 0.7, 2.6),
      });
      expect.soft(missedShare(), `seed ${seed}`).toBeLessThan(0.01);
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
      const workload = { ...EVERYTHING, volumeLights: session ? 2 : 4 };
      expect
        .soft(simulate({ seed, session, workload, seconds: 4, load }).changes, `seed ${seed}`)
        .toEqual([]);
    }
  });

  test('full quality is back within 10 s of relief, by several steps', () => {
    for (const seed of SEEDS) {
      const load = (seconds) => (seconds < 12 ? spread(seed, 1.5, 6) : 0.7);
      const { governor, frames, changes } = simulate({ seed, session, seconds: 22, load });
      expect(frames.find((frame) => frame.seconds >= 12).rung).not.toBe('full');
      expect.soft(governor.rung, `seed ${seed}`).toBe('full');
      expect.soft(changes.filter((change) => change.seconds > 12).length, `seed ${seed}`).toBeGreaterThan(1);
    }
  });
});

test('far over budget, it goes to the lowest rung in one change', () => {
  const { governor, changes } = simulate({ seed: 1, seconds: 30, load: () => 30 });
  expect(changes).toMatchObject([{ previous: 'full', rung: 'scale-50', reason: 'over-budget' }]);
  expect(governor.lowestRung).toBe('scale-50');
  expect(governor.limits).toMatchObject({ beams: false, volumeLights: 0, renderScale: 0.5, refreshHz: 72 });
});

test('a slowly rising load gives up the last volume light after all else but the smallest scales', () => {
  const { governor, changes } = simulate({ seed: 2, seconds: 100, noise: 0, load: (s) => 0.8 * 1.025 ** s });
  expect(governor.rungs.join(' ')).toBe(
    'full no-beams no-ambient-occlusion no-contact-shadows no-capsule-shadows ' +
      'no-soft-area-shadows no-far-shadows no-inset-shadows refresh-90 refresh-80 refresh-72 ' +
      'volumes-3 volumes-2 volumes-1 foveation maps-half maps-quarter scale-85 scale-70 volumes-0 scale-60 scale-50',
  );
  const places = changes.map(({ rung }) => governor.rungs.indexOf(rung));
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(new Set(places).size).toBeGreaterThan(12);
  expect(governor.rung).toBe('scale-50');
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

const FLASHLIGHT = {
  volumeLights: 1,
  maps: true,
  foveation: true,
  renderScale: true,
  refreshRates: [90, 80, 72],
};
const ALL_BUT_THE_RATE = { refreshHz: 72, foveation: 0, mapScale: 1, renderScale: 1 };
const loadOf = (ms) => ms / (1000 / 90);

describe('a session that starts at 90 Hz', () => {
  const session = { session: true, lagFrames: 25 };

  // With 5% noise one such frame in twelve overruns 72 Hz, which only a display that queues frames can absorb.
  test.each([
    { noise: 0.02, pipelined: false },
    { noise: 0.05, pipelined: true },
  ])('settles a 13 ms frame at 72 Hz with all else kept: %o', (display) => {
    for (const seed of SEEDS) {
      const run = simulate({
        ...session,
        ...display,
        seed,
        seconds: 30,
        workload: FLASHLIGHT,
        load: () => loadOf(13),
      });
      expect.soft(run.governor.rung, `seed ${seed}`).toBe('refresh-72');
      expect.soft(run.governor.limits, `seed ${seed}`).toMatchObject(ALL_BUT_THE_RATE);
      expect
        .soft(
          run.frames.every(({ limits }) => limits.volumeLights > 0),
          `seed ${seed}`,
        )
        .toBe(true);
      expect.soft(run.missedShare(2), `seed ${seed}`).toBeLessThan(0.01);
    }
  });

  test("keeps a 13 ms frame's volumes where noise makes it miss 72 Hz too", () => {
    for (const seed of SEEDS) {
      const run = simulate({ ...session, seed, seconds: 30, workload: FLASHLIGHT, load: () => loadOf(13) });
      expect.soft(run.governor.limits, `seed ${seed}`).toMatchObject({ refreshHz: 72, volumeLights: 1 });
      expect.soft(run.missedShare(2), `seed ${seed}`).toBeLessThan(0.01);
    }
  });

  test("gets a 13 ms frame's maps and pixels back after a heavier spell", () => {
    for (const seed of SEEDS) {
      const load = (seconds) => loadOf(seconds < 5 ? 22 : 13);
      const { governor } = simulate({
        ...session,
        seed,
        seconds: 20,
        noise: 0.02,
        workload: FLASHLIGHT,
        load,
      });
      expect.soft(governor.rung, `seed ${seed}`).toBe('refresh-72');
    }
  });

  test('gives up effects and the rate alone for a frame that takes 13 ms without its effects', () => {
    const workload = { ...FLASHLIGHT, beams: true, ambientOcclusion: true };
    const gpu = ({ beams, ambientOcclusion, renderScale }) =>
      (1 + 0.1 * beams + 0.1 * ambientOcclusion) * renderScale ** 2;
    for (const seed of SEEDS) {
      const { governor } = simulate({
        ...session,
        seed,
        seconds: 15,
        noise: 0.02,
        workload,
        gpu,
        load: () => loadOf(13),
      });
      expect.soft(governor.limits, `seed ${seed}`).toMatchObject({ ...ALL_BUT_THE_RATE, beams: false });
      expect.soft(governor.rung, `seed ${seed}`).toBe('refresh-72');
    }
  });

  test('has its rate, its effects and two volume lights, and gains the others one by one', () => {
    const { governor, frames, changes } = simulate({ ...session, seed: 0, seconds: 5, load: () => 0.6 });
    expect(frames[0].limits).toEqual({ ...governor.limits, volumeLights: 2 });
    expect(frames[0].limits).toEqual(governor.sessionLimits());
    expect(changes.map(({ rung, reason }) => `${rung} ${reason}`)).toEqual([
      'volumes-2 set',
      'volumes-3 headroom',
      'full headroom',
    ]);
    expect(frames.every(({ hz, limits }) => hz === 90 && limits.beams)).toBe(true);
  });

  test.each([{ enabled: false }, { pinned: 'full' }])('has every light with %o', (controls) => {
    const setUp = (governor) => Object.assign(governor, controls);
    const { governor, frames } = simulate({ ...session, seed: 0, seconds: 1, load: () => 0.6, setUp });
    expect([frames[0].limits.volumeLights, governor.sessionLimits().volumeLights]).toEqual([
      Infinity,
      Infinity,
    ]);
  });

  test('holds back a third light that comes into view later, and lets go on the page', () => {
    const workload = { ...EVERYTHING, volumeLights: 2 };
    const { governor } = simulate({ ...session, seed: 0, seconds: 5, workload, load: () => 0.5 });
    expect([governor.rung, governor.limits.volumeLights]).toEqual(['full', 2]);
    governor.workload.volumeLights = 3;
    governor.stamp(1000 / 90);
    expect(governor.rung).toBe('volumes-2');
    governor.reset(false);
    expect([governor.rung, governor.limits.volumeLights]).toEqual(['full', Infinity]);
  });

  test('tries a third light that does not fit once, and pays with neither its rate nor its effects', () => {
    for (const seed of SEEDS) {
      const gpu = (limits) => (limits.volumeLights > 2 ? spread(seed, 1.55, 3) : 1);
      const load = (seconds) => (seconds % 20 < 10 ? 0.62 : 0.4);
      const { frames, changes } = simulate({ ...session, seed, seconds: 40, gpu, load });
      expect
        .soft(
          changes.map(({ rung }) => rung),
          `seed ${seed}`,
        )
        .toEqual(['volumes-2', 'volumes-3', 'volumes-2']);
      expect
        .soft(
          frames.every(({ hz, limits }) => hz === 90 && limits.beams),
          `seed ${seed}`,
        )
        .toBe(true);
    }
  });

  test('gets its rate and effects back after a heavy spell, though a third light does not fit', () => {
    for (const seed of SEEDS) {
      const gpu = (limits) => (limits.volumeLights > 2 ? 2 : 1) * limits.renderScale ** 2;
      const load = (seconds) => (seconds < 5 ? 2 : 0.65);
      const { governor } = simulate({ ...session, seed, seconds: 20, gpu, load });
      expect.soft(governor.limits, `seed ${seed}`).toEqual(governor.sessionLimits());
    }
  });
});

describe('missed frames that the timings do not explain', () => {
  test.each([0.02, 0.03, 0.05])(
    'an 11.8 ms frame with 1.5 ms unseen and noise of %d misses under 1%%',
    (noise) => {
      for (const seed of SEEDS) {
        const frame = { workload: FLASHLIGHT, load: () => loadOf(11.8), unseenMs: () => 1.5 };
        const run = simulate({ ...frame, seed, noise, session: true, lagFrames: 5, seconds: 60 });
        expect.soft(run.missedShare(), `seed ${seed}`).toBeLessThan(0.01);
        expect.soft(run.governor.limits.volumeLights, `seed ${seed}`).toBeGreaterThan(0);
      }
    },
  );

  test.each([false, true])(
    'up to 3 ms unseen leave under 1%% missed at any load (pipelined: %s)',
    (pipelined) => {
      for (const seed of SEEDS) {
        const frame = { load: () => spread(seed, 0.7, 2), unseenMs: () => 0.5 * (1 + (seed % 6)) };
        const { missedShare } = simulate({ ...frame, seed, pipelined, session: true, seconds: 60 });
        expect.soft(missedShare(), `seed ${seed}`).toBeLessThan(0.01);
      }
    },
  );

  test('stutters that no rung cures do not cost the picture for good', () => {
    for (const seed of SEEDS) {
      const unseenMs = (frame) => (frame % (30 + (seed % 40)) === 29 ? 15 : 0);
      const { governor, changes } = simulate({ seed, seconds: 60, load: () => 0.6, unseenMs });
      expect.soft(governor.rung, `seed ${seed}`).toBe('full');
      expect.soft(changes.at(-1).seconds, `seed ${seed}`).toBeLessThan(40);
    }
  });
});

describe.each([
  { timestamps: true, pollOnSubmit: false },
  { timestamps: false, pollOnSubmit: false },
  { timestamps: true, pollOnSubmit: true },
  { timestamps: false, pollOnSubmit: true },
])('where completion is polled every 100 ms: %o', (browser) => {
  const polled = { ...browser, pollMs: 100, workload: { ...EVERYTHING, refreshRates: [] } };

  test("a frame that fits runs at the display's rate, at full quality", () => {
    for (const seed of SEEDS) {
      const workload = { ...EVERYTHING, refreshRates: [[60, 72, 90, 144][seed % 4]] };
      const run = simulate({ ...polled, workload, seed, seconds: 10, load: () => spread(seed, 0.1, 0.8) });
      expect.soft(run.changes, `seed ${seed}`).toEqual([]);
      expect.soft(run.missedShare(1), `seed ${seed}`).toBe(0);
    }
  });

  test('one that does not is brought within budget', () => {
    for (const seed of SEEDS) {
      const { missedShare } = simulate({ ...polled, seed, seconds: 30, load: () => spread(seed, 1.1, 2.6) });
      expect.soft(missedShare(5), `seed ${seed}`).toBeLessThan(0.01);
    }
  });

  test('the GPU is never more than two polls and three frames behind', () => {
    for (const seed of SEEDS) {
      const load = () => spread(seed, 1, 12);
      const setUp = (governor) => Object.assign(governor, { enabled: false });
      const { frames, mostInFlight } = simulate({ ...polled, seed, seconds: 10, noise: 0, load, setUp });
      expect.soft(mostInFlight, `seed ${seed}`).toBeLessThanOrEqual(9);
      const latencyMs = Math.max(...frames.map((frame) => frame.latencyMs));
      expect.soft(latencyMs, `seed ${seed}`).toBeLessThan(200 + 3 * frames[0].meanMs);
    }
  });
});

test('where frames are reported one by one, no more than three are ever in flight', () => {
  for (const seed of SEEDS) {
    const load = () => spread(seed, 1.5, 12);
    expect.soft(simulate({ seed, seconds: 5, pipelined: true, gpu: () => 1, load }).mostInFlight).toBe(3);
  }
});

test('soft area shadows, far shadows and insets each have a rung, and go before the refresh rate', () => {
  const extras = ['softAreaShadows', 'farShadows', 'insetShadows'];
  const workload = { ...Object.fromEntries(extras.map((name) => [name, true])), refreshRates: [90, 72] };
  const gpu = (limits) => 0.55 + 0.15 * extras.filter((name) => limits[name]).length;
  const { governor } = simulate({ seed: 0, seconds: 10, noise: 0, workload, gpu, load: () => 1.6 });
  expect(governor.rung).toBe('no-inset-shadows');
});
