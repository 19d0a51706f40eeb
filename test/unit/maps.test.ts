import { PointLight, Scene, SpotLight, type Vec3 } from 'gloam';
import { BoxGeometry, Matrix4, Vector3, Vector4 } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { describe, expect, test } from 'vitest';
import type { Plan } from '../../src/frame/plan.ts';
import { planner } from '../support/planner.ts';
import { floor, glass, rayThrough } from '../support/probes.ts';
import { lamp, props, sun } from '../support/scenes/case.ts';
import { CUBE, fromThree, place, seededRandom } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const MAPS = { shadows: 'map' } as const;
const headset = (eye: Vec3 = [0, 1.6, 3], target: Vec3 = [0, 1, 0]) =>
  stereoViews({ eye, target, width: 1680, fovDegrees: 100 });
const lamps = (count: number) =>
  Array.from({ length: count }, (_, i) => lamp([(i % 16) / 8 - 1, 2.5, -i / 100]));
const sizes = (plan: Plan) =>
  plan.maps.active.map(({ main }) => (main.wanted ? main.tiles[0].square.size : 0));
const drawn = (plan: Plan) => plan.maps.tiles.filter(({ action }) => action !== 'keep');
const mebibytes = ({ maps }: Plan) =>
  (maps.depth.atlas.pages.texels + maps.cache.atlas.pages.texels) / 2 ** 18;

describe('sizes', () => {
  const sizeFrom = (plan, metres: number) => sizes(plan(headset([0, 1.6, metres]), MAPS))[0];

  test('follow the size on screen, and hold while the viewer sways', () => {
    const plan = planner(new Scene().add(lamp([0, 1, 0], 2), ...props()));
    const steps: number[] = [];
    for (let metres = 2, last = 0; metres < 100; metres *= 1.03) {
      const size = sizeFrom(plan, metres);
      if (size === last) continue;
      last = size;
      steps.push(size);
      expect([0.9, 1.1, 0.9].map((sway) => sizeFrom(plan, metres * sway))).toEqual([size, size, size]);
    }
    expect(steps).toEqual([1024, 512, 256, 128, 64]);
  });

  test('raise no notice in an ordinary scene', () => {
    for (const lights of [lamps(8), [sun(), ...lamps(4)]])
      expect([...planner(new Scene().add(...lights, ...props()))(headset(), MAPS).notices]).toEqual([]);
  });

  test('fall, with a notice, so that 32 lights keep their shadows among moving casters in 64 MiB', () => {
    const nodes = props();
    const plan = planner(new Scene().add(...lamps(32), ...nodes));
    for (let frame = 0; frame < 3; frame++) {
      nodes[2].position[0] += 0.1;
      const planned = plan(headset(), MAPS);
      expect(sizes(planned).filter((size) => size >= 256)).toHaveLength(32);
      expect([...planned.notices].join()).toMatch(/smaller/);
      expect(mebibytes(planned)).toBeLessThanOrEqual(64);
    }
  });

  test('do not flap as a light comes and goes, and recover once it has gone', () => {
    const [visitor, ...lights] = lamps(3);
    const plan = planner(new Scene().add(visitor, ...lights, ...props()));
    const ofOthers = () =>
      plan(headset(), MAPS)
        .maps.active.filter(({ planned }) => planned.light !== visitor)
        .map(({ size }) => size);
    const crowded = ofOthers();
    expect(crowded).toContain(512);
    for (let frame = 0; frame < 21; frame++) {
      visitor.visible = !visitor.visible;
      expect(ofOthers()).toEqual(crowded);
    }
    for (let frame = 0; frame < 90; frame++) ofOthers();
    expect(ofOthers()).toEqual([1024, 1024]);
  });

  test('keep a pinned size while others give way', () => {
    const lights = lamps(32);
    Object.assign(lights[5], { shadowMapSize: 1024, priority: 1e-3 });
    expect(sizes(planner(new Scene().add(...lights, ...props()))(headset(), MAPS))[31]).toBe(1024);
  });

  test('past the smallest, fade out the least important shadows', () => {
    const lights = lamps(128);
    const scene = new Scene().add(...lights, ...props());
    const plan = planner(scene);
    expect(sizes(plan(headset(), MAPS))).toEqual(Array(128).fill(128));
    scene.add(new PointLight({ position: [0, 2, 2], priority: 100 }));
    const strengths = [1];
    for (let frame = 0; frame < 25; frame++) {
      const { maps, notices } = plan(headset(), MAPS);
      const last = maps.active[128];
      strengths.push(last.main.wanted ? last.strength : 0);
      expect([...notices].join()).toMatch(/faded out/);
      expect(maps.active.slice(0, 120).every(({ strength, main }) => strength === 1 && main.wanted)).toBe(
        true,
      );
    }
    expect(strengths[25]).toBe(0);
    expect(Math.max(...strengths.slice(1).map((strength, i) => strengths[i] - strength))).toBeLessThan(0.1);
  });
});

