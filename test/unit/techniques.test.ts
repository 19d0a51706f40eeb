import { PointLight, type PointLightOptions, Scene } from 'gloam';
import { expect, test } from 'vitest';
import type { Plan } from '../../src/frame/plan.ts';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { planner } from '../support/planner.ts';
import { floor } from '../support/probes.ts';
import { sun } from '../support/scenes/case.ts';
import { CUBE, place } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 1.6, 3], target: [0, 1, 0] });
const ONE_VOLUME = { quality: { ...FULL_QUALITY, volumeLights: 1 } };
const candle = (options: PointLightOptions = {}) =>
  new PointLight({ position: [0, 1, 0], range: 3, ...options });
const techniques = ({ sceneLights }: Plan) => sceneLights.map(({ technique }) => technique).join(' ');
const stage = (lights, wall = false) =>
  new Scene().add(...lights, floor(40), place(CUBE, [1, 1, 0], 1, { wall }));

test("'auto' gives volumes to the most important, and maps or polar maps to the rest", () => {
  const lights = () => [
    candle({ position: [0, 1, -2] }),
    candle(),
    candle({ range: 9, intensity: 1 }),
    candle({ position: [0, 1, 40] }),
  ];
  expect(techniques(planner(stage(lights()))(VIEWS, ONE_VOLUME))).toBe('map volume map culled');
  expect(techniques(planner(stage(lights(), true))(VIEWS, ONE_VOLUME))).toBe('polar volume map culled');
});

test('priority, radius and pins steer the choice', () => {
  const choice = (...lights) => techniques(planner(stage(lights))(VIEWS, ONE_VOLUME));
  expect(choice(candle(), candle({ intensity: 5, priority: 10 }))).toBe('map volume');
  expect(choice(candle({ radius: 0.1 }), candle({ intensity: 5 }))).toBe('map volume');
  expect(choice(candle(), candle({ intensity: 1, shadows: 'volume' }))).toBe('map volume');
  expect(choice(candle({ shadows: 'off' }), candle({ shadows: 'map' }), candle())).toBe('off map volume');
  expect(choice(Object.assign(sun(), { shadows: 'polar' }))).toBe('map');
});

test('flicker does not pass volumes to and fro, but a lasting change does', () => {
  const lights = [candle(), candle({ intensity: 19 })];
  const plan = planner(stage(lights));
  for (let frame = 0; frame < 200; frame++) {
    expect(techniques(plan(VIEWS, ONE_VOLUME))).toBe('volume map');
    lights[0].intensity = frame % 40 < 20 ? 11 : 20;
  }
  lights[0].intensity = 8;
  for (let frame = 0; frame < 100; frame++) plan(VIEWS, ONE_VOLUME);
  expect(techniques(plan(VIEWS, ONE_VOLUME))).toBe('map volume');
});

test.each([1 / 120, 1 / 72, 1])(
  'shares keep their sum and move gently, in interrupted fades of %f s a frame',
  (deltaSeconds) => {
    const light = candle({ shadows: 'volume' });
    const plan = planner(stage([light], true));
    const shares = () => {
      const [{ shares }] = plan(VIEWS, { deltaSeconds }).lights;
      return [shares.volume, shares.map, shares.polar];
    };
    let last = shares();
    for (const [mode, frames] of [
      ['map', 9],
      ['polar', 14],
      ['volume', 3],
      ['map', 37],
    ] as const) {
      light.shadows = mode;
      for (let frame = 0; frame < frames; frame++) {
        const next = shares();
        expect(next[0] + next[1] + next[2]).toBeCloseTo(1, 9);
        expect(Math.max(...next.map((share, i) => Math.abs(share - last[i])))).toBeLessThan(0.075);
        last = next;
      }
    }
    expect(last).toEqual([0, 1, 0]);
  },
);

test('lights past the limit for volumes use maps, with a notice', () => {
  const plan = planner(stage(Array.from({ length: 34 }, (_, i) => candle({ intensity: 50 - i }))))(VIEWS, {
    shadows: 'volume',
  });
  expect(techniques(plan)).toBe(`${'volume '.repeat(32)}map map`);
  expect([...plan.notices].join()).toMatch(/Volumes are limited to 32/);
});

test('the least important of too many lights fades out, with a notice', () => {
  const scene = stage(Array.from({ length: 256 }, (_, i) => candle({ intensity: i + 1, shadows: 'off' })));
  const plan = planner(scene);
  const [dimmest] = plan(VIEWS).sceneLights;
  expect(plan(VIEWS).notices.size).toBe(0);
  scene.add(candle({ shadows: 'off' }));
  for (let frame = 0, last = 1; frame < 25; frame++, last = dimmest.presence) {
    expect([...plan(VIEWS).notices].join()).toMatch(/More than 256 lights/);
    expect(last - dimmest.presence).toBeLessThan(0.1);
  }
  expect(dimmest.index).toBe(-1);
  expect(plan(VIEWS).lights).toHaveLength(256);
});

test('of two lights that are worth the same, the one with cheap volumes gets them', () => {
  for (const side of [-1, 1]) {
    const lights = [-2, 2].map((x) => candle({ position: [x, 1, 0], range: 1.5 }));
    const bars = Array.from({ length: 30 }, (_, i) =>
      place(CUBE, [2 * side + Math.cos(i), 1, Math.sin(i)], [0.02, 2, 0.02]),
    );
    const plan = planner(new Scene().add(...lights, floor(40), ...bars))(VIEWS, ONE_VOLUME);
    expect(techniques(plan)).toBe(side < 0 ? 'map volume' : 'volume map');
  }
});
