import {
  Environment,
  type Geometry,
  LineGeometry,
  loadHdr,
  Material,
  type MaterialOptions,
  Mesh,
  Scene,
  Sprite,
  Texture,
} from 'gloam';
import { DataUtils } from 'three';
import { describe, expect, test } from 'vitest';
import { Inventory } from '../../src/frame/inventory.ts';
import { Palette } from '../../src/frame/palette.ts';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import { ON_NEED } from '../../src/passes/techniques.ts';
import { toHalf } from '../../src/scene/hdr-pixels.ts';
import { planner } from '../support/planner.ts';
import { lamp } from '../support/scenes/case.ts';
import { BALL, CUBE, KNOT, place, SHEET } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const VIEWS = stereoViews({ eye: [0, 1, 6], target: [0, 0, 0] });
const image = { width: 1, height: 1, data: new Uint8Array(4) };
const made = (geometry: Geometry, options: MaterialOptions) =>
  place(geometry, [0, 0, 0], 1, { material: new Material(options) });
const line = () => new Mesh({ geometry: new LineGeometry({ positions: [0, 0, 0, 0, 0, -1] }) });
const planOf = (...meshes: Mesh[]) => planner(new Scene().add(lamp(), ...meshes))(VIEWS);

test('each module is wanted only by a scene that uses it', () => {
  const wanted = (mesh: Mesh, environment: Environment | null = null) => {
    const scene = Object.assign(new Scene().add(mesh), { environment });
    const inventory = new Inventory().usePalette(new Palette());
    inventory.update(scene);
    const settings = { quality: FULL_QUALITY, shadows: 'auto' } as never;
    return ON_NEED.filter(({ isWanted }) => isWanted(scene, settings, inventory))
      .map(({ name }) => name)
      .join();
  };
  for (const options of [
    { metallic: 1 },
    { alphaMode: 'mask' },
    { polygonOffset: -1 },
    { unlit: true },
  ] as const)
    expect(wanted(made(CUBE, options))).toBe('');
  expect(wanted(made(SHEET, { alphaMode: 'blend' }))).toBe('');
  for (const mesh of [
    made(KNOT, { alphaMode: 'blend' }),
    made(SHEET, { transmission: 1 }),
    new Sprite(),
    line(),
  ])
    expect(wanted(mesh)).toBe('overlays');
  expect(wanted(made(CUBE, { shadowOpacity: 1 }))).toBe('baked light');
  expect(wanted(made(CUBE, { lightMapTexture: new Texture({ image }) }))).toBe('baked light');
  expect(wanted(made(CUBE, {}), new Environment({ image }))).toBe('environment light');
});

test('only meshes that need an underlay give up their shared draw', () => {
  const draws = (geometry: Geometry, options: MaterialOptions) => {
    const mesh = made(geometry, options);
    return planOf(mesh, mesh.clone()).draws.blended.map(({ items, first }) => items[first].underlay);
  };
  expect(draws(KNOT, { alphaMode: 'blend' })).toEqual(['depth', 'depth']);
  expect(draws(CUBE, { alphaMode: 'blend', doubleSided: true })).toEqual(['depth', 'depth']);
  expect(draws(BALL, { transmission: 1, color: [1, 0, 0] })).toEqual(['tint', 'tint']);
  expect(draws(BALL, { alphaMode: 'blend' })).toEqual([null]);
  expect(draws(KNOT, { transmission: 1 })).toEqual([null]);
  expect(draws(KNOT, { additive: true })).toEqual([null]);
});

test('lines, sprites, added light and what is on top cast nothing', () => {
  const meshes = [line(), new Sprite(), made(CUBE, { additive: true }), made(CUBE, { depthTest: false })];
  expect(planOf(...meshes).lights[0].casters).toHaveLength(0);
  const casting = (options: MaterialOptions) => planOf(made(CUBE, options)).lights[0].casters[0].casting;
  expect([{ transmission: 1 }, { polygonOffset: -1 }, { polygonOffset: 1 }].map(casting)).toEqual([
    'tinting',
    'solid',
    'mapped',
  ]);
});

