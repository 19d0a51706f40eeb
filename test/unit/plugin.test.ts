import { attachShadows } from 'gloam/three-webgl';
import * as THREE from 'three';
import { SunLight } from 'three/addons/lights/SunLight.js';
import { expect, test, vi } from 'vitest';
import { Casters } from '../../src/plugin/casters.ts';
import * as cutouts from '../../src/plugin/cutouts.ts';
import { Layout } from '../../src/plugin/layout.ts';
import * as posing from '../../src/plugin/posing.ts';
import { Context } from '../../src/three/context.ts';
import { checkChunks, countMoves } from '../../src/three-webgl/glsl.ts';
import { StandIns } from '../../src/three-webgl/stand-ins.ts';

const FLAGS = { castShadow: true, receiveShadow: true };
const fakeRenderer = () => ({
  isWebGLRenderer: true,
  domElement: new EventTarget(),
  shadowMap: { enabled: false },
});

/** `asked` names the code that it has wanted. That is there only if `hasLoaded`. */
function follow(objects: THREE.Object3D[], hasLoaded = true) {
  const warnings = [];
  const asked = new Set<string>();
  const context = new Context(warnings.push.bind(warnings));
  const onNeed = (name: string, extra) => ({ get: () => (asked.add(name) && hasLoaded ? extra : undefined) });
  const casters = new Casters(new THREE.Scene().add(...objects), () => true, context, {
    posing: onNeed('posing', new posing.Extra(context)),
    cutouts: onNeed('cutouts', new cutouts.Extra(context)),
  });
  const update = () => {
    for (const object of objects) object.updateMatrixWorld();
    casters.follow(null);
    return casters.scene.meshes.filter(({ shown }) => shown);
  };
  return { casters, warnings, asked, update, shown: update() };
}

const box = (material = new THREE.MeshLambertMaterial()) =>
  Object.assign(new THREE.Mesh(new THREE.BoxGeometry(), material), FLAGS);

test('a shader chunk that does not match is refused by name, and three.js keeps its maps', async () => {
  const { ShaderChunk } = THREE;
  const { shadowmask_pars_fragment: whole } = ShaderChunk;
  expect(() => checkChunks(ShaderChunk, '187')).not.toThrow();
  const older = ShaderChunk.lights_fragment_begin.replaceAll(/ \w+\.shadowIntensity,/g, '');
  expect(() => checkChunks({ ...ShaderChunk, lights_fragment_begin: older }, '160')).toThrow(
    /"lights_fragment_begin" of three.js r160/,
  );

  const [renderer, onFallback] = [fakeRenderer(), vi.fn()];
  ShaderChunk.shadowmask_pars_fragment = '';
  const { fallback } = await attachShadows(renderer, new THREE.Scene(), { onFallback });
  ShaderChunk.shadowmask_pars_fragment = whole;
  expect(fallback.message).toContain('"shadowmask_pars_fragment"');
  expect(onFallback.mock.calls).toEqual([[fallback]]);
  expect(renderer.shadowMap.enabled).toBe(true);
});

test('wrong arguments are named', async () => {
  const scene = new THREE.Scene();
  await expect(attachShadows({ isWebGPURenderer: true }, scene)).rejects.toThrow(/gloam\/three-webgpu/);
  await expect(attachShadows(fakeRenderer(), new THREE.Group())).rejects.toThrow(/scene must be/);
  await expect(attachShadows(fakeRenderer(), scene, { samples: 2 })).rejects.toThrow(/samples must be/);
});

test('only what can take a shadow is drawn into the mask', () => {
  const { MeshStandardMaterial: Standard } = THREE;
  const map = new THREE.Texture();
  const roleOf = (material, flags = FLAGS) => {
    const mesh = Object.assign(new THREE.Mesh(new THREE.BoxGeometry(), material), flags);
    const [mirrored] = follow([mesh]).shown;
    return mirrored && (mirrored.shadowOnly ? 'casts' : mirrored.material.alphaMode);
  };
  for (const material of [new Standard({ transparent: true }), new THREE.ShadowMaterial({ opacity: 0.3 })])
    expect(roleOf(material)).toBe('opaque');
  expect(roleOf(new Standard({ map, alphaTest: 0.5, transparent: true }))).toBe('mask');
  for (const material of [
    new THREE.MeshBasicMaterial(),
    new THREE.ShaderMaterial(),
    new THREE.MeshPhysicalMaterial({ transmission: 1 }),
    new Standard({ map, transparent: true }),
    new Standard({ displacementMap: map }),
  ])
    expect(roleOf(material)).toBe('casts');
  expect(roleOf(new Standard(), { castShadow: true })).toBe('casts');
  expect(roleOf(new Standard(), {})).toBeUndefined();
  expect(follow([Object.assign(new THREE.BatchedMesh(1, 3, 3), FLAGS)]).warnings).toHaveLength(1);
});

test('no line, sprite or SunLight is followed', () => {
  const objects = [new THREE.Line(new THREE.BoxGeometry()), new THREE.Sprite(), new SunLight()];
  const { casters, warnings } = follow(objects.map((each) => Object.assign(each, { castShadow: true })));
  expect([...casters.scene.meshes, ...casters.scene.lights, ...warnings]).toEqual([]);
});

