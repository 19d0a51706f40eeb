import { expect, test } from 'vitest';
import { CpuSilhouettes } from '../../perf/engines/cpu-silhouettes.ts';
import { hall } from '../../perf/hall.ts';
import { formatReport } from '../../perf/report.ts';
import { CUBE, place } from '../support/shapes.ts';

test.each([40_000, 400_000, 1_000_000])(
  'the hall of %d triangles has that many, or up to 5% more',
  (wanted) => {
    const triangles = hall(wanted).reduce((sum, { geometry }) => sum + geometry.triangleCount, 0);
    expect(triangles).toBeGreaterThanOrEqual(wanted);
    expect(triangles).toBeLessThan(wanted * 1.05);
  },
);

test('the CPU extractor finds four edges of a cube from over a face, and six from off a corner', () => {
  const silhouettes = new CpuSilhouettes([place(CUBE, [0, 0, 0])]);
  expect(silhouettes.extract([0, 5, 0]) / 6).toBe(4);
  expect(silhouettes.extract([3, 5, 4]) / 6).toBe(6);
});

test('targets are read against the best peer, and none is met unmeasured', () => {
  const outcome = (engine, shadows, frameMs, mapSize) => ({
    engine,
    shadows,
    scene: 'hall',
    timings: [frameMs, 9999, frameMs].map((ms) => ({ frameMs: ms, cpuMs: 1 })),
    counts: { mapSize },
  });
  const outcomes = [
    outcome('gloam', 'volume', 60),
    outcome('gloam', 'map', 30, 512),
    outcome('gloam', 'off', 20),
    outcome('three-webgl', 'map', 100),
    outcome('three-webgl', 'off', 10),
    outcome('babylon', 'map', 120),
    outcome('babylon', 'off', 40),
  ];
  const report = formatReport({
    rows: [{ id: 'hall 1x', kind: 'peers', mapSize: 1024, outcomes }],
    preparation: [],
  });
  expect(report).toMatch(/hall, volumes, 1×: shadow cost.*\| +0\.50 \| +0\.25 \| MISSED/);
  expect(report).toMatch(/hall, volumes, 1×: frame.*\| +0\.60 \| +0\.70 \| met/);
  expect(report).toMatch(/hall, equal maps, 1×.*not measured/);
  expect(report.match(/\| met/g)).toHaveLength(1);
});
