import { DirectionalLight, PointLight, Scene } from 'gloam';
import * as THREE from 'three';
import { expect, test } from 'vitest';
import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { planner } from '../support/planner.ts';
import { RayCaster } from '../support/ray-caster.ts';
import {
  BALL,
  CUBE,
  fromThree,
  PROFILES,
  place,
  RING,
  SHEET,
  seededRandom,
  soup,
  trianglesOf,
  turn,
  turned,
} from '../support/shapes.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 0, 20], target: [0, 0, 0], fovDegrees: 90 });
const BUCKET = soup(trianglesOf(CUBE).filter((face) => !face.every(([, y]) => y > 0)));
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
    for (const side of geometry.prepare().core) expect(Math.abs(side)).toBeCloseTo(0.5, 2);
  const deeplyDented = turned([0.12, 0.3, 0.4, -0.5, 0.5, 0.4, 0, 0.5]);
  for (const geometry of [deeplyDented, TUBE, RING, SHEET, turned(PROFILES.ripple)])
    expect(geometry.prepare().core).toBeNull();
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
