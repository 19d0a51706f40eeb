import fc from 'fast-check';
import { Camera, Geometry, GloamError, Material, Mesh, PointLight, Scene, SceneNode, Texture } from 'gloam';
import { expect, test } from 'vitest';
import { RangeAllocator } from '../../src/gpu/ranges.ts';
import { shrinkImage } from '../../src/gpu/shrink-image.ts';
import { CUBE } from '../support/shapes.ts';

const rounded = (values) => values.map((x) => Math.round(x * 1e6) / 1e6 + 0);

test('a node follows edits in place, a matrix, and a new parent', () => {
  const child = new SceneNode({ position: [0, 0, -1] });
  const parent = new SceneNode().add(child).lookAt([5, 0, 0]);
  expect(rounded(child.getWorldPosition())).toEqual([1, 0, 0]);
  parent.position[1] = 2;
  expect(rounded(child.getWorldPosition())).toEqual([1, 2, 0]);
  parent.matrix = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 7, 0, 0, 1];
  expect(child.getWorldPosition()).toEqual([7, 0, -2]);
  new SceneNode({ position: [0, 9, 0] }).add(child);
  expect([parent.children, child.getWorldPosition()]).toEqual([[], [0, 9, -1]]);
});

test('a transform that stops being finite is reported once, and its node stays put', () => {
  const node = new SceneNode({ name: 'door', position: [1, 2, 3] });
  const scene = new Scene().add(node);
  const messages = [];
  for (const x of [1, Number.NaN, Number.NaN]) {
    node.position[0] = x;
    scene.update(({ message }) => messages.push(message));
  }
  expect(messages).toEqual([expect.stringContaining('"door"')]);
  expect(node.worldFromLocal.slice(12, 15)).toEqual([1, 2, 3]);
});

test('a clone shares geometry, and its lights are held by its own nodes', () => {
  const lantern = new Mesh({ name: 'lantern', geometry: CUBE, wall: true });
  const copy = lantern.add(new PointLight({ holder: lantern, range: 3 })).clone();
  expect(copy.geometry).toBe(CUBE);
  expect(copy.children[0].holder).toBe(copy);
  expect([copy.name, copy.wall, copy.children[0].range]).toEqual(['lantern', true, 3]);
});

test.each([
  ['below itself', (node = new SceneNode()) => node.add(new SceneNode()).children[0].add(node)],
  ['is an await missing', () => new Scene().add(Promise.resolve())],
  ['position', () => new SceneNode({ position: [0, 1] })],
  ['Scene.fog', () => Object.assign(new Scene(), { fog: { density: 1 } })],
  ['Scene.camera', () => Object.assign(new Scene(), { camera: undefined })],
  ['Camera.nearMetres', () => new Camera({ nearMetres: 0 })],
  ['Mesh.geometry', () => new Mesh({})],
  ['Mesh.material', () => Object.assign(new Mesh({ geometry: CUBE }), { material: null })],
  ['Mesh.shadowTechnique', () => new Mesh({ geometry: CUBE, shadowTechnique: 'volume' })],
  ['Material.roughness', () => new Material({ roughness: 2 })],
  ['Texture.image', () => new Texture({ image: { width: 2, height: 2, data: new Uint8Array(4) } })],
  [
    'positions holds NaN at vertex 1',
    () => new Geometry({ positions: [0, 0, 0, Number.NaN, 0, 0, 0, 1, 0] }),
  ],
  ['indices holds 3', () => new Geometry({ positions: new Float32Array(9), indices: [0, 1, 3] })],
])('bad input is refused by name: %s', (named, act) => {
  expect(() => act()).toThrow(GloamError);
  expect(() => act()).toThrow(named);
});

test('ranges never overlap, and the pool is empty once all are freed', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 20 })), { maxLength: 60, size: 'max' }),
      (steps) => {
        const allocator = new RangeAllocator();
        const held = [];
        for (const [frees, size] of steps) {
          if (frees && held.length > 0) allocator.free(...held.splice(size % held.length, 1)[0]);
          else held.push([allocator.allocate(size), size]);
          const cells = held.flatMap(([first, count]) => Array.from({ length: count }, (_, i) => first + i));
          expect([new Set(cells).size, allocator.end]).toEqual([cells.length, Math.max(-1, ...cells) + 1]);
        }
        for (const range of held) allocator.free(...range);
        expect(allocator.end).toBe(0);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test('an image too large for the device is halved until it fits', () => {
  const image = { width: 5, height: 2, data: Uint8Array.from({ length: 40 }, (_, i) => i >> 2) };
  expect(shrinkImage(image, 5)).toBe(image);
  expect(shrinkImage(image, 4)).toEqual({
    width: 3,
    height: 1,
    data: Uint8Array.from([0, 2, 4].flatMap((x) => [x, x, x, x])),
  });
});
