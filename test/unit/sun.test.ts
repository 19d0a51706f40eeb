// What is decided for insets and for far shadows.
import { DirectionalLight, PointLight, RectLight, Scene } from 'gloam';
import { describe, expect, test, vi } from 'vitest';
import * as fields from '../../src/frame/far/field.ts';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { FIELD_CELLS, FIELD_INSIDE, FIELD_OUTSIDE, MAX_INSETS } from '../../src/generated/layouts.ts';
import { MAX_FIELDS } from '../../src/limits.ts';
import { createMat4 } from '../../src/math.ts';
import { planner } from '../support/planner.ts';
import { limb } from '../support/scenes/awkward.ts';
import { farSun } from '../support/scenes/landscape.ts';
import { BALL, CUBE, place, SHEET, soup, trianglesOf, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 3, 12], target: [0, 0, 0], fovDegrees: 90 });
const ground = () => place(SHEET, [0, 0, 0], 60);
const mappedSun = () => new DirectionalLight({ shadows: 'map' }).lookAt([0.5, -1, 0.2]);
const inset = (x: number, z = 0) => place(CUBE, [x, 1, z], 0.5, { shadowTechnique: 'inset' });
const mapped = (plan) => plan.maps.active.flatMap(({ main }) => main.casters.map(({ mesh }) => mesh));

test('a setting that makes no sense names its field', () => {
  expect(() => new RectLight({ width: 0 })).toThrow('RectLight.width');
  expect(() => Object.assign(new RectLight(), { height: Number.NaN })).toThrow('RectLight.height');
  expect(() => new RectLight({ width: Infinity })).toThrow('RectLight.width');
  expect(() => new DirectionalLight({ farShadows: 1 })).toThrow('DirectionalLight.farShadows');
  expect(() => place(CUBE, [0, 0, 0], 1, { shadowTechnique: 'insets' })).toThrow('Mesh.shadowTechnique');
});

describe('insets', () => {
  test("a character's meshes share a tile, and leave the light's own maps", () => {
    const { root, mesh, elbow } = limb();
    const [sword, crate, land] = [inset(0), inset(3), ground()];
    mesh.shadowTechnique = 'inset';
    elbow.add(sword);
    const plan = planner(new Scene().add(mappedSun(), root, crate, land))(VIEWS);
    const groups = plan.insets.active.map(({ casters }) => new Set(casters.map((item) => item.mesh)));
    expect(groups).toEqual([new Set([mesh, sword]), new Set([crate])]);
    expect(mapped(plan)).toEqual([land]);
  });

  test('a tile is drawn only when its mesh changes, and holds its size', () => {
    const [crate, other] = [inset(0), inset(4)];
    const next = planner(new Scene().add(mappedSun(), crate, other, ground()));
    const stale = () => next(VIEWS).insets.active.map(({ isStale }) => isStale);
    expect([stale(), stale()]).toEqual([
      [true, true],
      [false, false],
    ]);
    const scales = new Set<number>();
    for (let frame = 1; frame < 30; frame++) {
      Object.assign(crate, { position: [-0.01 * frame, 1, 0], rotation: turn(0, 0.004 * frame, 0) });
      const { insets, maps } = next(VIEWS);
      const own = insets.active.find(({ casters }) => casters[0].mesh === crate);
      scales.add(own.clipFromWorld[0]);
      expect(insets.active.filter(({ isStale }) => isStale)).toEqual([own]);
      expect(maps.triangles).toBe(0);
    }
    expect(scales.size).toBe(1);
  });

  test('there are none under volumes, on their rung, or round a lamp', () => {
    for (const [light, quality] of [
      [Object.assign(mappedSun(), { shadows: 'volume' }), FULL_QUALITY],
      [mappedSun(), { ...FULL_QUALITY, insetShadows: false }],
      [new PointLight({ position: [0.1, 1.1, 0], shadows: 'map' }), FULL_QUALITY],
    ]) {
      const crate = inset(0);
      const plan = planner(new Scene().add(light, crate, ground()))(VIEWS, { quality });
      expect(plan.insets.active).toEqual([]);
      expect(mapped(plan).includes(crate)).toBe(light.shadows === 'map');
    }
  });

  test('past the limit, the farthest go back to the maps, with a notice', () => {
    const crates = Array.from({ length: MAX_INSETS + 2 }, (_, i) => inset(0, -i));
    const plan = planner(new Scene().add(mappedSun(), ...crates.toReversed(), ground()))(VIEWS);
    expect(new Set(plan.insets.active.map(({ layer }) => layer)).size).toBe(MAX_INSETS);
    expect(crates.filter((crate) => mapped(plan).includes(crate))).toEqual(crates.slice(-2));
    expect([...plan.notices]).toEqual([expect.stringContaining('Inset shadows are limited')]);
  });
});

