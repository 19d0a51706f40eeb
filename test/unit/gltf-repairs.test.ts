// Each repair in the shapes that artists make, and the near misses that it must leave alone.
import * as THREE from 'three';
import { mergeGeometries } from 'three/examples/jsm/utils/BufferGeometryUtils.js';
import { describe, expect, test } from 'vitest';
import { modeOfPixels } from '../../src/gltf/repairs/alpha.ts';
import { gltf, loadQuietly, meshesOf } from '../support/gltf-builder.ts';
import { ktx2 } from '../support/gltf-encoders.ts';
import {
  ball,
  box,
  dome,
  FROSTED,
  GLASS,
  GLOWING,
  ground,
  insideOut,
  MATTE,
  panels,
  type SceneWriter,
  sceneFile,
  UNLIT,
} from '../support/gltf-scenes.ts';

type Write = (scene: SceneWriter) => unknown;
const AT = [0, 2, 0];
const twoSided = (material) => ({ ...material, doubleSided: true });

/** The names of the meshes that no longer shadow the first light, or anything if there is none. */
async function freed(write: Write, options = {}) {
  const model = await loadQuietly(sceneFile(write).glb(), options);
  const names = meshesOf(model)
    .filter((mesh) => !mesh.castShadow || model.lights[0]?.holder?.contains(mesh))
    .map(({ name }) => name);
  return { model, names: [...new Set(names)].sort() };
}

async function expectFreed(write: Write, expected: string[], warning: RegExp) {
  const { model, names } = await freed(write);
  expect(names).toEqual(expected);
  if (expected.length === 0) return expect(model.warnings).toEqual([]);
  expect(model.warnings.join(' ')).toMatch(warning);
  expect(model.warnings.join(' ')).toContain(`"${expected[0]}"`);
  const untouched = await freed(write, { repair: false });
  expect([untouched.names, untouched.model.warnings]).toEqual([[], []]);
}

describe('bulbs', () => {
  const tube = () => new THREE.CylinderGeometry(0.04, 0.04, 0.6, 12, 1, true).rotateZ(Math.PI / 2);
  const street = () => mergeGeometries([0, 20, 40].map((x) => ball(0.2).translate(x, 0, 0)));
  const CASES: Record<string, [Write, string[]]> = {
    'a glowing ball': [(s) => s.mesh('bulb', ball(0.06), GLOWING, AT), ['bulb']],
    'a two-sided, mirrored one': [
      (s) => s.mesh('bulb', ball(0.06), twoSided(GLOWING), AT, { scale: [-1, 2, 1] }),
      ['bulb'],
    ],
    'an unlit cube': [(s) => s.mesh('bulb', box(0.2), UNLIT, AT), ['bulb']],
    'a frosted tube with open ends': [(s) => s.mesh('bulb', tube(), FROSTED, AT), ['bulb']],
    'a large globe': [(s) => s.mesh('bulb', ball(1.2), GLOWING, AT), ['bulb']],
    "a street's bulbs in one mesh": [(s) => s.mesh('bulb', street(), GLOWING, AT), ['bulb']],
    'a glowing core in glass': [
      (s) => [s.mesh('core', ball(0.02), GLOWING, AT), s.mesh('glass', ball(0.1), GLASS, AT)],
      ['core', 'glass'],
    ],
    'a lantern of four panes': [
      (s) =>
        panels(0.3).map((panel, i) => s.mesh(i < 4 ? 'pane' : 'lid', panel, i < 4 ? GLOWING : MATTE, AT)),
      ['pane'],
    ],
    'not a plain box': [(s) => s.mesh('box', box(0.3), MATTE, AT), []],
    'not a plain box round a bulb': [
      (s) => [s.mesh('bulb', ball(0.05), GLOWING, AT), s.mesh('box', box(0.5), MATTE, AT)],
      ['bulb'],
    ],
    'not a baked room': [(s) => s.mesh('room', insideOut(box(9, 3, 9)), UNLIT, [0, 1.49, 0]), []],
    'not a baked room that faces out': [
      (s) => s.mesh('room', box(9, 3, 9), twoSided(UNLIT), [0, 1.49, 0]),
      [],
    ],
    'not a glowing panel beside it': [(s) => s.mesh('panel', box(0.8, 0.01, 0.8), GLOWING, [0, 2.02, 0]), []],
    'not a bulb beside it': [(s) => s.mesh('bulb', ball(0.1), GLOWING, [0.2, 2, 0]), []],
  };
  test.each(Object.entries(CASES))('%s', (_, [write, expected]) =>
    expectFreed((s) => [s.yard(), s.light({}), write(s)], expected, /bulb/),
  );

  test("a flashlight's lens", () =>
    expectFreed(
      (s) => [s.yard(), s.light({ type: 'spot' }), s.mesh('lens', ground(0.1), GLOWING, [0, 1.97, 0])],
      ['lens'],
      /holder/,
    ));

  test('a lone bulb is the holder, in a clone too, and still casts from other lights', async () => {
    const model = await sceneFile((s) => [s.light({}), s.mesh('bulb', ball(0.1), GLOWING, AT)]).load();
    for (const each of [model, model.clone()]) expect(each.lights[0].holder).toBe(each.find('bulb'));
    expect(model.find('bulb').castShadow).toBe(true);
  });
});

