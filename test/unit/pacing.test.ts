import { expect, test } from 'vitest';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { Governor } from '../../src/pacing/governor.ts';
import { createWorkload } from '../../src/pacing/ladder.ts';
import { Pacer } from '../../src/pacing/pacer.ts';
import { MAX_FRAMES_IN_FLIGHT, PROMPT_FRAMES_IN_FLIGHT } from '../../src/pacing/reports.ts';
import { Samples } from '../../src/pacing/samples.ts';
import { anyFadingVolumes, measureWorkload } from '../../src/pacing/workload.ts';
import { createRendererStats } from '../../src/runtime/stats.ts';
import { Fog, PointLight, Scene } from '../../src/scene/index.ts';
import { seededRandom } from '../support/shapes.ts';

const BUDGET_MS = 10;

function setUp() {
  const clock = { ms: 0 };
  const stats = createRendererStats();
  const governor = new Governor(
    () => clock.ms,
    () => {},
  );
  governor.workload.renderScale = true;
  const pacer = new Pacer(() => clock.ms, governor, stats);
  let displayMs = 0;
  const frame = ({ gapMs = BUDGET_MS, cpuMs = 1, drainMs = 2, timedMs = null, counted = true } = {}) => {
    displayMs += gapMs;
    clock.ms = Math.max(clock.ms, displayMs);
    pacer.admit();
    pacer.begin(displayMs, BUDGET_MS);
    clock.ms += cpuMs;
    pacer.submit(counted, stats.frames);
    clock.ms += drainMs;
    if (timedMs !== null) pacer.time(stats.frames - 1, timedMs);
    pacer.finish();
  };
  const frames = (count, options) => Array.from({ length: count }, () => frame(options));
  return { clock, stats, governor, pacer, frame, frames };
}

test('quantiles are those of the latest values, with ties and after a clearing', () => {
  const random = seededRandom(1);
  const samples = new Samples(7);
  let values = [];
  for (let i = 0; i < 300; i++) {
    if (i === 100) {
      samples.clear();
      values = [];
    }
    values.push(Math.floor(random() * 10));
    samples.add(values.at(-1));
    const sorted = values.slice(-7).sort((a, b) => a - b);
    expect(sorted.map((_, rank) => samples.quantile((rank + 0.5) / sorted.length))).toEqual(sorted);
  }
});

test('percentiles are of the longer of CPU and GPU time', () => {
  const { stats, frame } = setUp();
  for (let i = 1; i <= 100; i++) frame(i % 2 ? { cpuMs: i / 16, timedMs: 0 } : { cpuMs: 0, timedMs: i / 16 });
  expect(stats).toMatchObject({
    p50Ms: 50 / 16,
    p95Ms: 95 / 16,
    p99Ms: 99 / 16,
    frames: 100,
    missedFrames: 0,
  });
});

test('missed frames are the refreshes that got none, leaving out pauses', () => {
  const { stats, pacer, frame } = setUp();
  for (const gapMs of [10, 12, 20, 8, 41]) frame({ gapMs });
  expect(stats.missedFrames).toBe(4);
  pacer.pause();
  frame({ gapMs: 5000 });
  expect(stats.missedFrames).toBe(4);
});

test('throttled frames reach neither the percentiles nor the governor', () => {
  const { stats, governor, frames } = setUp();
  frames(20, { gapMs: 100, timedMs: 50, counted: false });
  expect([stats.p99Ms, stats.framesInFlight, governor.rung]).toEqual([0, 0, 'full']);
});

test('without timestamps, late frames and a slow queue lower the quality', () => {
  const { stats, governor, frames } = setUp();
  frames(4, { gapMs: 20, drainMs: 15 });
  expect(stats.gpuMs).toBe(15);
  expect(governor.rung).toMatch(/^scale/);
});