test('a mesh stays out of the mask until the code for it has loaded', () => {
  const morphed = box();
  morphed.geometry.morphAttributes.position = [morphed.geometry.attributes.position];
  const cutout = box(new THREE.MeshLambertMaterial({ map: new THREE.Texture(), alphaTest: 0.5 }));
  const textured = box(new THREE.MeshLambertMaterial({ map: new THREE.Texture() }));
  for (const [mesh, wanted] of [
    [textured, []],
    [morphed, ['posing']],
    [cutout, ['cutouts']],
  ]) {
    const waiting = follow([mesh], false);
    expect([[...waiting.asked], waiting.shown.length]).toEqual([wanted, 1 - wanted.length]);
    expect(follow([mesh]).shown).toHaveLength(1);
  }

  const { update } = follow([textured], false);
  textured.material.alphaTest = 0.5;
  expect(update()).toEqual([]);
});

test('each group of each instance is followed, and only those that move are changed', () => {
  const materials = [new THREE.MeshLambertMaterial(), new THREE.MeshBasicMaterial()];
  const posts = Object.assign(new THREE.InstancedMesh(new THREE.BoxGeometry(), materials, 3), FLAGS);
  const { casters, update, shown, warnings } = follow([posts.translateY(2)]);
  expect(shown.map(({ shadowOnly }) => shadowOnly)).toEqual([false, false, false, true, true, true]);

  const revisions = shown.map(({ worldRevision }) => worldRevision);
  posts.setMatrixAt(1, new THREE.Matrix4().setPosition(5, 0, 0));
  posts.instanceMatrix.needsUpdate = true;
  expect(update().map(({ worldRevision }, i) => worldRevision - revisions[i])).toEqual([0, 1, 0, 0, 1, 0]);
  expect(shown[1].worldFromLocal.slice(12)).toEqual([5, 2, 0, 1]);

  posts.count = 2;
  posts.setMatrixAt(0, new THREE.Matrix4().setPosition(Number.NaN, 0, 0));
  posts.instanceMatrix.needsUpdate = true;
  expect(update()).toEqual([shown[1], shown[4]]);
  expect(warnings).toEqual([expect.stringContaining('not finite')]);

  posts.removeFromParent();
  update();
  expect(casters.scene.meshes).toEqual([]);
});

test('a geometry that is not finite is left out, by name', () => {
  const broken = box();
  broken.geometry.name = 'crate';
  broken.geometry.attributes.position.setX(3, Number.NaN);
  const { shown, warnings } = follow([broken, box()]);
  expect(shown).toHaveLength(1);
  expect(warnings).toEqual([expect.stringMatching(/"crate" is left out.*NaN at vertex 3/)]);
});

test("a light's settings are checked, and its holder casts nothing from it", () => {
  const [hand, finger, wall] = [box(), box(), box()];
  const lamp = Object.assign(new THREE.PointLight(), FLAGS);
  const { casters, update } = follow([lamp, hand.add(finger), wall]);
  expect(() => casters.follower.configure(lamp, { radius: -1 })).toThrow(/radius must be/);
  casters.follower.configure(lamp, { holder: hand, radius: 0.1 });
  const [light] = casters.lights;
  expect(update().map((mesh) => light.holder.contains(mesh))).toEqual([true, true, false]);
  expect(light.size).toBe(0.1);
});

test("lights take their channels in WebGLRenderer's order", () => {
  const [sun, spot, projector, lamp, other] = [
    new THREE.DirectionalLight(),
    new THREE.SpotLight(),
    Object.assign(new THREE.SpotLight(), { map: new THREE.Texture() }),
    new THREE.PointLight(),
    new THREE.PointLight(),
  ].map((light) => Object.assign(light, FLAGS));
  const { sources } = follow([sun, spot, new THREE.PointLight(), projector, lamp, other]).casters;
  expect(sources.map(({ id }) => id)).toEqual([lamp, other, projector, spot, sun].map(({ id }) => id));
});

test('views of two sizes take turns in one mask, which shrinks once the larger has gone', () => {
  const layout = new Layout(1);
  const widthFor = (width) => {
    layout.set(new THREE.PerspectiveCamera(), { width, height: 10, pixelRatio: 1 });
    return layout.width;
  };
  expect(new Set(Array.from({ length: 400 }, (_, i) => widthFor(i % 2 ? 20 : 100)))).toEqual(new Set([100]));
  expect(Array.from({ length: 200 }, () => widthFor(20)).at(-1)).toBe(20);
});

test('a stand-in follows its material, leaves it as it was, and is freed with it', () => {
  const material = new THREE.MeshPhongMaterial();
  const standIn = new StandIns({}).for(material);
  const freed = vi.fn();
  standIn.addEventListener('dispose', ({ target }) => freed(target === standIn));
  material.shininess = 7;
  material.needsUpdate = true;
  expect([standIn.shininess, standIn.version]).toEqual([7, 1]);
  expect(standIn.customProgramCacheKey()).not.toBe(material.customProgramCacheKey());
  expect(Object.hasOwn(material, 'onBeforeCompile')).toBe(false);
  material.dispose();
  expect(freed.mock.calls).toEqual([[true]]);
});

test('code that moves a vertex is told from code that reads one', () => {
  const moving = ['transformed.y += 1.0;', 'vec3 transformed = position * 2.0;', 'gl_Position.z -= 0.1;'];
  const still = ['vec3 transformed = vec3( position );', 'v = transformed;', 'if (transformed.x == 0.0) {}'];
  expect([...moving, ...still].map(countMoves)).toEqual([1, 1, 1, 0, 0, 0]);
});