describe('skies', () => {
  const CASES: Record<string, [Write, string[]]> = {
    'an unlit sphere': [(s) => [s.yard(), s.mesh('up', insideOut(ball(100)), UNLIT)], ['up']],
    'a glowing dome that faces out': [(s) => [s.yard(), s.mesh('up', dome(12), twoSided(GLOWING))], ['up']],
    'a dome on wider ground': [(s) => [s.yard(MATTE, 500), s.mesh('up', insideOut(dome(30)), UNLIT)], ['up']],
    'a small box': [(s) => [s.yard(), s.mesh('up', insideOut(box(16)), UNLIT)], ['up']],
    'six panels': [
      (s) => [s.yard(), panels(200).map((each) => s.mesh('up', insideOut(each), UNLIT))],
      ['up'],
    ],
    'one over a baked level': [(s) => [s.yard(UNLIT), s.mesh('up', insideOut(dome(60)), UNLIT)], ['up']],
    'a lit one by its name': [(s) => [s.yard(), s.mesh('SkyBox', insideOut(box(9, 6, 9)))], ['SkyBox']],
    'clouds under stars': [
      (s) => [
        s.yard(),
        s.mesh('stars', insideOut(ball(200)), UNLIT),
        s.mesh('clouds', insideOut(dome(90)), FROSTED),
      ],
      ['clouds', 'stars'],
    ],
    'not a baked room': [
      (s) => [s.yard(MATTE, 5), s.mesh('room', insideOut(box(6, 3, 6)), UNLIT, [0, 1.49, 0])],
      [],
    ],
    'not a lit cave': [(s) => [s.yard(), s.mesh('cave', insideOut(ball(30)))], []],
    'not a glowing ball on the floor': [
      (s) => [s.mesh('floor', ground(30)), s.mesh('husky', ball(3), twoSided(GLOWING), [0, 3, 0])],
      [],
    ],
    'not a backdrop': [(s) => [s.yard(), s.mesh('wall', box(90, 60, 0.1), twoSided(UNLIT), [0, 30, -9])], []],
  };
  test.each(Object.entries(CASES))('%s', (_, [write, expected]) => expectFreed(write, expected, /a sky/));
});