test('faces are skipped only if neither eye sees into them', () => {
  const random = seededRandom(3);
  const anywhere = () => [0, 1, 2].map(() => random() * 8 - 4) as Vec3;
  let [checked, skipped, missed] = [0, 0, 0];
  for (let round = 0; round < 250; round++) {
    const options = { position: anywhere(), range: 2 + random() * 5 };
    const light = round % 3 ? new PointLight(options) : new SpotLight(options).lookAt(anywhere());
    const views = stereoViews({ eye: anywhere(), target: anywhere(), cantDegrees: 12, skew: 0.2 });
    const { tiles } = planner(new Scene().add(light, place(CUBE, [0, 0, 0], 30)))(views, MAPS).maps;
    for (const tile of tiles.filter(({ action }) => action === 'keep')) {
      const clipFromWorld = new Matrix4().fromArray(tile.clipFromWorld);
      skipped++;
      for (let i = 0; i < 200; i++) {
        const point = rayThrough(views[i & 1], (random() + (i & 1)) * 160, random() * 160).at(
          0.1 + random() * 10,
          new Vector3(),
        );
        if (point.distanceTo(new Vector3(...light.position)) > light.range) continue;
        const { x, y, w } = new Vector4(...point).applyMatrix4(clipFromWorld);
        checked++;
        if (Math.max(Math.abs(x), Math.abs(y)) < w * (1 - 6 / tile.square.size)) missed++;
      }
    }
  }
  expect(skipped).toBeGreaterThan(150);
  expect(checked).toBeGreaterThan(2000);
  expect(missed).toBe(0);
});

