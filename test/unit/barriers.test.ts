import { Material, PointLight, Scene } from 'gloam';
import * as THREE from 'three';
import { expect, test } from 'vitest';
import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { planner } from '../support/planner.ts';
import { RayCaster } from '../support/ray-caster.ts';
import { BALL, CUBE, place, SHEET, seededRandom, turn } from '../support/shapes.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

const HEAD = { eye: [0.2, 1.6, 1.1], target: [0, 0, -1], fovDegrees: 120 };
const tiles = (spacing = 2) =>
  Array.from({ length: 9 }, (_, i) =>
    place(CUBE, [((i % 3) - 1) * spacing, -0.1, (Math.floor(i / 3) - 1) * spacing], [2, 0.2, 2], {
      rotation: turn(0, (i * Math.PI) / 2, 0),
    }),
  );

/** Returns a function that plans a frame, and gives the box round the light's receivers. */
function stage(meshes, head = HEAD) {
  const light = new PointLight({ position: [0, 2, 0], range: 30, shadows: 'volume' });
  const plan = planner(new Scene().add(light, ...meshes));
  return (barriers = true) =>
    plan(stereoViews(head), { optimisations: { ...OPTIMISATIONS, barriers } }).lights[0].receivers;
}

const lowestOver = (floor, head = HEAD) => stage([...floor, place(BALL, [0, 0, -1])], head)()[1];

test('receivers end at the top of a floor, whether it is a sheet or tiles', () => {
  expect(lowestOver([place(SHEET, [0, 0, 0], 6)])).toBeCloseTo(0);
  expect(lowestOver(tiles())).toBeCloseTo(0);
  expect(stage([...tiles(), place(BALL, [0, 0, -1])])(false)[1]).toBeCloseTo(-0.5);
});

test('but not where a crack, a gap or the material may show what is below', () => {
  const clear = (options) => [place(SHEET, [0, 0, 0], 6, { material: new Material(options) })];
  for (const floor of [
    tiles(2.0001),
    tiles().toSpliced(4, 1),
    clear({ alphaMode: 'mask' }),
    clear({ alphaMode: 'blend' }),
    [place(SHEET, [0, 0, 0], 6, { shadowOnly: true })],
    [place(SHEET, [0, 0, 0], 6, { rotation: turn(Math.PI, 0, 0) })],
  ])
    expect(lowestOver(floor)).toBeCloseTo(-0.5);
});

test('nor where the eyes are beside the floor, or their near plane cuts it', () => {
  for (const eye of [
    [0, 1, 4],
    [0, 0.03, 1],
  ])
    expect(lowestOver(tiles(), { ...HEAD, eye })).toBeCloseTo(-0.5);
});

test('a tile that moves or hides takes the barrier away at once, and it returns when all is still', () => {
  const floor = tiles().map((tile) => Object.assign(tile, { castShadow: false }));
  const frame = stage([...floor, place(BALL, [0, 0, -1])]);
  const lowest = (frames = 1) => Array.from({ length: frames }, () => frame()[1]).at(-1);
  expect(lowest()).toBeCloseTo(0);
  floor[4].visible = false;
  expect(lowest()).toBeCloseTo(-0.5);
  floor[4].visible = true;
  expect(lowest()).toBeCloseTo(0);
  floor[4].position[0] = 0.1;
  expect([lowest(), lowest(40)]).toEqual([-0.5, -0.5]);
  floor[4].position[0] = 0;
  expect(lowest(40)).toBeCloseTo(0);
});

test('among random slabs, every point that a ray from an eye meets is within the receivers', () => {
  let narrowed = 0;
  for (let seed = 0; seed < 60; seed++) {
    const random = seededRandom(seed * 7919);
    const triple = (make) => [0, 1, 2].map(make);
    const slabs = Array.from({ length: 5 }, () =>
      place(
        random() < 0.5 ? CUBE : SHEET,
        triple(() => (random() - 0.5) * 6),
        [8 + random() * 9, random() < 0.2 ? -0.4 : 0.4, 8 + random() * 9],
        {
          rotation: turn(...triple(() => (Math.floor(random() * 4) * Math.PI) / 2)),
        },
      ),
    );
    const balls = Array.from({ length: 6 }, () =>
      place(
        BALL,
        triple(() => (random() - 0.5) * 12),
        2,
      ),
    );
    const frame = stage([...slabs, ...balls]);
    const [loose, tight] = [false, true].map((barriers) => new THREE.Box3().setFromArray(frame(barriers)));
    narrowed += Number(!tight.equals(loose));

    const [{ worldFromView }] = stereoViews(HEAD);
    const pose = new THREE.Matrix4().fromArray(worldFromView);
    const eye = new THREE.Vector3().setFromMatrixPosition(pose);
    const rays = new RayCaster(surfacesOfScene(new Scene().add(...slabs, ...balls)), eye, 'culled');
    for (let ray = 0; ray < 200; ray++) {
      const direction = new THREE.Vector3(random() * 3.4 - 1.7, random() * 3.4 - 1.7, -1).transformDirection(
        pose,
      );
      const hit = rays.first(eye, direction, 0, Infinity);
      if (hit) expect(tight.distanceToPoint(hit.point), `seed ${seed}`).toBeLessThan(1e-5);
    }
  }
  expect(narrowed).toBeGreaterThan(10);
});
