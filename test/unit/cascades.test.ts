import { Scene, type Vec3 } from 'gloam';
import { Matrix4, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import type { Tile } from '../../src/frame/maps/tile.ts';
import { planner } from '../support/planner.ts';
import { floor, rayThrough } from '../support/probes.ts';
import { sun } from '../support/scenes/case.ts';
import { CUBE, place, seededRandom } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const clipOf = (tile: Tile, point: Vector3) =>
  point.clone().applyMatrix4(new Matrix4().fromArray(tile.clipFromWorld));

describe.each([
  ['a headset', { fovDegrees: 100, skew: 0.2, cantDegrees: 10 }],
  ['a narrow view', { fovDegrees: 35 }],
  ['narrow, canted and far apart eyes', { fovDegrees: 30, cantDegrees: 8, skew: 0.3, ipdMetres: 0.5 }],
])('cascades for %s', (_, lenses) => {
  /** A hundred heads that look anywhere, ten kilometres from the origin. */
  function* frames(cascades: number) {
    const light = Object.assign(sun(), { shadows: 'map', cascades, shadowMapSize: 1024 });
    const plan = planner(new Scene().add(light, place(CUBE, [1e4, 0, 0], 500)));
    const random = seededRandom(cascades);
    for (let pose = 0; pose < 100; pose++) {
      const eye: Vec3 = [1e4 + random(), random(), random()];
      const views = stereoViews({ ...lenses, eye, target: eye.map((x) => x + random() - 0.5) as Vec3 });
      const [maps] = plan(views).maps.active;
      yield { maps, views, eye: new Vector3(...eye) };
    }
  }

  test.each([1, 2, 3, 4])('%i keep their size, and move by whole texels', (count) => {
    const points = [new Vector3(1e4, 0, 0), new Vector3(1e4 + 3, 1, -2)];
    let first: number[] | undefined;
    let [drift, moved] = [0, 0];
    for (const { maps } of frames(count)) {
      const texels = maps.main.tiles.flatMap((tile) =>
        points.flatMap((point) => clipOf(tile, point).multiplyScalar(512).toArray().slice(0, 2)),
      );
      first ??= texels;
      const shifts = texels.map((texel, i) => texel - first[i]);
      moved = Math.max(moved, ...shifts.map(Math.abs));
      drift = Math.max(drift, ...shifts.map((shift, i) => Math.abs(shift - Math.round(shifts[i ^ 2]))));
    }
    expect(first).toHaveLength(count * 4);
    if (count > 2) expect(moved).toBeGreaterThan(1);
    expect(drift).toBeLessThan(1e-6);
  });

  test('hold all that either eye sees out to their ends, clear of the border', () => {
    let farthest = 0;
    for (const { maps, views, eye } of frames(4)) {
      for (const view of views) {
        for (let i = 0; i < 9; i++) {
          const ray = rayThrough(view, view.viewport.x + (i % 3) * 80, Math.floor(i / 3) * 80);
          maps.main.tiles.forEach((tile, cascade) => {
            const far = ray.intersectSphere(
              { center: eye, radius: maps.cascadeEnds[cascade] },
              new Vector3(),
            );
            for (const { x, y } of [clipOf(tile, far), clipOf(tile, ray.origin)])
              farthest = Math.max(farthest, Math.abs(x), Math.abs(y));
          });
        }
      }
    }
    expect(farthest).toBeLessThanOrEqual(1 - 3 / 512);
    expect(farthest).toBeGreaterThan(0.8);
  });
});

test('round a small scene, no filter that is clamped to the rim reaches a caster', () => {
  const light = Object.assign(sun([0, -1, 1e-9]), { shadows: 'map', shadowFilter: 'pcss', radius: 0.1 });
  const ground = Object.assign(floor(100), { castShadow: false });
  const plan = planner(new Scene().add(light, ground, place(CUBE, [0, 2, 0], 1.98)));
  const [{ main, borderTexels, size }] = plan(stereoViews({ eye: [0, 2, 5], target: [0, 0, 0] })).maps.active;
  for (const tile of main.tiles) {
    const texelsFromEdge = ((1 - Math.abs(clipOf(tile, new Vector3(0.99, 2, 0)).x)) * size) / 2;
    expect(texelsFromEdge).toBeGreaterThanOrEqual(2 * borderTexels);
  }
});
