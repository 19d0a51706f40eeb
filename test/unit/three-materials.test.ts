import { Environment, LineGeometry, Sprite } from 'gloam';
import { fromThree } from 'gloam/three';
import * as THREE from 'three';
import { SunLight } from 'three/addons/lights/SunLight.js';
import { Line2 } from 'three/addons/lines/Line2.js';
import { describe, expect, test } from 'vitest';

const box = (material) => new THREE.Mesh(new THREE.BoxGeometry(), material);
const near = (values: number[]) => values.map((x) => expect.closeTo(x, 5));

function follow(...objects: THREE.Object3D[]) {
  const root = new THREE.Scene();
  for (const object of objects) root.add(object);
  const warnings: string[] = [];
  const scene = fromThree(root, { onWarning: (message) => warnings.push(message) });
  const updated = () => {
    scene.update();
    return scene;
  };
  return { root, updated, warnings, meshes: () => updated().meshes.filter((mesh) => mesh.shown) };
}

describe('materials', () => {
  const lightMap = Object.assign(new THREE.DataTexture(new Uint8Array(4), 1, 1), { channel: 1 });
  const offset = (polygonOffsetFactor, polygonOffsetUnits) => ({
    polygonOffset: true,
    polygonOffsetFactor,
    polygonOffsetUnits,
  });

  test.each([
    [{ blending: THREE.AdditiveBlending }, { additive: true }],
    [{ depthTest: false, depthWrite: false }, { depthTest: false }],
    [{ transmission: 0.7 }, { transmission: 0.7, opacity: 1 }],
    [offset(-1, -1), { polygonOffset: -2 }],
    [offset(0, -500), { polygonOffset: -4 }],
    [{ polygonOffsetFactor: -1 }, { polygonOffset: 0 }],
    [
      { lightMap, lightMapIntensity: 2 * Math.PI },
      { lightMapTexture: { uvSet: 1 }, lightMapIntensity: 2 },
    ],
  ])('follow edit %#, on tinted instances too', (fields, expected) => {
    const material = new THREE.MeshPhysicalMaterial();
    const instances = new THREE.InstancedMesh(new THREE.BoxGeometry(), material, 1);
    instances.setColorAt(0, new THREE.Color('red'));
    const { meshes, warnings } = follow(box(material), instances);
    Object.assign(material, fields, { needsUpdate: true });
    expect(meshes().map((mesh) => mesh.material)).toMatchObject([expected, expected]);
    expect(warnings).toEqual([]);
  });

  test('a ShadowMaterial is clear glass that shadows darken', () => {
    const { meshes, warnings } = follow(box(new THREE.ShadowMaterial({ opacity: 0.4 })));
    const clear = { unlit: true, color: [1, 1, 1], transmission: 1, opacity: 1 };
    expect(meshes()[0].material).toMatchObject({ ...clear, shadowOpacity: 0.4 });
    expect(warnings).toEqual([]);
  });

  test("the nearest group's renderOrder counts before an object's own", () => {
    const material = new THREE.MeshBasicMaterial({ depthTest: false, transparent: true });
    const line = new THREE.Line(new THREE.BoxGeometry());
    const instances = new THREE.InstancedMesh(new THREE.BoxGeometry(), material, 1);
    const named = (name, object, renderOrder) => Object.assign(object, { name, renderOrder });
    const { meshes } = follow(
      named('', new THREE.Group(), 1).add(
        new THREE.Object3D().add(named('e', box(material), -5)),
        new THREE.Group().add(named('a', box(material), -1)),
      ),
      named('d', new THREE.Sprite(new THREE.SpriteMaterial({ opacity: 0.5 })), Infinity),
      named('c', instances, 3),
      named('b', line, 2),
    );
    const sorted = meshes().sort((a, b) => a.renderOrder - b.renderOrder);
    expect(sorted.map(({ name }) => name).join('')).toBe('abcde');
  });
});

