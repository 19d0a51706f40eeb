import { Camera, DirectionalLight, Mesh, PointLight, SpotLight } from 'gloam';
import { describe, expect, test, vi } from 'vitest';
import { gltf, loadQuietly, meshesOf, TRIANGLE } from '../support/gltf-builder.ts';
import { compress, ktx2, png, quadrants } from '../support/gltf-encoders.ts';
import { fakeCreateImageBitmap, kitchenSink } from '../support/gltf-samples.ts';

vi.stubGlobal('createImageBitmap', fakeCreateImageBitmap);

const near = (values, digits = 5) => Array.from(values, (value) => expect.closeTo(value, digits));
const meshOf = async (write) => meshesOf(await gltf(write).load())[0];
const dataOf = async (primitive) => (await meshOf((file) => file.show(primitive(file)))).geometry.data;

describe('geometry', () => {
  test('a bare triangle gets indices, the default material and prepared shadow data', async () => {
    const { geometry, material } = await meshOf((file) => file.show(file.triangle()));
    expect([...geometry.data.positions]).toEqual(TRIANGLE);
    expect([...geometry.data.indices]).toEqual([0, 1, 2]);
    expect(geometry.prepared.bounds).toEqual([0, 0, 0, 1, 1, 0]);
    expect(geometry.prepared).not.toBeNull();
    expect(material).toMatchObject({ metallic: 1, roughness: 1, color: [1, 1, 1], alphaMode: 'opaque' });
  });

  test.each([
    ['strip', 5, [0, 1, 2, 1, 3, 2, 2, 3, 4]],
    ['fan', 6, [1, 2, 0, 2, 3, 0, 3, 4, 0]],
  ])('a %s becomes triangles that face one way', async (_, mode, expected) => {
    const data = await dataOf((file) => ({
      mode,
      attributes: { POSITION: file.accessor('VEC3', [...Array(15).keys()]) },
    }));
    expect([...data.indices]).toEqual(expected);
  });

  test('points and lines are skipped with a warning, and their children stay', async () => {
    const model = await gltf((file) => {
      file.show(file.triangle({}, { mode: 0 }), { children: [1] });
      file.show(file.triangle());
      file.show(file.triangle({}, { mode: 3 }));
    }).load();
    expect(meshesOf(model)).toHaveLength(1);
    expect(model.warnings).toEqual([expect.stringContaining('points'), expect.stringContaining('lines')]);
  });

  test('interleaved, misaligned and quantised data', async () => {
    const data = await dataOf((file) => {
      const vertices = new Int16Array([0, 0, 0, -32768, 32767, 7, 0, 0, 0, 0, 0, -9, 0, 32767, 0]);
      const bufferView = file.view(new Uint8Array([9, ...new Uint8Array(vertices.buffer)]), {
        byteStride: 10,
      });
      const common = { bufferView, componentType: 5122, count: 3 };
      const POSITION = file.add('accessors', { ...common, type: 'VEC3', byteOffset: 1 });
      const TEXCOORD_1 = file.add('accessors', { ...common, type: 'VEC2', byteOffset: 7, normalized: true });
      return { attributes: { POSITION, TEXCOORD_1 } };
    });
    expect([...data.positions]).toEqual([0, 0, 0, 7, 0, 0, 0, -9, 0]);
    expect([...data.uvs1]).toEqual([-1, 1, 0, 0, 1, 0]);
  });

  test('colours without alpha are opaque', async () => {
    const { colors } = await dataOf((file) => file.triangle({ COLOR_0: file.accessor('VEC3', TRIANGLE) }));
    expect([...colors]).toEqual([0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, 1]);
  });

  test('without normals, tangents and morphed normals are ignored', async () => {
    const data = await dataOf((file) => {
      const offsets = file.accessor('VEC3', TRIANGLE);
      return file.triangle(
        { TANGENT: file.accessor('VEC4', Array(12).fill(1)) },
        { targets: [{ POSITION: offsets, NORMAL: offsets }] },
      );
    });
    expect(data.tangents).toBeUndefined();
    expect(data.morphTargets).toEqual([{ positions: new Float32Array(TRIANGLE), normals: undefined }]);
  });

  test('NaN normals and UVs are repaired with a warning', async () => {
    const model = await gltf((file) =>
      file.show(
        file.triangle({
          NORMAL: file.accessor('VEC3', Array(9).fill(NaN)),
          TEXCOORD_0: file.accessor('VEC2', [NaN, 1, 2, 3, 4, 5]),
        }),
      ),
    ).load();
    const { normals, uvs } = meshesOf(model)[0].geometry.data;
    expect([normals, [...uvs], model.warnings.length]).toEqual([undefined, [0, 1, 2, 3, 4, 5], 2]);
  });

  test('primitives of the same accessors share a geometry, and keep only the vertices they use', async () => {
    const model = await gltf((file) => {
      const quad = file.quad({});
      file.show(quad);
      file.show({ ...quad, material: undefined });
      file.show({ ...quad, indices: file.accessor('SCALAR', new Uint8Array([3, 1, 2])) });
    }).load();
    const [first, second, third] = meshesOf(model);
    expect(second.geometry).toBe(first.geometry);
    expect(second.material).not.toBe(first.material);
    expect([...third.geometry.data.positions]).toEqual([-1, 1, 0, 1, -1, 0, 1, 1, 0]);
    expect([...third.geometry.data.uvs]).toEqual([0, 0, 1, 1, 1, 0]);
  });

  test('many primitives can draw on one large vertex buffer, which may hold NaN where unused', async () => {
    const model = await gltf((file) => {
      const POSITION = file.accessor('VEC3', new Float32Array(900_000).fill(NaN, -3));
      const corners = file.json.accessors[file.accessor('SCALAR', new Uint8Array([0, 1, 2]))];
      for (let i = 0; i < 600; i++) {
        const indices = file.add('accessors', corners);
        file.show({ attributes: { POSITION, COLOR_0: POSITION }, indices });
      }
    }).load();
    expect(meshesOf(model).map((mesh) => mesh.geometry.vertexCount)).toEqual(Array(600).fill(3));
  });

  test('eight influences, with stray joints in unused slots and a skeleton outside the scene', async () => {
    const mesh = await meshOf((file) => {
      const set = (Type, vertex) => file.accessor('VEC4', new Type([...vertex, ...vertex, 0, 0, 0, 0]));
      const attributes = {
        JOINTS_0: set(Uint8Array, [0, 255, 0, 0]),
        WEIGHTS_0: set(Float32Array, [0.75, 0, 0, 0]),
        JOINTS_1: set(Uint16Array, [0, 0, 0, 1]),
        WEIGHTS_1: set(Float32Array, [0, 0, 0, 0.25]),
      };
      const joints = [file.add('nodes', { name: 'a', children: [1] }), file.add('nodes', { name: 'b' })];
      file.show(file.triangle(attributes), { skin: file.add('skins', { joints }) });
    });
    const { joints, weights } = mesh.geometry.data;
    expect([...joints.subarray(0, 8)]).toEqual([0, 0, 0, 0, 0, 0, 0, 1]);
    expect([...weights.subarray(8)]).toEqual([0.75, 0, 0, 0, 0, 0, 0, 0.25, 1, 0, 0, 0, 0, 0, 0, 0]);
    expect(mesh.skin.joints.map((joint) => joint.name)).toEqual(['a', 'b']);
    expect(mesh.parent.contains(mesh.skin.joints[1])).toBe(true);
  });

  test.each(['none', 'draco', 'meshopt'])('every attribute survives compression: %s', async (codec) => {
    const glb = kitchenSink().glb();
    const model = await loadQuietly(codec === 'none' ? glb : await compress(glb, codec));
    const { geometry, morphWeights, skin } = model.find('body');
    const { positions, normals, uvs, colors, joints, weights, morphTargets } = geometry.data;
    // Encoders reorder vertices, so look for the one at (1, 1).
    const vertex = [0, 1, 2, 3].find((i) => positions[i * 3] > 0.99 && positions[i * 3 + 1] > 0.99);
    const at = (values) => [
      ...values.subarray((vertex * values.length) / 4, ((vertex + 1) * values.length) / 4),
    ];
    const expected = [
      [0, 0, 1],
      [1, 0],
      [0, 0, 1, 1],
      [1, 0, 0, 0],
      [1, 0, 0, 0],
      [0, 0, 1],
    ];
    expect([normals, uvs, colors, joints, weights, morphTargets[0].positions].map(at)).toEqual(
      expected.map((each) => near(each, 2)),
    );
    expect([geometry.triangleCount, morphWeights, skin.joints[1].name]).toEqual([2, [0.25], 'knee']);
    expect(model.play().seek(0.5).find('knee').rotation).toEqual(near([Math.SQRT1_2, 0, 0, Math.SQRT1_2], 3));
    expect(model.warnings).toEqual([]);
  });
});