describe('outlines', () => {
  const knot = (tube: number) => new THREE.TorusKnotGeometry(0.4, tube, 48, 8);
  const CASES: Record<string, [Write, string[]]> = {
    'a ball': [(s) => [s.mesh('body', ball(0.6)), s.mesh('line', insideOut(ball(0.63)))], ['line']],
    'an unlit knot': [
      (s) => [s.mesh('body', knot(0.1)), s.mesh('line', insideOut(knot(0.11)), UNLIT)],
      ['line'],
    ],
    'a box, scaled up and mirrored': [
      (s) => [
        s.mesh('body', box(1)),
        s.mesh('line', insideOut(box(1)), MATTE, [0, 0, 0], { scale: [-1.05, 1.05, 1.05] }),
      ],
      ['line'],
    ],
    'one hull round two parts': [
      (s) => [
        [-1, 1].map((x) => s.mesh('body', ball(0.5), MATTE, [x, 0, 0])),
        s.mesh('line', insideOut(mergeGeometries([-1, 1].map((x) => ball(0.52).translate(x, 0, 0))))),
      ],
      ['line'],
    ],
    'not a room with a crate in it': [
      (s) => [s.mesh('crate', box(1)), s.mesh('room', insideOut(box(6, 3, 6)))],
      [],
    ],
    'not a cover that faces out': [(s) => [s.mesh('body', ball(0.6)), s.mesh('cover', ball(0.63))], []],
    'not a two-sided one': [
      (s) => [s.mesh('body', ball(0.6)), s.mesh('cover', insideOut(ball(0.63)), twoSided(MATTE))],
      [],
    ],
    'not a lone mesh that is inside out': [(s) => s.mesh('body', insideOut(ball(0.6))), []],
  };
  test.each(Object.entries(CASES))('%s', (_, [write, expected]) => expectFreed(write, expected, /outline/));

  test('in the pose that morph weights give it', () =>
    expectFreed(
      (s) => {
        s.mesh('body', ball(0.6));
        const hull = insideOut(ball(0.3));
        s.mesh('line', hull, MATTE, [0, 0, 0], { weights: [1.1] });
        s.file.json.meshes[1].primitives[0].targets = [
          { POSITION: s.file.accessor('VEC3', hull.attributes.position.array) },
        ];
      },
      ['line'],
      /outline/,
    ));
});

describe('extras', () => {
  test('overrule a repair either way, with no warning', async () => {
    const { model, names } = await freed((s) => {
      s.light({});
      s.mesh('bulb', ball(0.1), GLOWING, AT, { extras: { castShadow: true } });
      s.mesh('up', insideOut(ball(100)), UNLIT, [0, 0, 0], { extras: { castShadow: 1 } });
      s.mesh('crate', box(1), MATTE, [0, 0, 0], { extras: { castShadow: 0, receiveShadow: false } });
    });
    expect([names, model.warnings, model.find('crate').receiveShadow]).toEqual([['crate'], [], false]);
  });

  test('name a holder or none, hold for all below a node, and count without repairs too', async () => {
    const write: Write = (s) => {
      s.light({}, AT, { extras: { holder: 'cage' } });
      s.light({ extras: { holder: false } }, [5, 2, 0]);
      s.light({ extras: { castShadow: false } });
      s.mesh('cage', box(0.3), MATTE, AT);
      s.mesh('bulb', ball(0.1), GLOWING, [5, 2, 0]);
      s.file.node({ children: [s.mesh('grass', ground(1))], extras: { castShadow: false } });
    };
    for (const repair of [true, false]) {
      const { model, names } = await freed(write, { repair });
      expect([names, model.warnings]).toEqual([['cage', 'grass'], []]);
      expect(model.lights.slice(1)).toMatchObject([{ holder: null, shadows: 'auto' }, { shadows: 'off' }]);
    }
  });

  test('that make no sense are a warning at most', async () => {
    const { model, names } = await freed((s) => {
      s.light({}, AT, { extras: { holder: 'lost' } });
      for (const extras of ['text', [1], 7, { castShadow: 'maybe' }])
        s.mesh('crate', box(1), MATTE, [0, 0, 0], { extras });
    });
    expect(names).toEqual([]);
    expect(model.warnings).toEqual([
      expect.stringMatching(/castShadow.*true or false/),
      expect.stringMatching(/"lost"/),
    ]);
  });
});

