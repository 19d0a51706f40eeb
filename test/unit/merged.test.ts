import { Geometry, PointLight, Scene, SpotLight } from 'gloam';
import * as THREE from 'three';
import { expect, test, vi } from 'vitest';
import { Inventory } from '../../src/frame/inventory.ts';
import { MergedPlanner } from '../../src/frame/merged/planner.ts';
import { STILL_FRAMES, Stillness } from '../../src/frame/merged/stillness.ts';
import { Planner } from '../../src/frame/planner.ts';
import { FULL_QUALITY, OPTIMISATIONS } from '../../src/frame/settings.ts';
import { mergeVolumes } from '../../src/geometry/merged/merge.ts';
import { RayCaster } from '../support/ray-caster.ts';
import { props, room, sun } from '../support/scenes/case.ts';
import { NEST } from '../support/scenes/nest.ts';
import { CUBE, place, SHEET, seededRandom, turn } from '../support/shapes.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

function merge(meshes, light, rangeMetres = 9) {
  const inventory = new Inventory();
  inventory.update(new Scene().add(...meshes));
  const casters = inventory.items.map(({ prepared, worldFromLocal }) => ({ ...prepared, worldFromLocal }));
  const steps = mergeVolumes({ casters, light, rangeMetres });
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** How many of a volume's lines are a side of an odd number of its triangles. */
function countOpenLines({ indices }) {
  const open = new Set();
  for (let i = 0; i < indices.length; i++) {
    const line = [indices[i], indices[i % 3 === 2 ? i - 2 : i + 1]].sort().join();
    if (!open.delete(line)) open.add(line);
  }
  return open.size;
}

/** Asks of random points whether they are within the volume, and whether a ray gets from them to the light. */
function judge(meshes, light, volume, random, count = 200) {
  const source = new THREE.Vector3(...light);
  const casters = new RayCaster(surfacesOfScene(new Scene().add(...meshes)), source, 'hit');
  const skin = new RayCaster([volume], new THREE.Vector3(), 'hit');
  const randomVector = (size) =>
    new THREE.Vector3(random(), random(), random()).subScalar(0.5).multiplyScalar(size);
  const tally = { lit: 0, dark: 0, wrong: 0 };
  for (let i = 0; i < count; i++) {
    const [offset, way] = [randomVector(6), randomVector(1).normalize()];
    const isLit = !casters.first(source, offset.clone().normalize(), 0, offset.length());
    tally[isLit ? 'lit' : 'dark']++;
    if (skin.count(offset, way) % 2 !== Number(isLit)) tally.wrong++;
  }
  return tally;
}

const KINDS = {
  'random triangles that cut each other': (random, triple) =>
    [0, 1, 2].map(() => {
      const indices = Array.from({ length: 60 }, () => Math.floor(random() * 9));
      return place(new Geometry({ positions: Array.from({ length: 27 }, random), indices }), triple(3), 2, {
        rotation: turn(...triple(7)),
      });
    }),
  'boxes and sheets on a grid, which share planes, lines and corners': (random, triple) =>
    Array.from({ length: 25 }, (_, i) =>
      place(
        i % 3 ? CUBE : SHEET,
        triple(8).map((x) => Math.round(x) / 2),
        triple(2).map((x) => Math.ceil(x + 1) / 2),
        {
          rotation: turn(...[0, 1, 2].map(() => (Math.floor(random() * 2) * Math.PI) / 2)),
        },
      ),
    ),
};

for (const [title, create] of Object.entries(KINDS)) {
  test(`a merged volume is closed, and holds just what is lit, among ${title}`, () => {
    const total = { lit: 0, dark: 0, wrong: 0 };
    // The last four have creases that start at shared vertices, or that run along edges.
    for (const seed of [...Array.from({ length: 20 }, (_, i) => i + 1), 64, 101, 110, 620]) {
      const random = seededRandom(seed * 7919);
      const triple = (size) => [0, 1, 2].map(() => (random() - 0.5) * size);
      const meshes = create(random, triple);
      // Every other light lies in the planes of many faces, and on the lines of many edges.
      const light = seed % 2 ? triple(3) : [0.5, 2.75, 0];
      const volume = merge(meshes, light, seed % 3 ? 6 : 1e5);
      expect(volume && countOpenLines(volume), `seed ${seed}`).toBe(0);
      for (const [key, count] of Object.entries(judge(meshes, light, volume, random))) total[key] += count;
    }
    expect(Math.min(total.lit, total.dark)).toBeGreaterThan(400);
    expect(total.wrong).toBe(0);
  });
}

test('what the light cannot see adds nothing, and a light on a face gets no volume', () => {
  const box = () => place(CUBE, [0, -2, 0]);
  expect(merge([place(NEST, [0, -2, 0])], [0.1, 0, 0.2]).indices.length).toBe(
    merge([box()], [0.1, 0, 0.2]).indices.length,
  );
  expect(merge([box()], [0.1, -1.5, 0.2])).toBeNull();
});

test('a merged volume holds all of the range, and more, in every direction', () => {
  const skin = new RayCaster(
    [merge([place(CUBE, [0, -2, 0], 0.01)], [0, 0, 0], 9)],
    new THREE.Vector3(),
    'hit',
  );
  const random = seededRandom(3);
  for (let i = 0; i < 500; i++) {
    const way = new THREE.Vector3(random(), random(), random()).subScalar(0.5).normalize();
    expect(skin.count(way.clone().multiplyScalar(9 * 1.05), way)).toBe(1);
  }
});

test('a caster with large faces is not replaced, yet hides what is behind it, and adds no shadow', () => {
  const light = [0.1, 0, 0.2];
  const [floor, above, below] = [
    place(CUBE, [0, -2, 0], [20, 0.1, 20]),
    place(CUBE, [1, -1, 0]),
    place(NEST, [0, -4, 0]),
  ];
  const volume = merge([floor, above, below], light);
  expect(volume.replaces).toEqual([false, true, true]);
  expect(volume.indices.length).toBe(merge([floor, above], light).indices.length);
  expect(merge([floor], light)).toBeNull();
  const skin = new RayCaster([volume], new THREE.Vector3(), 'hit');
  const isLit = (y) =>
    skin.count(new THREE.Vector3(-1, y, 0), new THREE.Vector3(0.1, 1, 0.2).normalize()) % 2 === 1;
  expect([isLit(-1.96), isLit(-2.1)]).toEqual([true, false]);
});

function stage(light = new PointLight({ position: [-1.3, 3.1, 1.1], range: 9 })) {
  const meshes = [
    place(NEST, [-1.3, 2.8, 1], 0.05),
    ...props()
      .slice(room().length)
      .filter(({ geometry }) => geometry.triangleCount < 99),
  ];
  const scene = new Scene().add(light, ...meshes);
  const planner = new Planner(new Inventory());
  const { plan } = planner;
  const stillness = new Stillness();
  planner.techniques.push(new MergedPlanner(plan, stillness, expect.unreachable));
  const views = stereoViews({ eye: [0.9, 2.3, 3.6], target: [0, 0.5, 0] });
  const step = (frames = 1, mergedVolumes = true) => {
    const optimisations = { ...OPTIMISATIONS, mergedVolumes };
    for (let i = 0; i < frames; i++) {
      plan.inventory.update(scene);
      planner.update(scene, views, {
        deltaSeconds: 0.01,
        view: 'lit',
        shadows: 'volume',
        quality: FULL_QUALITY,
        optimisations,
      });
      plan.inventory.endFrame();
      stillness.update(plan.lights);
    }
    return plan.volumes.merged[0]?.size ?? 0;
  };
  const settle = async (count) => {
    step(STILL_FRAMES + 2);
    await vi.waitUntil(() => step() === count, { interval: 2, timeout: 5000 });
  };
  return { scene, light, meshes, plan, step, settle };
}

const CHANGES = {
  'the light moves': ({ light }) => (light.position[0] += 1e-4),
  'its range changes': ({ light }) => (light.range = 10),
  'a caster moves': ({ meshes }) => (meshes[3].position[1] += 1e-4),
  'a caster leaves': ({ meshes }) => meshes[3].dispose(),
  'a caster hides': ({ meshes }) => (meshes[3].visible = false),
  'a caster stops casting': ({ meshes }) => (meshes[3].castShadow = false),
  'a caster gets another shape': ({ meshes }) => (meshes[3].geometry = SHEET),
  'a caster comes to hold the light': ({ meshes, light }) => (light.holder = meshes[3]),
  'the light leaves': ({ light }) => light.dispose(),
};

for (const [title, change] of Object.entries(CHANGES)) {
  test(`a merged volume goes in the frame in which ${title}`, async () => {
    const staged = stage();
    await staged.settle(staged.meshes.length);
    expect([staged.plan.volumes.casterCount, staged.plan.merged.held.size]).toEqual([0, 1]);
    change(staged);
    expect([staged.step(), staged.plan.merged.held.size]).toEqual([0, 0]);
  });
}

test('a caster that moves during the merge is left out of it, and joins once it has long been still', async () => {
  const { meshes, plan, step, settle } = stage();
  expect(step(STILL_FRAMES + 2)).toBe(0);
  meshes[3].position[1] += 0.5;
  await settle(meshes.length - 1);
  expect(plan.volumes.casters.slice(0, plan.volumes.casterCount).map(({ item }) => item.mesh)).toEqual([
    meshes[3],
  ]);
  expect(step(20 * STILL_FRAMES)).toBe(meshes.length - 1);
  await settle(meshes.length);
  expect([plan.merged.held.size, step(1, false)]).toEqual([1, 0]);
});

test('casters with large faces keep their own volumes, and drop the merged one when they move', async () => {
  const { scene, meshes, plan, step, settle } = stage();
  const [floor, wall] = room();
  scene.add(floor, wall);
  await settle(meshes.length);
  expect(plan.volumes.casters.slice(0, plan.volumes.casterCount).map(({ item }) => item.mesh)).toContain(
    wall,
  );
  wall.position[2] += 0.1;
  expect(step()).toBe(0);
});

test('only a still lamp or spot light with many casters is ready to be merged', () => {
  const isReady = (staged, move = 0) => {
    const stillness = new Stillness();
    let ready = false;
    for (let i = 0; i < STILL_FRAMES + 2; i++) {
      staged.light.position[0] += move;
      staged.step(1, false);
      ready = stillness.update(staged.plan.lights);
    }
    return ready;
  };
  const few = stage();
  few.meshes[0].dispose();
  const spot = new SpotLight({ position: [-1.3, 3.1, 1.1], range: 9 }).lookAt([-1.3, 0, 0]);
  expect([isReady(stage()), isReady(stage(spot))]).toEqual([true, true]);
  expect([isReady(stage(), 1e-3), isReady(stage(sun())), isReady(few)]).toEqual([false, false, false]);
});