describe('lines', () => {
  const points = () =>
    new THREE.BufferGeometry().setFromPoints([0, 1, 2, 3, 4].map((x) => new THREE.Vector3(x)));
  /** The x of each segment's ends. A segment has two corners at each. */
  const endsOf = ({ geometry }) => geometry.data.positions.filter((_, i) => i % 6 === 0).join('');

  test('join their points by kind, though they share a geometry', () => {
    const geometry = points();
    const { meshes, warnings } = follow(
      ...[THREE.Line, THREE.LineSegments, THREE.LineLoop].map((Kind) => new Kind(geometry)),
    );
    expect(meshes().map(endsOf)).toEqual(['01122334', '0123', '0112233440']);
    geometry.setIndex([4, 2, 0, 1, 3]).setDrawRange(1, 3);
    expect(meshes().map(endsOf)).toEqual(['2001', '20', '200112']);
    geometry.attributes.position.setX(0, 7).needsUpdate = true;
    expect(endsOf(meshes()[1])).toBe('27');
    geometry.setDrawRange(0, 1);
    expect([meshes(), warnings]).toEqual([[], []]);
  });

  test('take colours and a width, and keep their geometry as they are scaled', () => {
    const geometry = points();
    geometry.setAttribute('color', new THREE.Float32BufferAttribute(new Array(15).fill(0.5), 3));
    const line = new THREE.Line(geometry, new THREE.LineBasicMaterial({ vertexColors: true, linewidth: 3 }));
    const { meshes } = follow(line);
    const before = meshes()[0].geometry;
    expect(before).toBeInstanceOf(LineGeometry);
    expect([...before.data.colors.slice(0, 4), before.data.uvs1[3] * 2]).toEqual([0.5, 0.5, 0.5, 1, 3]);
    line.scale.x = 5;
    const [mesh] = meshes();
    expect([mesh.geometry === before, mesh.worldFromLocal[0], mesh.material.unlit]).toEqual([true, 5, true]);
  });
});

test('sprites follow their place, centre and rotation, and share what they can', () => {
  const first = new THREE.Sprite(new THREE.SpriteMaterial({ color: 'red', rotation: 0.3 }));
  first.center.set(0, 1);
  const second = first.clone().translateX(2);
  const { meshes, warnings } = follow(first, second);
  const [a, b] = meshes();
  const lowerLeft = () => [...meshes()[0].geometry.data.positions.slice(0, 2)];
  expect(a).toBeInstanceOf(Sprite);
  expect(a).toMatchObject({ angle: 0.3, material: { unlit: true, color: [1, 0, 0] } });
  expect([a.geometry === b.geometry, a.material === b.material, b.worldFromLocal[12]]).toEqual([
    true,
    true,
    2,
  ]);
  expect(lowerLeft()).toEqual([0, -1]);
  first.center.set(0.5, 0);
  expect(lowerLeft()).toEqual([-0.5, 0]);
  second.removeFromParent();
  expect(meshes()).toHaveLength(1);
  first.material.visible = false;
  expect([meshes(), warnings]).toEqual([[], []]);
});

test('a SunLight shines from its place towards the origin', () => {
  const sun = Object.assign(new SunLight('red', 3), { castShadow: true });
  const { updated, warnings } = follow(sun);
  const towardsSun = () => [...updated().lights[0].worldFromLocal.slice(8, 11)];
  expect(towardsSun()).toEqual(near([0, 1, 0]));
  sun.position.set(3, 4, 0);
  expect(towardsSun()).toEqual(near([0.6, 0.8, 0]));
  expect(updated().lights[0]).toMatchObject({ color: [1, 0, 0], intensity: 3, shadows: 'auto' });
  expect(warnings).toEqual([]);
});

describe('the environment', () => {
  const panorama = (data = new Float32Array([1, 2, 3, 1, 4, 5, 6, 1]), fields = {}) =>
    Object.assign(new THREE.DataTexture(data, 1, 2), {
      mapping: THREE.EquirectangularReflectionMapping,
      type: THREE.FloatType,
      ...fields,
    });

  test.each([
    [Float32Array.of(1, 2, 3, 1, 4, 5, 6, 1), { flipY: true }, [1, 2, 3, 1, 4, 5, 6, 1]],
    [Uint16Array.of(1, 2, 3, 1, 4, 5, 6, 1), { type: THREE.HalfFloatType }, [4, 5, 6, 1, 1, 2, 3, 1]],
    [Float32Array.of(7, 8), { flipY: true }, [7, 0, 0, 0, 8, 0, 0, 0]],
    [
      Uint8Array.of(55, 0, 0, 9, 0, 255, 0, 9),
      { type: THREE.UnsignedByteType },
      [0, 255, 0, 9, 128, 0, 0, 9],
    ],
  ])('has its sky first, four channels, and linear floats or sRGB bytes: %#', (data, fields, expected) => {
    const { root, updated } = follow();
    root.environment = panorama(data, fields);
    const ours = updated().environment.image.data;
    expect([ours.BYTES_PER_ELEMENT, ...ours]).toEqual([data.BYTES_PER_ELEMENT, ...expected]);
  });

  test('lights, shows, or does both, and is filtered again only when its pixels change', () => {
    const { root, updated, warnings } = follow();
    const texture = panorama(null);
    Object.assign(root, { background: texture, backgroundIntensity: 2, backgroundBlurriness: 0.3 });
    root.backgroundRotation.y = root.environmentRotation.y = 1;
    expect(updated().environment).toBeNull();
    Object.assign(texture, { image: panorama().image, needsUpdate: true });
    const { environment } = updated();
    expect(environment).toMatchObject({
      intensity: 0,
      backgroundIntensity: 2,
      backgroundBlur: 0.3,
      rotation: 1,
    });
    Object.assign(root, { environment: texture, environmentIntensity: 0.5 });
    expect(updated().environment).toMatchObject({ intensity: 0.5, backgroundIntensity: 2 });
    root.background = new THREE.Color();
    expect(updated().environment).toBe(environment);
    expect(environment.backgroundIntensity).toBe(0);
    texture.needsUpdate = true;
    expect(updated().environment.image).not.toBe(environment.image);
    root.environment = null;
    expect([updated().environment, warnings]).toEqual([null, []]);
  });

  test("is the app's own while three.js has none that can be used", () => {
    const { root, updated } = follow();
    const own = new Environment({ image: panorama().image });
    updated().environment = own;
    for (const texture of [new THREE.CubeTexture(), panorama(new Float32Array(3)), null]) {
      root.environment = texture;
      expect(updated().environment).toBe(own);
    }
  });

  test.each([
    [{ environment: new THREE.WebGLRenderTarget().texture }, 'PMREMGenerator'],
    [{ background: new THREE.CubeTexture() }, 'without its background'],
    [{ background: panorama(undefined, { mapping: THREE.UVMapping }) }, 'EquirectangularReflectionMapping'],
    [{ environment: panorama(), background: panorama() }, 'the texture of its environment'],
    [{ environment: panorama(), environmentRotation: new THREE.Euler(1) }, 'about Y alone'],
    [{ environment: panorama(new Float32Array(3)) }, 'does not fit'],
  ])('warns once of what it cannot show: %#', (fields, words) => {
    const { root, updated, warnings } = follow();
    Object.assign(root, fields);
    updated().update();
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });
});

