import { expect, test } from 'vitest';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { Governor } from '../../src/pacing/governor.ts';
import { createWorkload } from '../../src/pacing/ladder.ts';
import { MAX_FRAMES_IN_FLIGHT, Pacer } from '../../src/pacing/pacer.ts';
import { measureWorkload } from '../../src/pacing/workload.ts';
import { createRendererStats } from '../../src/runtime/stats.ts';
import { Fog, PointLight, Scene } from '../../src/scene/index.ts';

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
    pacer.begin(displayMs, BUDGET_MS);
    clock.ms += cpuMs;
    pacer.submit(counted);
    clock.ms += drainMs;
    pacer.finish(timedMs);
  };
  const frames = (count, options) => Array.from({ length: count }, () => frame(options));
  return { clock, stats, governor, pacer, frame, frames };
}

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
    pacer.begin(clock.ms, BUDGET_MS);
    pacer.submit(true);
    clock.ms += 1;
    if (i > 0) pacer.finish(null);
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
  for (let i = 0; i < MAX_FRAMES_IN_FLIGHT; i++) {
    expect(pacer.saturated).toBe(false);
    pacer.begin(i * BUDGET_MS, BUDGET_MS);
    pacer.submit(true);
  }
  expect(pacer.saturated).toBe(true);
  pacer.finish(1);
  expect(pacer.saturated).toBe(false);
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
