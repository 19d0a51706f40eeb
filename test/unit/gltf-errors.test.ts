import fc from 'fast-check';
import { GloamError, Scene } from 'gloam';
import { expect, test, vi } from 'vitest';
import { readImageHeader } from '../../src/gltf/image-header.ts';
import { encode, gltf, loadQuietly, meshesOf, packGlb, unpackGlb } from '../support/gltf-builder.ts';
import { compress, ktx2, png, quadrants } from '../support/gltf-encoders.ts';
import { fakeCreateImageBitmap, kitchenSink } from '../support/gltf-samples.ts';

vi.stubGlobal('createImageBitmap', fakeCreateImageBitmap);

const GOOD = kitchenSink().glb();
const PIXEL = png(1, 1, [0, 0, 0, 0]);
const glb = (write) => gltf(write).glb();
const patched = (bytes, at, ...values) => bytes.map((value, i) => values[i - at] ?? value);
const zeros = (file, type, count, componentType = 5126) =>
  file.add('accessors', { type, count, componentType });
const withImage = (image) =>
  glb((file) => file.show(file.quad({ emissiveTexture: { index: file.texture(image) } })));
const withIndices = (make) => glb((file) => file.show(file.triangle({}, { indices: make(file) })));
const withPositions = (make) => glb((file) => file.show({ attributes: { POSITION: make(file) } }));
const withChildren = (...lists) => glb((file) => lists.map((children) => file.node({ children })));
const changed = (pick, fields) => {
  const { json, binary } = kitchenSink();
  Object.assign(pick(json), fields);
  return packGlb(json, binary);
};

/** By error code: a description, the source, and what the message must say. */
const FAILURES = {
  'invalid-argument': [
    ['no source', undefined, /a URL, bytes/],
    ['a promise', Promise.resolve(), /await/],
  ],
  'not-gltf': [
    ['files without a model', [new File([], 'a.bin'), new File([], 'a.png')], /no .glb or .gltf.*"a.bin"/],
    ['an empty file', new File([], 'a.glb'), /^Cannot load "a.glb": it is empty/],
    ['an HTML page', encode('\n<!DOCTYPE html><title>404</title>'), /HTML page/],
    ['a Git LFS pointer', encode('version https://git-lfs.github.com/spec/v1\noid sha256:0'), /git lfs pull/],
    ['JSON below a comment', encode('// exported\n{"asset":{}}'), /comment or a code fence/],
    ['an FBX file', encode('Kaydara FBX Binary  '), /FBX/],
    ['an image', PIXEL, /an image/],
    ['other JSON', encode('{"error":"forbidden"}'), /JSON, but not glTF/],
  ],
  'unsupported-gltf': [
    ['glTF 1.0', encode('{"asset":{"version":"1.0"},"nodes":{}}'), /glTF 1\.0/],
    ['binary glTF 1.0', patched(GOOD, 4, 1), /glTF 1\.0/],
    ['a later glTF', changed((json) => json.asset, { minVersion: '2.7' }), /2\.7/],
    ['a required extension', changed((json) => json, { extensionsRequired: ['ACME_fur'] }), /ACME_fur/],
  ],
  'invalid-gltf': [
    ['a truncated .glb', GOOD.subarray(0, -8), /truncated/],
    ['Shift JIS', Buffer.from('{"name":"\x95\x5c\x96\xca"}', 'latin1'), /Save it as UTF-8/],
    ['a word among numbers', changed((json) => json.nodes[0], { scale: [1, 'N/A', 1] }), /1, "N\/A", 1/],
    ['a truncated header', GOOD.subarray(0, 6), /truncated/],
    ['a truncated .gltf', encode(kitchenSink().text().slice(0, 500)), /truncated/],
    [
      'an index',
      withIndices((file) => file.accessor('SCALAR', new Uint8Array([0, 1, 3]))),
      /index 3 .*out of range/,
    ],
    [
      'an accessor',
      changed((json) => json.accessors[0], { byteOffset: 4 }),
      /accessors\[0\] is out of range/,
    ],
    ['a view', changed((json) => json.bufferViews[1], { byteOffset: 1e6 }), /Views\[1\] is out of range/],
    ['a reference', withPositions(() => 7), /POSITION refers to accessors\[7\].*out of range/],
    ['a joint', changed((json) => json.skins[0], { joints: [0] }), /joint 1 is out of range/],
    ['unequal attributes', changed((json) => json.accessors[4], { count: 3 }), /NORMAL has 3 vertices/],
    [
      'NaN positions',
      withPositions((file) => file.accessor('VEC3', [0, 0, 0, 0, NaN, 0, 1, 1, 1])),
      /positions .* NaN at vertex 1/,
    ],
    ['a node that is its own child', withChildren([0]), /cycle/],
    ['a cycle below a root', withChildren([1], [2], [1]), /cycle/],
    ['a node with two parents', withChildren([2], [2], []), /child of both/],
  ],
  'limit-exceeded': [
    ['triangles', withIndices((file) => zeros(file, 'SCALAR', 9e7, 5125)), /30,000,000 triangles/],
    ['vertices', withPositions((file) => zeros(file, 'VEC3', 2 ** 40)), /triangles/],
    ['keys', changed((json) => json.accessors.at(-1), { bufferView: undefined, count: 1e9 }), /decoded data/],
    ['instances', changed((json) => json.accessors[9], { count: 1e6 }), /1,000,000 nodes/],
    ['depth', withChildren(...Array.from({ length: 1024 }, (_, i) => [i + 1]), []), /levels/],
    ['texture size', withImage(patched(PIXEL, 16, 0, 1, 0, 0)), /65,536 pixels/],
  ],
};

