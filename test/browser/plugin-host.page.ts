// What the plug-in must leave as it is, and how it gives way.
import fontUrl from '@fontsource/silkscreen/files/silkscreen-latin-400-normal.woff?url';
import * as THREE from 'three';
import { positionLocal, uv, vec3, vec4 } from 'three/tsl';
import { MeshBasicNodeMaterial, MeshLambertNodeMaterial } from 'three/webgpu';
import { Text } from 'troika-three-text';
import { Judge } from '../support/judge.ts';
import { HEAD } from '../support/scenes/case.ts';
import { posedSurfaces } from '../support/scenes/three.ts';
import {
  at,
  bulb,
  cameraOf,
  casting,
  createHost,
  floor,
  gloamLightOf,
  type Host,
  type Kind,
  sharedHost,
  takeHost,
} from '../support/three-host.ts';
import { stereoViews } from '../support/views.ts';

const WIDTH = 128;
const views = stereoViews({ ...HEAD, width: WIDTH }).slice(0, 1);
const crate = () => at(new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshLambertMaterial()), 0, 1, 0);
const tile = (material) => new THREE.Mesh(new THREE.PlaneGeometry().rotateX(-Math.PI / 2), material);

/** The pixels in which two pictures are more than one level apart. */
function differences(a, b): number[] {
  const differs = (pixel) =>
    [0, 1, 2].some((i) => Math.abs(a.data[pixel * 4 + i] - b.data[pixel * 4 + i]) > 1);
  return Array.from({ length: a.data.length / 4 }, (_, pixel) => pixel).filter(differs);
}

async function createText() {
  const text = Object.assign(new Text(), {
    text: 'GLOAM',
    font: fontUrl,
    fontSize: 0.6,
    gpuAccelerateSDF: false,
  });
  // A lit one is derived from the app's material, and has three.js's chunks pasted into it.
  text.material = new THREE.MeshLambertMaterial({ emissive: 'orange' });
  await new Promise((resolve) => text.sync(resolve));
  return at(text, -2, 2, -1);
}

function createCustom(kind: Kind) {
  if (kind === 'webgpu') return tile(new MeshBasicNodeMaterial({ colorNode: vec4(uv(), 0.5, 1) }));
  const vertexShader =
    'varying vec2 v; void main() { v = uv; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1); }';
  const fragmentShader = 'varying vec2 v; void main() { gl_FragColor = vec4(v, 0.5, 1); }';
  return tile(new THREE.ShaderMaterial({ vertexShader, fragmentShader }));
}

/** Compares with three.js alone, whose shadow is turned down to nothing. */
export async function compareAwayFromShadows(kind: Kind) {
  const host = await sharedHost(kind);
  const light = bulb();
  const ground = floor(new THREE.MeshStandardMaterial({ metalness: 0.5, roughness: 0.4 }));
  host.show(...[light, crate(), ground].map(casting));
  const truth = new Judge(posedSurfaces(host.scene), gloamLightOf(light), views).mask();
  const points = [new THREE.Vector3(-2, 0.1, 1), new THREE.Vector3(2, 1.5, 1)];
  const extras = [
    new THREE.Line(
      new THREE.BufferGeometry().setFromPoints(points),
      new THREE.LineBasicMaterial({ color: 'red' }),
    ),
    at(new THREE.Sprite(new THREE.SpriteMaterial({ color: 'teal', opacity: 0.6 })), 1.6, 1.4, -1),
    at(createCustom(kind), -1.4, 0.3, 0.8),
    ...(kind === 'webgl' ? [await createText()] : []),
  ];
  const bytes = Uint8Array.from({ length: 64 * 32 * 4 }, (_, i) => (i * 7) % 90);
  const sky = Object.assign(new THREE.DataTexture(bytes, 64, 32), { needsUpdate: true });
  sky.mapping = THREE.EquirectangularReflectionMapping;
  host.scene.add(...extras).environment = sky;

  const camera = cameraOf(views);
  await host.picture(camera);
  const ours = await host.picture(camera);
  const covered = [];
  for (const extra of extras) {
    extra.visible = false;
    covered.push(differences(ours, await host.picture(camera)).length);
    extra.visible = true;
  }
  host.shadows.enabled = false;
  light.shadow.intensity = 0;
  const changed = differences(ours, await host.picture(camera));
  const hadMap = Boolean(light.shadow.map);
  host.shadows.enabled = true;
  const nearShadow = (pixel) =>
    [0, -1, 1, -WIDTH, WIDTH].some((step) => truth.data[(pixel + step) * 4] === 0);
  const stray = changed.filter((pixel) => !nearShadow(pixel)).length;
  return {
    shadowed: changed.length - stray,
    stray,
    leastCovered: Math.min(...covered),
    hadMap,
    told: host.told,
  };
}

function createLifted(kind: Kind) {
  if (kind === 'webgpu')
    return new MeshLambertNodeMaterial({ positionNode: positionLocal.add(vec3(0, 0.8, 0)) });
  const onBeforeCompile = (shader) => {
    shader.vertexShader = shader.vertexShader.replace('#include <begin_vertex>', '$&\ntransformed.y += 0.8;');
  };
  return Object.assign(new THREE.MeshLambertMaterial(), { onBeforeCompile });
}