describe('BLEND', () => {
  const image = (alphaAt: (x: number, y: number) => number, size = 64) => ({
    width: size,
    height: size,
    data: new Uint8Array(size * size * 4).map((_, i) =>
      i % 4 < 3 ? 200 : alphaAt((i >> 2) % size, Math.floor(i / 4 / size)),
    ),
  });
  const disc = (softness: number) => (x, y) =>
    THREE.MathUtils.clamp((24 - Math.hypot(x - 32, y - 32)) / softness, 0, 1) * 255;

  test.each([
    ['solid', () => 255, 'opaque'],
    ['solid, after lossy compression', (x) => 255 - (x % 5), 'opaque'],
    ['bars', (x) => (x % 8 < 2 ? 255 : 0), 'mask'],
    ['a leaf with a smoothed edge', disc(1.5), 'mask'],
    ['a puff of smoke', disc(20), 'blend'],
    ['an atlas with one small window', (x, y) => (x < 6 && y < 6 ? 100 : x > 60 ? 0 : 255), 'blend'],
    ['faint strands', (x) => (x % 4 === 0 ? 90 : 0), 'blend'],
  ])('an image of %s', (_, alphaAt, mode) => expect(modeOfPixels(image(alphaAt))).toBe(mode));

  const colors = (alpha: number) => (file) => ({
    COLOR_0: file.accessor('VEC4', [...Array(15).fill(1), alpha]),
  });
  const modeOf = async (fields, attributes = (_) => ({}), options = {}) => {
    const glb = gltf((file) =>
      file.show(file.quad({ alphaMode: 'BLEND', ...fields }, attributes(file))),
    ).glb();
    return meshesOf(await loadQuietly(glb, options))[0].material.alphaMode;
  };

  test('is opaque unless the factor or a vertex lets something through, or it is asked to stay', async () => {
    expect([await modeOf({}), await modeOf({}, colors(1))]).toEqual(['opaque', 'opaque']);
    expect([
      await modeOf({ pbrMetallicRoughness: { baseColorFactor: [1, 1, 1, 0.98] } }),
      await modeOf({}, colors(0.5)),
      await modeOf({ extras: { alphaMode: 'BLEND' } }),
      await modeOf({}, undefined, { repair: false }),
    ]).toEqual(Array(4).fill('blend'));
  });

  test("follows its texture, and a cut-out does not take the file's idle cutoff", async () => {
    const bytes = await ktx2(64, image(disc(1)).data, 'uastc');
    const model = await gltf((file) => {
      const baseColorTexture = { index: file.texture(bytes, { extension: 'KHR_texture_basisu' }) };
      file.show(
        file.quad({ alphaMode: 'BLEND', alphaCutoff: 0, pbrMetallicRoughness: { baseColorTexture } }),
      );
    }).load();
    expect(meshesOf(model)[0].material).toMatchObject({ alphaMode: 'mask', alphaCutoff: 0.5 });
  });
});

test('transmission is read, even where it is required, and is 0 unless it is given', async () => {
  const file = gltf((file) => {
    for (const fields of [{ transmissionFactor: 0.7 }, { transmissionFactor: 2 }, {}])
      file.show(file.quad({ extensions: { KHR_materials_transmission: fields } }));
    file.json.extensionsRequired = ['KHR_materials_transmission'];
  });
  const model = await file.load();
  expect(meshesOf(model).map(({ material }) => material.transmission)).toEqual([0.7, 1, 0]);
  expect(model.warnings).toEqual([]);
});

test.each([
  [204, 0.8],
  [50, 0],
])('a transmission texture whose red is %d gives %d all over, with a warning', async (red, expected) => {
  const bytes = await ktx2(
    8,
    new Uint8Array(256).map((_, i) => (i % 4 === 0 ? red : 255)),
    'uastc',
  );
  const model = await gltf((file) => {
    const transmissionTexture = { index: file.texture(bytes, { extension: 'KHR_texture_basisu' }) };
    file.show(
      file.quad({
        extensions: { KHR_materials_transmission: { transmissionFactor: 1, transmissionTexture } },
      }),
    );
  }).load();
  expect(meshesOf(model)[0].material.transmission).toBeCloseTo(expected, 1);
  expect(model.warnings).toEqual([expect.stringContaining('transmission texture')]);
});