describe('distance fields', () => {
  /** Along Y, through the middle. */
  async function columnOf(geometry) {
    const set = fields.fieldsOf(geometry.prepare());
    await set.built;
    const [field] = set.fields;
    const byteAt = (y: number) => field.bytes[(32 * FIELD_CELLS + y) * FIELD_CELLS + 32];
    return Array.from(
      { length: FIELD_CELLS },
      (_, y) => (byteAt(y) / 255) * (FIELD_INSIDE + FIELD_OUTSIDE) - FIELD_INSIDE,
    );
  }

  test('a closed mesh is negative inside, whichever way it is wound', async () => {
    for (const cube of [CUBE, soup(trianglesOf(CUBE).map((corners) => corners.toReversed()))]) {
      const column = await columnOf(cube);
      // Its faces lie on cells 3 and 60.
      for (const y of [1, 2, 3, 4, 5]) expect(column[y]).toBeCloseTo(3 - y, 1);
      expect(column[32]).toBe(-FIELD_INSIDE);
    }
  });

  test('a bare sheet has a shell that no ray can step across, and no distance is too long', async () => {
    const column = await columnOf(SHEET);
    expect(column.flatMap((cells, y) => (cells < 0 ? y : []))).toEqual([31, 32]);
    for (const [y, cells] of column.entries()) expect(cells).toBeLessThanOrEqual(Math.abs(y - 31.5) + 0.03);
    expect(column[10]).toBe(FIELD_OUTSIDE);
  });

  test('frames go on while fields are built, instances share them, and what moves has none', async () => {
    const shape = soup(trianglesOf(BALL));
    const balls = [0, 1, 2].map((i) => place(shape, [i * 5, 2, -100], 4));
    const next = planner(new Scene().add(farSun(), ...balls));
    expect(next(VIEWS).far.sun).toBeNull();
    await fields.fieldsOf(shape.prepare()).built;
    const { far } = next(VIEWS);
    expect([far.fields.length, far.casters.length]).toEqual([1, 3]);
    const { revision } = far;
    expect(next(VIEWS).far.revision).toBe(revision);
    balls[0].position = [0, 3, -100];
    expect(next(VIEWS).far.casters).toHaveLength(2);
    expect(next(VIEWS, { quality: { ...FULL_QUALITY, farShadows: false } }).far.sun).toBeNull();
  });

  test('past the limit, the smallest geometries have none, with a notice', () => {
    // Building them all would take seconds, and is not the point.
    vi.spyOn(fields, 'fieldsOf').mockImplementation((prepared) => ({
      fields: [{ prepared, box: prepared.bounds, cellFromLocal: createMat4() }],
    }));
    const meshes = Array.from({ length: MAX_FIELDS + 1 }, (_, i) =>
      place(soup(trianglesOf(SHEET)), [0, i / 9, -80], 1 + i),
    );
    const plan = planner(new Scene().add(farSun(), farSun(), ...meshes))(VIEWS);
    expect(plan.far.fields).toHaveLength(MAX_FIELDS);
    vi.restoreAllMocks();
    expect(plan.far.fields.map(({ prepared }) => prepared)).not.toContain(meshes[0].geometry.prepare());
    expect([...plan.notices].join()).toMatch(/Only one sun.*Far shadows are limited/);
  });
});