test('a sprite is kept while any turn of it could be seen, and clones as one', () => {
  const edgeOn = new Sprite({
    position: [7, 0, 0],
    scale: [8, 8, 1],
    rotation: [0, Math.SQRT1_2, 0, Math.SQRT1_2],
    angle: 1,
  });
  expect(planOf(edgeOn, new Sprite({ position: [7, 0, 0] })).blended.map(({ mesh }) => mesh)).toEqual([
    edgeOn,
  ]);
  expect(edgeOn.clone()).toMatchObject({ isSprite: true, angle: 1, geometry: edgeOn.geometry });
});

test.each([
  [() => new Material({ transmission: 2 }), 'Material.transmission must'],
  [() => new Material({ shadowOpacity: -1 }), 'Material.shadowOpacity must'],
  [() => new Material({ polygonOffset: Number.NaN }), 'Material.polygonOffset must'],
  [() => new Material({ lightMapIntensity: -1 }), 'Material.lightMapIntensity must'],
  [() => new Environment(undefined), 'Environment.image must'],
  [
    () => new Environment({ image: { width: 2, height: 1, data: new Float32Array(6) } }),
    'Environment.image must',
  ],
  [() => new Environment({ image, backgroundBlur: 2 }), 'Environment.backgroundBlur must'],
  [() => Object.assign(new Scene(), { environment: image }), 'Scene.environment must'],
  [() => new LineGeometry({ positions: [0, 0, 0, 1] }), 'three numbers a point'],
  [() => new LineGeometry({ positions: [0, 0, 0, 1, 0, 0], indices: [0] }), 'two indices a segment'],
  [() => new LineGeometry({ positions: [0, 0, 0, 1, 0, 0], indices: [0, 2] }), 'positions holds NaN'],
  [() => new LineGeometry({ positions: [], widthPixels: 0 }), 'LineGeometry.widthPixels must'],
])('bad input is refused by name: %#', (create, message) => expect(create).toThrow(message));

test('half floats are the nearest, and always finite', () => {
  for (const value of [1e-7, 3e-5, 0.1, 1, 1.9999, 777.7, 65504])
    expect(Math.abs(DataUtils.fromHalfFloat(toHalf(value)) - value)).toBeLessThanOrEqual(
      Math.max(value / 2048, 3e-8),
    );
  expect([Number.NaN, -1, 1e9, Infinity].map(toHalf)).toEqual([0, 0, 0x7bff, 0x7bff]);
});

describe('loadHdr', () => {
  const file = (size: string, bytes: number[], format = 'rgbe') =>
    Uint8Array.from([...Buffer.from(`#?RADIANCE\n# é\nFORMAT=32-bit_rle_${format}\n\n${size}\n`), ...bytes]);
  const read = async (source) =>
    Array.from((await loadHdr(source)).data, DataUtils.fromHalfFloat).filter((_, i) => i % 4 < 3);
  const PLAIN = [128, 64, 0, 129, 128, 0, 32, 137];
  const RUNS = [2, 2, 0, 8, 136, 128, 2, 64, 32, 134, 0, 136, 0, 136, 129];

  test('reads plain rows, either way up, and runs', async () => {
    expect(await read(file('-Y 2 +X 1', PLAIN))).toEqual([1, 0.5, 0, 256, 0, 64]);
    expect(await read(new Blob([file('+Y 2 +X 1', PLAIN)]))).toEqual([256, 0, 64, 1, 0.5, 0]);
    expect(await read(file('-Y 1 +X 8', RUNS).buffer)).toEqual([
      1,
      0.5,
      0,
      1,
      0.25,
      0,
      ...Array(6).fill([1, 0, 0]).flat(),
    ]);
  });

  test.each([
    [Uint8Array.of(137, 80, 78, 71), 'another format'],
    [file('+X 1 -Y 2', PLAIN), 'sideways'],
    [file('-Y 2 +X 1', PLAIN, 'xyze'), 'XYZ'],
    [file('-Y 99999 +X 99999', PLAIN), 'from 1 to 8192'],
    [file('-Y 3 +X 1', PLAIN), 'cut short'],
    [file('-Y 1 +X 8', RUNS.slice(0, 9)), 'cut short'],
    [file('-Y 1 +X 8', [2, 2, 0, 8, 200, 1]), 'damaged'],
    [7, 'a URL, a Blob or bytes'],
  ])('says what is wrong: %#', (source, message) =>
    expect(loadHdr(source as never)).rejects.toThrow(message),
  );
});