for (const [code, cases] of Object.entries(FAILURES)) {
  test.each(cases)(`${code}: %s`, async (_, source, message) => {
    const error = await loadQuietly(source).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(GloamError);
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });
}

test('an unknown optional extension is a warning', async () => {
  const model = await loadQuietly(changed((json) => json, { extensionsUsed: ['ACME_fur'] }));
  expect(model.warnings).toEqual([expect.stringContaining('ACME_fur')]);
});

test("a JPEG's size is that of its frame, not of its thumbnail", () => {
  const frame = (width) => [0xff, 0xc2, 0, 7, 8, 0, 9, 1, width];
  const bytes = new Uint8Array([0xff, 0xd8, 0xff, 0xe1, 0, 11, ...frame(1), ...frame(2)]);
  expect(readImageHeader(bytes)).toEqual({ type: 'image/jpeg', width: 258, height: 9 });
  expect(readImageHeader(bytes.subarray(0, 18))).toBeUndefined();
});

/** A damaged file either fails for a stated reason, or gives a model that is safe to pose. */
async function expectHandled(file) {
  const model = await loadQuietly(file).catch((error) => {
    expect(error).toBeInstanceOf(GloamError);
    // A fault of the loader itself would arrive as the cause, or as a complaint of a scene class.
    expect([error.cause, error.code === 'invalid-argument' && error.message]).toEqual([undefined, false]);
    expect(error.message).toMatch(/^Cannot load [^\n]{10,400}$/);
  });
  if (!model) return;
  for (const clip of model.clips) model.play(clip).seek(0.4);
  new Scene().add(model.clone()).update((error) => expect.unreachable(error.message));
  for (const { geometry, skin } of meshesOf(model)) {
    const { positions, indices, joints } = geometry.data;
    expect(positions.every(Number.isFinite) && indices.every((i) => i < geometry.vertexCount)).toBe(true);
    if (skin) expect(Math.max(...joints)).toBeLessThan(skin.joints.length);
  }
}

/** Every [holder, key] of a JSON value. */
const fieldsOf = (value) =>
  typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[value, key], ...fieldsOf(value[key])])
    : [];

const ODD_NUMBERS = [-1, 0, 1, 2, 3, 0.5, 255, 5121, 5126, 2 ** 31, 2 ** 52, 1e300];
const ODD_VALUES = [
  ...ODD_NUMBERS,
  undefined,
  null,
  '',
  'VEC4',
  'constructor',
  true,
  [],
  [0, 0],
  [[]],
  {},
  { toString: 1 },
];
const RUNS = Number(process.env.GLOAM_FUZZ_RUNS ?? 150);

test.each([
  ['plain', async () => GOOD],
  ['Draco', () => compress(GOOD, 'draco')],
  ['meshopt', () => compress(GOOD, 'meshopt')],
  ['KTX2', async () => withImage(await ktx2(8, quadrants(8), 'etc1s'))],
])('random damage to a %s file is handled', async (_, make) => {
  const file = await make();
  const changes = (value) => fc.array(fc.tuple(fc.noBias(fc.nat()), value), { maxLength: 2 });
  const property = fc.asyncProperty(
    changes(fc.constantFrom(...ODD_VALUES)),
    changes(fc.nat(255)),
    (fields, bytes) => {
      const { json, binary } = unpackGlb(file);
      const places = fieldsOf(json);
      for (const [where, value] of fields) {
        const [holder, key] = places[where % places.length];
        holder[key] = value;
      }
      for (const [where, value] of bytes) binary[where % binary.length] = value;
      return expectHandled(packGlb(json, binary));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: RUNS });
});

test('damage to the container is handled, wherever the file is cut', async () => {
  for (let at = 0; at < 24; at++)
    for (const value of [0, 7, 255]) await expectHandled(patched(GOOD, at, value));
  for (let length = 0; length < GOOD.length; length += 37) await expectHandled(GOOD.subarray(0, length));
});