/** Glass and a tile that its shader lifts are lit, in front of a floor that is all in shadow. So is a mirror's view. */
export async function countBorrowedShadow(kind: Kind) {
  const host = await sharedHost(kind);
  const light = at(new THREE.DirectionalLight(0xffffff, 2), 0, 1, 0);
  const ground = floor();
  const cover = at(floor(new THREE.MeshLambertMaterial({ colorWrite: false, depthWrite: false })), 0, 0.5, 0);
  const glass = at(tile(new THREE.MeshLambertMaterial({ transparent: true, opacity: 0.5 })), -0.8, 1, 0.8);
  const lifted = at(tile(createLifted(kind)), 0.8, 0.2, 0.8);
  cover.scale.setScalar(2);
  host.show(...[light, ground, cover, glass, lifted].map(casting));

  const { renderer, scene } = host;
  const mirror = new (kind === 'webgl' ? THREE.WebGLRenderTarget : THREE.RenderTarget)(8, 8);
  const other = at(new THREE.PerspectiveCamera(10), 0.8, 3, 0.8).rotateX(-Math.PI / 2);
  cover.renderOrder = -1;
  cover.onBeforeRender = (_, __, camera) => {
    if (camera === other) return;
    const target = renderer.getRenderTarget();
    renderer.setRenderTarget(mirror);
    renderer.render(scene, other);
    renderer.setRenderTarget(target);
  };
  // A hook is seen to move vertices as it is compiled, which is after the first frame's mask.
  await host.picture(cameraOf(views));
  const shown = await host.picture(cameraOf(views));
  const inMirror = await (kind === 'webgl'
    ? renderer.readRenderTargetPixelsAsync(mirror, 4, 4, 1, 1, new Uint8Array(4))
    : renderer.readRenderTargetPixelsAsync(mirror, 4, 4, 1, 1));
  light.shadow.intensity = 0;
  ground.material.color.set('black');
  const wanted = await host.picture(cameraOf(views));
  const lit = wanted.data.filter((value, i) => i % 4 === 0 && value > 0).length;
  return { lit, wrong: differences(shown, wanted).length, inMirror: inMirror[0] };
}

/** How many pixels a light's shadow darkens, and whose shadow it is. */
async function describeShadow(host: Host, light, camera = cameraOf(views)) {
  const shown = await host.picture(camera);
  light.shadow.intensity = 0;
  const darkened = differences(shown, await host.picture(camera)).length;
  light.shadow.intensity = 1;
  return {
    hasShadow: darkened > 200,
    hasMap: Boolean(light.shadow.map),
    code: host.shadows.fallback?.code ?? null,
  };
}

function furnish(host: Host) {
  const light = at(new THREE.SpotLight(0xffffff, 20), -1.3, 3.1, 1.1);
  host.show(...[light, crate(), floor()].map(casting));
  return light;
}

export async function readStats(kind: Kind) {
  const host = await sharedHost(kind);
  furnish(host).name = 'lamp';
  await host.picture(cameraOf(views));
  return { ...host.shadows.stats };
}

/** Gives a light each of the settings. A `holder` stands for the crate. */
export async function configureInTurn(kind: Kind, settings) {
  const host = await sharedHost(kind);
  const light = furnish(host);
  const results = [];
  for (const options of settings) {
    host.shadows.configure(light, options.holder ? { holder: host.scene.children[1] } : options);
    await host.shadows.prepare();
    const { hasShadow } = await describeShadow(host, light);
    const [{ technique, mapSize }] = host.shadows.stats.lights;
    results.push({ hasShadow, technique, mapSize });
  }
  return results;
}

/** As in a scene that is measured in centimetres. */
export async function shineFromAfar(kind: Kind) {
  const host = await sharedHost(kind);
  const light = Object.assign(furnish(host), { decay: 0, intensity: 2 });
  light.position.multiplyScalar(300);
  return describeShadow(host, light);
}

export async function changeCameras(kind: Kind) {
  const host = await sharedHost(kind);
  const light = furnish(host);
  const plan = at(new THREE.OrthographicCamera(-3, 3, 3, -3), 0, 5, 0).rotateX(-Math.PI / 2);
  plan.viewport = new THREE.Vector4(0, 0, WIDTH, WIDTH);
  const before = await describeShadow(host, light);
  for (let i = 0; i < 8; i++) await host.picture(plan);
  const during = await describeShadow(host, light, plan);
  const { hasShadow, code } = await describeShadow(host, light);
  return { before, during, after: { hasShadow, code }, told: host.told };
}

export async function dispose(kind: Kind) {
  const host = await takeHost(kind, false);
  const light = furnish(host);
  await host.picture(cameraOf(views));
  host.shadows.dispose();
  return describeShadow(host, light);
}

export async function restoreContext() {
  const host = await sharedHost('webgl');
  const { renderer } = host;
  const heard = (type) =>
    new Promise((resolve) => renderer.domElement.addEventListener(type, () => setTimeout(resolve)));
  renderer.forceContextLoss();
  await heard('webglcontextlost');
  renderer.forceContextRestore();
  await heard('webglcontextrestored');
  return describeShadow(host, furnish(host));
}

export async function loseDevice() {
  const host = await takeHost('webgl');
  const light = furnish(host);
  let device: GPUDevice;
  const { createCommandEncoder } = GPUDevice.prototype;
  GPUDevice.prototype.createCommandEncoder = function (descriptor) {
    device = this;
    return createCommandEncoder.call(this, descriptor);
  };
  await host.picture(cameraOf(views));
  GPUDevice.prototype.createCommandEncoder = createCommandEncoder;
  device.destroy();
  await device.lost;
  return { ...(await describeShadow(host, light)), told: host.told };
}

export async function goWithoutWebgpu(kind: Kind) {
  Object.defineProperty(navigator, 'gpu', { value: undefined, configurable: true });
  const host = await createHost(kind).finally(() => delete navigator.gpu);
  const told = [...host.told];
  const described = await describeShadow(host, furnish(host));
  host.renderer.dispose();
  return { ...described, told };
}