test('without timestamps, slow word from the queue alone does not', () => {
  const { clock, governor, pacer } = setUp();
  for (let i = 0; i < 200; i++) {
    clock.ms = i * BUDGET_MS;
    pacer.admit();
    pacer.begin(clock.ms, BUDGET_MS);
    pacer.submit(true, i);
    clock.ms += 1;
    if (i > 0) pacer.finish();
  }
  expect(governor.rung).toBe('full');
});

test('late frames count as over budget even where the timers see nothing', () => {
  const { governor, frames } = setUp();
  frames(4, { gapMs: 20, timedMs: 3 });
  expect(governor.rung).not.toBe('full');
});

test('the queue is full at the bound, and has room again when a frame finishes', () => {
  const { pacer } = setUp();
  for (let i = 0; i < PROMPT_FRAMES_IN_FLIGHT; i++) {
    expect(pacer.saturated).toBe(false);
    pacer.begin(i * BUDGET_MS, BUDGET_MS);
    pacer.submit(true, i);
  }
  expect(pacer.saturated).toBe(true);
  pacer.finish();
  expect(pacer.saturated).toBe(false);
});

/** Runs `ticks` ticks with no word from the GPU. Returns how many frames got in. */
function fill(pacer, stats, ticks) {
  const before = stats.frames;
  for (let i = 0; i < ticks && pacer.admit(); i++) {
    pacer.begin(stats.frames * BUDGET_MS, BUDGET_MS);
    pacer.submit(true, stats.frames);
  }
  return stats.frames - before;
}

test('one batch of reports leaves the bound alone, a habit of them raises it, and it has a ceiling', () => {
  const { pacer, stats, frames } = setUp();
  const batches = Array.from({ length: 20 }, () => {
    const admitted = fill(pacer, stats, 100);
    while (stats.framesInFlight > 0) pacer.finish();
    return admitted;
  });
  expect(batches.slice(0, 3)).toEqual([3, 3, 6]);
  expect(batches.at(-1)).toBe(MAX_FRAMES_IN_FLIGHT);
  frames(3);
  expect(fill(pacer, stats, 100)).toBe(PROMPT_FRAMES_IN_FLIGHT);
});

test('times that come ahead of their reports go to their own frames, and those of other frames to none', () => {
  const { pacer, stats } = setUp();
  fill(pacer, stats, 3);
  for (const [frame, gpuMs] of [
    [0, 4],
    [2, 6],
    [99, 50],
  ])
    pacer.time(frame, gpuMs);
  const times = [0, 1, 2].map(() => {
    pacer.finish();
    return stats.gpuMs;
  });
  expect(times).toEqual([4, 0, 6]);
});

test('volumes are fading only on a light that is leaving them', () => {
  const fading = (technique, volumeShare) => anyFadingVolumes([{ technique, volumeShare }]);
  expect([fading('map', 0.5), fading('map', 0), fading('volume', 0.5)]).toEqual([true, false, false]);
});

test('the workload counts only what the scene uses and the governor may change', () => {
  const scene = new Scene();
  scene.fog = new Fog({ beams: 0.5 });
  scene.ambientOcclusion = true;
  scene.add(...[{}, {}, { visible: false }, { shadows: 'volume' }].map((options) => new PointLight(options)));
  scene.update();
  const drawn = ['volume', 'culled', 'culled', 'volume'].map((technique) => ({ technique, mapSize: 0 }));
  const workload = createWorkload();
  measureWorkload(workload, scene, 'auto', { ...FULL_QUALITY, ambientOcclusion: false }, drawn);
  expect(workload).toMatchObject({
    beams: true,
    ambientOcclusion: false,
    contactShadows: false,
    volumeLights: 2,
    pinnedVolumes: 1,
    maps: true,
  });
  measureWorkload(workload, scene, 'volume', FULL_QUALITY, drawn);
  expect(workload).toMatchObject({ volumeLights: 1, pinnedVolumes: 1, maps: false });
});
