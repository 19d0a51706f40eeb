import { DirectionalLight, PointLight, Scene } from 'gloam';
import * as THREE from 'three';
import { expect, test } from 'vitest';
import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { MAX_RECEIVER_BOXES } from '../../src/generated/layouts.ts';
import { planner } from '../support/planner.ts';
import { RayCaster } from '../support/ray-caster.ts';
import {
  BALL,
  BUCKET,
  COLUMN,
  CUBE,
  fromThree,
  mapCorners,
  PROFILES,
  place,
  RING,
  SHEET,
  seededRandom,
  snake,
  soup,
  trianglesOf,
  turn,
  turned,
} from '../support/shapes.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 0, 20], target: [0, 0, 0], fovDegrees: 90 });
const TUBE = fromThree(new THREE.CylinderGeometry(0.5, 0.5, 1, 12, 1, true));

/** The meshes that cast volumes only when occluders are off. */
function dropped(light, meshes) {
  const plan = planner(new Scene().add(light, ...meshes));
  const [on, off] = [true, false].map((occluders) => {
    const { volumes } = plan(VIEWS, { shadows: 'volume', optimisations: { ...OPTIMISATIONS, occluders } });
    return volumes.casters.slice(0, volumes.casterCount).map(({ item }) => item.mesh);
  });
  return off.filter((mesh) => !on.includes(mesh));
}

test('a core fills a box, and what is open at both ends or hollow in the middle has none', () => {
  for (const geometry of [CUBE, BUCKET])
    for (const side of geometry.prepare().core.box) expect(Math.abs(side)).toBeCloseTo(0.5, 2);
  const deeplyDented = turned([0.12, 0.3, 0.4, -0.5, 0.5, 0.4, 0, 0.5]);
  for (const geometry of [deeplyDented, TUBE, RING, SHEET, turned(PROFILES.ripple), snake(0.8)])
    expect(geometry.prepare().core).toBeNull();
});

test('a kernel takes the shape that fills most of its part', () => {
  const lying = soup(mapCorners(trianglesOf(COLUMN), ([x, y, z]) => [y, z, x]));
  for (const [geometry, roundness] of [
    [CUBE, [0, 0, 0]],
    [BALL, [1, 1, 1]],
    [COLUMN, [1, 0, 1]],
    [lying, [0, 1, 1]],
  ] as const) {
    const { kernel } = geometry.prepare().core;
    expect(kernel.roundness).toEqual(roundness);
    for (const side of kernel.box) expect(Math.abs(side)).toBeGreaterThan(0.42);
  }
});

test('no face of a lumpy solid enters its kernel, and no kernel leaves by a hole', () => {
  const dome = turned([0.5, -0.2, 0.45, 0.1, 0.3, 0.35, 0, 0.5]);
  let round = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const random = seededRandom(seed * 7919);
    const [waves, depth, lean] = [random() * 12, random() * 0.2, random() * 0.4];
    const lumpy = mapCorners(trianglesOf([BALL, COLUMN, dome][seed % 3]), ([x, y, z]) => {
      const swell = 1 + depth * Math.sin(waves * (x + 2 * y - z));
      return [x * swell + lean * y, y, z * swell];
    });
    const { core, pivot, bounds } = soup(lumpy).prepare();
    if (!core?.kernel.roundness.includes(1)) continue;
    round++;
    const { box, roundness } = core.kernel;
    expect(box[1], `seed ${seed}`).toBeGreaterThan(bounds[1]);
    // Above 1 outside the kernel.
    const gauge = (point: number[]) => {
      const shares = point.map(
        (value, i) => (2 * (value - pivot[i]) - box[i] - box[i + 3]) / (box[i + 3] - box[i]),
      );
      return Math.max(Math.hypot(...shares.filter((_, i) => roundness[i])), ...shares.map(Math.abs));
    };
    const points = lumpy.flatMap(([a, b, c]) =>
      Array.from({ length: 20 }, () => {
        const [u, v] = [random(), random()].sort((p, q) => p - q);
        return a.map((_, i) => a[i] * u + b[i] * (v - u) + c[i] * (1 - v));
      }),
    );
    expect(Math.min(...points.map(gauge)), `seed ${seed}`).toBeGreaterThan(1);
  }
  expect(round).toBeGreaterThan(30);
});