describe('what is ignored', () => {
  const physical = (fields) => box(new THREE.MeshPhysicalMaterial(fields));
  const dimmed = Object.assign(new THREE.PointLight(), { castShadow: true });
  dimmed.shadow.intensity = 0.5;

  test.each([
    ['depthWrite', physical({ depthWrite: false })],
    ['depthFunc, stencilWrite', physical({ stencilWrite: true, depthFunc: THREE.GreaterDepth })],
    ['clearcoat, sheen', physical({ clearcoat: 1, sheen: 1 })],
    ['ior, thickness', physical({ transmission: 1, thickness: 1, ior: 2 })],
    ['blending mode', physical({ blending: THREE.MultiplyBlending })],
    ['specularColor', physical({ specularColor: 'red' })],
    ['renderOrder', Object.assign(physical({ depthTest: false }), { renderOrder: -1 })],
    ['onBeforeRender', Object.assign(physical({}), { onBeforeRender() {} })],
    ['its color', box(new THREE.ShadowMaterial({ color: 'blue' }))],
    ['sizeAttenuation', new THREE.Sprite(new THREE.SpriteMaterial({ sizeAttenuation: false }))],
    ['dashes', new THREE.Line(new THREE.BoxGeometry(), new THREE.LineDashedMaterial())],
    ['without lighting', new THREE.Line(new THREE.BoxGeometry(), new THREE.MeshStandardMaterial())],
    ['overrideMaterial', Object.assign(new THREE.Scene(), { overrideMaterial: new THREE.Material() })],
    ['shadow.intensity', dimmed],
    ['Line2 is left out', new Line2()],
    ['is left out', new THREE.BatchedMesh(1, 3)],
    ['LightProbe is left out', new THREE.LightProbe()],
  ])('is named once: %s', (words, object) => {
    const { updated, warnings } = follow(object);
    updated().update();
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });

  test("includes none of three.js's defaults", () => {
    const kinds = [
      THREE.MeshBasicMaterial,
      THREE.MeshLambertMaterial,
      THREE.MeshPhongMaterial,
      THREE.MeshPhysicalMaterial,
    ];
    const meshes = kinds.map((Kind) => box(new Kind()));
    const helpers = [new THREE.GridHelper(), new THREE.AxesHelper(), new THREE.ArrowHelper()];
    expect(follow(...meshes, ...helpers, new THREE.SpotLight()).warnings).toEqual([]);
  });
});

test('a RectAreaLight is followed, with shadows if it casts them', () => {
  const source = Object.assign(new THREE.RectAreaLight('red', 7, 2, 0.3), { castShadow: true });
  source.position.set(1, 2, 3);
  source.lookAt(1, 2, 9);
  const { updated, warnings } = follow(source);
  const [light] = updated().lights;
  expect(light).toMatchObject({ width: 2, height: 0.3, intensity: 7, color: [1, 0, 0], shadows: 'auto' });
  for (const [i, value] of source.matrixWorld.elements.entries())
    expect(light.worldFromLocal[i]).toBeCloseTo(value);
  source.width = 0;
  expect([updated().lights[0].shown, warnings]).toEqual([false, []]);
});