describe('caching', () => {
  function stage(...lights) {
    const mover = place(CUBE, [0, 1, 0], 0.4);
    const scene = new Scene().add(...lights, ...props(), mover);
    const plan = planner(scene);
    const still = () => plan(headset(), MAPS);
    const moved = () => {
      mover.position[0] += 0.01;
      return still();
    };
    still();
    return { scene, mover, still, moved };
  }

  test.each([
    ['a lamp', lamp],
    ['every cascade of the sun', sun],
  ])('draws only what moves, under %s', (_, light) => {
    const { mover, still, moved } = stage(light());
    expect(drawn(still())).toEqual([]);
    const first = drawn(moved()).map(({ cacheStale }) => cacheStale);
    expect(new Set(first)).toEqual(new Set([true]));
    const second = drawn(moved()).map(({ action, cacheStale, casters }) => [
      action,
      cacheStale,
      casters.map(({ mesh }) => mesh === mover),
    ]);
    expect(second).toEqual(first.map(() => ['restore', false, [true]]));
  });

  test('draws whole tiles when the cache is full, and frees it when things settle', () => {
    const { still, moved } = stage(...lamps(5).map((light) => Object.assign(light, { shadowMapSize: 1024 })));
    moved();
    const tiles = drawn(moved());
    expect([...moved().notices].join()).toMatch(/cache is full/);
    expect(tiles.filter(({ action }) => action === 'restore')).toHaveLength(4);
    const whole = tiles.filter(({ action }) => action === 'draw');
    expect(whole.length).toBeGreaterThan(0);
    expect(whole.every(({ casters }) => casters.length > 1)).toBe(true);
    for (let frame = 0; frame < 40; frame++) expect(drawn(still())).toEqual([]);
    expect(still().maps.tiles.filter(({ cacheSquare }) => cacheSquare)).toEqual([]);
  });

  test('lets go of casters that leave the scene', () => {
    const { scene, mover, still, moved } = stage(lamp());
    const held = () => still().maps.tiles.flatMap((tile) => [...tile.casters, ...tile.stillCasters]);
    moved();
    expect(held().length).toBeGreaterThan(5);
    scene.remove(...scene.meshes.filter((mesh) => mesh !== mover));
    expect(new Set(held().map(({ mesh }) => mesh === mover))).toEqual(new Set([true]));
  });

  test('draws everything again when the atlas grows', () => {
    const { scene, still } = stage(lamp());
    const before = mebibytes(still());
    const [old] = still().maps.active;
    scene.add(...lamps(2));
    const plan = still();
    expect(mebibytes(plan)).toBeGreaterThan(before);
    expect(old.main.tiles.filter(({ isKept }) => isKept)).toEqual([]);
    expect(old.main.tiles.filter(({ action }) => action === 'draw').length).toBeGreaterThan(2);
  });

  test('returns pages when lights leave, wherever the last one lies', () => {
    const lights = lamps(32).map((light) => Object.assign(light, { shadowMapSize: 256 }));
    const { scene, still } = stage(...lights);
    expect(mebibytes(still())).toBe(48);
    const { light: last } = still().maps.active[31].planned;
    scene.remove(...lights.filter((light) => light !== last));
    expect(mebibytes(still())).toBe(1.5);
    scene.remove(last);
    expect(mebibytes(still())).toBe(0);
  });

  test('keeps its texture through a glance away from glass, but not for ever', () => {
    const plan = planner(
      new Scene().add(
        lamp(),
        floor(),
        place(CUBE, [0, 1, 0], 0.3, { material: glass([1, 1, 1]), castShadow: false }),
      ),
    );
    const before = mebibytes(plan(headset()));
    const away = headset([0, 1.6, 3], [0, 1, 6]);
    expect(before).toBeGreaterThan(0);
    expect(plan(away).maps.active).toEqual([]);
    expect(mebibytes(plan(away))).toBe(before);
    for (let frame = 0; frame < 300; frame++) plan(away);
    expect(mebibytes(plan(away))).toBe(0);
  });
});

describe("a polar light's storey", () => {
  const box = (position: Vec3, size: Vec3) => new BoxGeometry(...size).translate(...position);
  const slabs = () => [-3.1, -0.1, 3.1].map((y) => box([0, y, 0], [10, 0.2, 10]));
  const wall = (bottom: number, top: number) => box([2, (bottom + top) / 2, 0], [0.2, top - bottom, 10]);
  const table = () => box([0, 0.4, 0], [1, 0.8, 2.5]);

  test.each([
    ['separate slabs', () => [...slabs(), wall(-3, 6), table()]],
    ['a building in one mesh', () => [mergeGeometries([...slabs(), wall(-3, 6), table()])]],
    ['a wall in two courses', () => [...slabs(), wall(0, 1.5), wall(1.5, 3)]],
    ['walls alone', () => [wall(0, 3), wall(3, 6)]],
  ])('is found from %s', (_, parts) => {
    const meshes = parts().map((part) => place(fromThree(part), [0, 10, 0], 1, { wall: true }));
    const plan = planner(new Scene().add(lamp([0, 11.2, 0], 5), ...meshes));
    const [{ storey }] = plan(headset([0, 11.6, 3], [0, 11, 0]), { shadows: 'polar' }).polar.rows;
    expect(storey[0]).toBeCloseTo(9.94);
    expect(storey[1]).toBeCloseTo(13.06);
  });
});