test('a wall hides what is behind it, unless it casts no volume from that light', () => {
  const isHidden = (options, holds = false) => {
    const [wall, crate] = [place(CUBE, [0, 0, 0], [0.2, 3, 3], options), place(CUBE, [2, 0, 0])];
    return dropped(new PointLight({ position: [-2, 0, 0], range: 9, holder: holds ? wall : null }), [
      wall,
      crate,
    ]).includes(crate);
  };
  expect([isHidden({}), isHidden({ shadowOnly: true })]).toEqual([true, true]);
  for (const options of [
    { castShadow: false },
    { visible: false },
    { shadowTechnique: 'map' },
    { scale: [0.2, 3, 0] },
  ])
    expect(isHidden(options), JSON.stringify(options)).toBe(false);
  expect(isHidden({}, true)).toBe(false);
});

test('among random shapes, rays from a dropped caster to the light all meet one that is kept', () => {
  const shapes = [CUBE, BALL, BUCKET, TUBE, RING, turned(PROFILES.sunkenHole)];
  let count = 0;
  for (let seed = 0; seed < 40; seed++) {
    const random = seededRandom(seed * 7919);
    const triple = (size, least = -size / 2) => [0, 1, 2].map(() => least + random() * size);
    const large = shapes.map((shape) =>
      place(shape, triple(6), triple(3, 1), { rotation: turn(...triple(7)) }),
    );
    const small = Array.from({ length: 60 }, () => place(CUBE, triple(10), 0.2));
    const position = triple(4);
    const light =
      seed % 4
        ? new PointLight({ position, range: 20 })
        : new DirectionalLight({ position }).lookAt([0, 0, 0]);
    const hidden = dropped(light, [...large, ...small]);
    const kept = new Scene().add(...[...large, ...small].filter((mesh) => !hidden.includes(mesh)));
    const rays = new RayCaster(surfacesOfScene(kept), new THREE.Vector3(), 'hit');
    count += hidden.length;
    for (const { positions } of surfacesOfScene(new Scene().add(...hidden))) {
      for (let i = 0; i < positions.length; i += 3) {
        const from = new THREE.Vector3().fromArray(positions, i);
        const path = new THREE.Vector3(...position).addScaledVector(from, seed % 4 ? -1 : 0);
        const metres = seed % 4 ? path.length() : Infinity;
        expect(rays.first(from, path.normalize(), 0, metres), `seed ${seed}`).not.toBeNull();
      }
    }
  }
  expect(count).toBeGreaterThan(50);
});

/** What the volumes of a light at `position` may end at. */
function endsOf(position, meshes, optimisations = {}) {
  const plan = planner(new Scene().add(new PointLight({ position, range: 20 }), ...meshes));
  const settings = { shadows: 'volume', optimisations: { ...OPTIMISATIONS, ...optimisations } } as const;
  const [{ occluders, litBoxes }] = plan(VIEWS, settings).volumes.lights;
  return { occluders: occluders.map(({ item }) => item.mesh), boxCount: litBoxes.length };
}

test('volumes end at no occluder that the light can see into, or that another hides', () => {
  const bucket = place(BUCKET, [0, 0, 0]);
  expect(endsOf([2, 0, 0], [bucket]).occluders).toEqual([bucket]);
  expect(endsOf([1, 2, 0], [bucket]).occluders).toEqual([]);
  const wall = place(CUBE, [1, 0, 0], [0.2, 3, 3]);
  expect(endsOf([2, 0, 0], [bucket, wall]).occluders).toEqual([wall]);
});

test('one box stands for receivers that are too many to list', () => {
  const crates = (length) => Array.from({ length }, (_, i) => place(CUBE, [(i % 40) / 8, i / 400, 0], 0.1));
  expect(endsOf([0, 0, 3], crates(MAX_RECEIVER_BOXES)).boxCount).toBe(MAX_RECEIVER_BOXES);
  expect(endsOf([0, 0, 3], crates(MAX_RECEIVER_BOXES + 1)).boxCount).toBe(1);
  expect(endsOf([0, 0, 3], crates(5), { lastReceivers: false }).boxCount).toBe(1);
});
