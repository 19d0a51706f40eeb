import { Geometry, type Light, Scene, type SceneNode } from 'gloam';
import { PlaneGeometry, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { falloffAt } from '../../src/frame/falloff.ts';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { FEATURE_LIGHTS, FEATURE_MAPS, FEATURE_SUNS } from '../../src/generated/layouts.ts';
import { HEADSET_QUALITY, Level } from '../../xr-demos/level/level.ts';
import { createMaterials } from '../../xr-demos/level/materials.ts';
import { along, tourOf, visit } from '../../xr-demos/level/tour.ts';
import { planner } from '../support/planner.ts';
import { lamp, spot } from '../support/scenes/case.ts';
import { CUBE, fromThree, place, seededRandom } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 8, 12], target: [0, 0, 0] });
const TWO_VOLUMES = { quality: { ...FULL_QUALITY, volumeLights: 2 } };
const planOf = (...nodes: SceneNode[]) => planner(new Scene().add(...nodes))(VIEWS);
const withShadows = (light: Light, shadows) => Object.assign(light, { shadows });
const ownCube = (x: number) => place(new Geometry(CUBE.data), [x, 0, 0]);

test('a draw gets the lights that reach it, and only their techniques', () => {
  const lights = [withShadows(lamp([-4, 1.5, 0], 2), 'map'), withShadows(lamp([4, 1.5, 0], 2), 'off')];
  const { draws } = planOf(...lights, ownCube(-4), ownCube(0), ownCube(4));
  const found = draws.immediate.map(({ lightBlock, features }) => [
    draws.lightBlocks[lightBlock].lights.map(({ light }) => lights.indexOf(light)),
    features & (FEATURE_LIGHTS | FEATURE_MAPS | FEATURE_SUNS),
  ]);
  expect(found).toEqual([
    [[0], FEATURE_LIGHTS | FEATURE_MAPS],
    [[], 0],
    [[1], FEATURE_LIGHTS],
  ]);
});

test('a light draws again every triangle that it reaches, and little else', () => {
  const random = seededRandom(5);
  const floor = fromThree(new PlaneGeometry(20, 20, 80, 80).rotateX(-Math.PI / 2));
  const { positions, indices } = floor.prepare();
  for (let trial = 0; trial < 20; trial++) {
    const [x, z] = [random() * 12 - 6, random() * 12 - 6];
    const light = trial % 2 ? lamp([x, 1, z], 2.5) : spot([x, 2, z], [x + 1, 0, z], 0.4, 5);
    const plan = planOf(light, place(floor, [0, 0, 0]));
    const runs = plan.draws.lit[1];
    const isDrawn = (triangle: number) =>
      runs.some(
        ({ firstTriangle, triangleCount }) =>
          triangle >= firstTriangle && triangle < firstTriangle + triangleCount,
      );
    const missed = indices.filter((vertex, i) => {
      const point = new Vector3().fromArray(positions, vertex * 3).toArray();
      return falloffAt(plan.lights[0].emitter, point) > 0 && !isDrawn(Math.floor(i / 3));
    });
    expect(missed).toHaveLength(0);
    expect(runs.length).toBeLessThanOrEqual(16);
    expect(runs.reduce((sum, run) => sum + run.triangleCount, 0)).toBeLessThan(indices.length / 3 / 3);
  }
});

test('two lights change places without a third in the stencil', () => {
  const lights = [lamp([0, 3, 0]), lamp([1, 3, 0]), Object.assign(lamp([2, 3, 0]), { priority: 0.1 })];
  const plan = planner(new Scene().add(...lights, place(CUBE, [0, 0, 0])));
  const techniques = () => plan(VIEWS, TWO_VOLUMES).sceneLights.map(({ technique }) => technique);
  expect(techniques()).toEqual(['volume', 'volume', 'map']);
  lights[2].priority = 100;
  for (let frame = 0; frame < 100; frame++) expect(plan(VIEWS, TWO_VOLUMES).volumes.isMasked).toBe(false);
  expect(techniques()).toEqual(['volume', 'map', 'volume']);
});

test("the demo's tour at a headset's quality never leaves the one pass", async () => {
  const level = new Level(await createMaterials());
  const [path, plan] = [tourOf(level), planner(level.scene)];
  const quality = { ...FULL_QUALITY, ...HEADSET_QUALITY };
  const frames = 1500;
  let withTwo = 0;
  for (let frame = 0; frame <= frames; frame++) {
    const stop = along(path, frame / frames);
    visit(level, stop, frame / 72);
    const { readsScreen, volumes } = plan(stereoViews({ ...stop, fovDegrees: 104 }), { quality });
    expect(readsScreen, `frame ${frame}`).toBe(false);
    if (volumes.stencilLights === 2) withTwo++;
  }
  expect(withTwo).toBeGreaterThan(frames / 2);
});