describe('nodes', () => {
  test('a matrix becomes position, rotation and scale, unless it shears', async () => {
    const matrices = [
      [0, 2, 0, 0, 3, 0, 0, 0, 0, 0, 4, 0, 5, 6, 7, 1],
      [1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
      [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1],
    ];
    const { children } = await gltf((file) => matrices.map((matrix) => file.node({ matrix }))).load();
    expect(children.map((node) => node.updateWorld())).toEqual(matrices.map((matrix) => near(matrix)));
    expect(children[0]).toMatchObject({ matrix: null, position: [5, 6, 7] });
  });

  test('lights and cameras come in the order of the nodes, with the defaults of the format', async () => {
    const model = await gltf((file) => {
      const lights = [
        { type: 'directional' },
        { type: 'spot', intensity: 7, range: 3, color: [1, 0, 0] },
        { type: 'point', range: 0 },
      ];
      file.json.extensions = { KHR_lights_punctual: { lights } };
      for (const light of [2, 1, 0]) file.node({ extensions: { KHR_lights_punctual: { light } } });
      const camera = file.add('cameras', { type: 'perspective', perspective: { yfov: 0.5, znear: 2 } });
      file.show(file.triangle(), { name: 'both', camera });
      file.node({ camera: file.add('cameras', { type: 'orthographic' }) });
      file.json.scenes[0].nodes.reverse();
    }).load();
    expect(model.lights.map((light) => light.constructor)).toEqual([PointLight, SpotLight, DirectionalLight]);
    expect(model.lights[0]).toMatchObject({ range: Infinity, intensity: 1 });
    expect(model.lights[1]).toMatchObject({
      range: 3,
      intensity: 7,
      color: [1, 0, 0],
      outerConeAngle: Math.PI / 4,
    });
    expect(model.cameras).toMatchObject([{ fovYRadians: 0.5, nearMetres: 2 }]);
    expect(model.find('both').children.map((node) => node.constructor)).toEqual([Mesh, Camera]);
    expect(model.warnings).toEqual([expect.stringContaining('orthographic')]);
  });

  test('GPU instances are meshes that share a geometry', async () => {
    const { children } = (await kitchenSink().load()).find('grass');
    expect(children.flatMap((mesh) => mesh.position)).toEqual([0, 0, -1, 0, 0, -2]);
    expect(children[0].geometry).toBe(children[1].geometry);
  });

  test('the default scene, else the first, else every root', async () => {
    const file = gltf((each) => ['a', 'b'].map((name) => each.add('nodes', { name })));
    const names = async (fields) => {
      Object.assign(file.json, fields);
      return (await file.load()).children.map((node) => node.name);
    };
    expect(await names({ scenes: undefined })).toEqual(['a', 'b']);
    expect(await names({ scenes: [{ nodes: [0] }, { nodes: [1] }] })).toEqual(['a']);
    expect(await names({ scene: 1 })).toEqual(['b']);
  });
});

describe('materials', () => {
  test('factors, samplers and texture transforms', async () => {
    const { material } = (await kitchenSink().load()).find('body');
    expect(material).toMatchObject({
      color: [1, 0.5, 1],
      emissive: [0, 3, 0],
      normalScale: 0.5,
      alphaMode: 'mask',
    });
    expect(material.colorTexture).toMatchObject({
      wrapU: 'clamp-to-edge',
      wrapV: 'repeat',
      minFilter: 'nearest',
      mipFilter: 'none',
      scale: [2, 2],
    });
    expect(material.normalTexture.scale).toEqual([1, 1]);
  });

  test('equal images are decoded once, and different ones apart', async () => {
    const model = await gltf((file) => {
      for (const red of [1, 1, 2])
        file.show(file.quad({ emissiveTexture: { index: file.texture(png(1, 1, [red, 0, 0, 0])) } }));
    }).load();
    const [a, b, c] = meshesOf(model).map((mesh) => mesh.material.emissiveTexture.image);
    expect(b).toBe(a);
    expect(c).not.toBe(a);
  });

  test.each(['etc1s', 'uastc'])('KTX2 is transcoded to pixels: %s', async (codec) => {
    const pixels = quadrants(16);
    const image = await ktx2(16, pixels, codec);
    const { material } = await meshOf((file) => {
      const index = file.texture(image, { extension: 'KHR_texture_basisu' });
      file.show(file.quad({ emissiveTexture: { index } }));
    });
    const { width, height, data } = material.emissiveTexture.image;
    expect([width, height]).toEqual([16, 16]);
    expect(Math.max(...pixels.map((value, i) => Math.abs(value - data[i])))).toBeLessThan(12);
  });

  test('a damaged image gives way to its fallback, with a warning', async () => {
    const model = await gltf((file) => {
      const index = file.texture(new Uint8Array(40), { extension: 'EXT_texture_webp' });
      file.json.textures[index].source = file.add('images', {
        bufferView: file.view(png(1, 1, [0, 0, 0, 0])),
      });
      file.show(file.quad({ emissiveTexture: { index } }));
    }).load();
    expect(meshesOf(model)[0].material.emissiveTexture.image.type).toBe('image/png');
    expect(model.warnings).toEqual([expect.stringContaining('images[0]')]);
  });
});
