// Runs in the page: either of three.js's renderers with the plug-in attached, and its pictures as the judge reads them.
import { DirectionalLight, type Light, Mesh, type Pixels, PointLight, SpotLight, type View } from 'gloam';
import * as webgl from 'gloam/three-webgl';
import * as webgpu from 'gloam/three-webgpu';
import * as THREE from 'three';
import { WebGPURenderer } from 'three/webgpu';
import { Judge, VOLUME_TOLERANCE_PIXELS } from './judge.ts';
import type { Case } from './scenes/case.ts';
import { posedSurfaces } from './scenes/three.ts';
import { isOverdrawn, probeScissor } from './scissor-probe.ts';
import { worldOf } from './surfaces.ts';
import { framebufferPixels } from './xr-emulator.ts';

export type Kind = 'webgl' | 'webgpu';
export type Host = Awaited<ReturnType<typeof createHost>>;

export async function createHost(kind: Kind, antialias = false, prepare = (_renderer) => {}) {
  const renderer = new (kind === 'webgl' ? THREE.WebGLRenderer : WebGPURenderer)({ antialias });
  const scene = new THREE.Scene();
  const told: string[] = [];
  prepare(renderer);
  const shadows = await { webgl, webgpu }[kind].attachShadows(renderer, scene, {
    onFallback: ({ message }) => told.push(message),
    onWarning: (message) => told.push(message),
  });
  return {
    kind,
    antialias,
    renderer,
    scene,
    shadows,
    told,
    show(...objects: THREE.Object3D[]) {
      scene.clear().add(...objects);
      scene.environment = scene.background = null;
      told.length = 0;
    },
    /** Each camera's `viewport` says how large a picture it wants. */
    async picture(camera: THREE.Camera): Promise<Pixels> {
      const viewports = eyesOf(camera).map(({ viewport }) => viewport);
      const width = Math.max(...viewports.map(({ x, width }) => x + width));
      const { height } = viewports[0];
      if (renderer.domElement.width !== width || renderer.domElement.height !== height)
        renderer.setSize(width, height);
      // WebGPURenderer reads a light's colour once in each animation frame.
      if (kind === 'webgpu') await new Promise(requestAnimationFrame);
      renderer.render(scene, camera);
      if (kind === 'webgl') return framebufferPixels(renderer.getContext(), width, height);
      const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
      context.drawImage(renderer.domElement, 0, 0);
      return context.getImageData(0, 0, width, height);
    },
  };
}

const hosts = new Map<string, Promise<Host>>();

export function sharedHost(kind: Kind, antialias = false): Promise<Host> {
  const key = `${kind} ${antialias}`;
  if (!hosts.has(key)) hosts.set(key, createHost(kind, antialias));
  return hosts.get(key);
}

/** For a test that ends it. Later tests get a new one. */
export function takeHost(kind: Kind, antialias = false): Promise<Host> {
  const host = sharedHost(kind, antialias);
  hosts.delete(`${kind} ${antialias}`);
  return host;
}

export const floor = (material = new THREE.MeshLambertMaterial()) =>
  new THREE.Mesh(new THREE.PlaneGeometry(12, 12).rotateX(-Math.PI / 2), material);

export function at<T extends THREE.Object3D>(object: T, x: number, y: number, z: number): T {
  object.position.set(x, y, z);
  return object;
}

export const bulb = () => at(new THREE.PointLight(0xffffff, 15), -1.3, 3.1, 1.1);

const eyesOf = (camera) => camera.cameras ?? [camera];

/** For views whose frusta are symmetric. */
export function cameraOf(views: View[]): THREE.Camera {
  const eyes = views.map(({ worldFromView, clipFromView: m, nearMetres, viewport: { x, width, height } }) => {
    const fov = THREE.MathUtils.radToDeg(2 * Math.atan(1 / m[5]));
    const eye = new THREE.PerspectiveCamera(fov, m[5] / m[0], nearMetres, nearMetres * 4000);
    eye.applyMatrix4(new THREE.Matrix4().fromArray(worldFromView));
    eye.updateMatrixWorld();
    return Object.assign(eye, { viewport: new THREE.Vector4(x, 0, width, height) });
  });
  if (eyes.length === 1) return eyes[0];
  const head = new THREE.ArrayCamera(eyes);
  head.position.copy(eyes[0].position);
  head.quaternion.copy(eyes[0].quaternion);
  return head;
}

/** The light as the judge wants it. */
export function gloamLightOf(light): Light {
  const position = light.getWorldPosition(new THREE.Vector3()).toArray();
  const range = light.distance || Infinity;
  if (light.isPointLight) return new PointLight({ position, range });
  const Kind = light.isSpotLight ? SpotLight : DirectionalLight;
  const target = light.target.getWorldPosition(new THREE.Vector3()).toArray();
  return new Kind({ position, range, outerConeAngle: light.angle }).lookAt(target);
}

/** So bright that any of it turns a white surface white: one picture is then a mask. */
export function glare(light: Light): THREE.Light {
  const range = light.range < Infinity ? light.range * 1.01 : 0;
  const made =
    light instanceof DirectionalLight
      ? new THREE.DirectionalLight(0xffffff, 1e4)
      : light instanceof SpotLight
        ? new THREE.SpotLight(0xffffff, 1e4, range, light.outerConeAngle + 0.01, 0, 0)
        : new THREE.PointLight(0xffffff, 1e4, range, 0);
  made.applyMatrix4(worldOf(light));
  made.position.setFromMatrixPosition(worldOf(light));
  if (made.target) made.add(made.target.translateZ(-1));
  return Object.assign(made, { castShadow: true });
}

const WHITE = [THREE.FrontSide, THREE.DoubleSide].map(
  (side) => new THREE.MeshLambertMaterial({ side, flatShading: true }),
);
const UNSEEN = new THREE.MeshLambertMaterial({ colorWrite: false, depthWrite: false, flatShading: true });

/** A case's rigid meshes, in three.js. */
export function meshesOf({ scene }: Case): THREE.Mesh[] {
  const meshes: THREE.Mesh[] = [];
  scene.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    const { positions, indices } = node.geometry.data;
    const geometry = new THREE.BufferGeometry().setIndex([...indices]);
    geometry.setAttribute('position', new THREE.BufferAttribute(positions, 3));
    const { castShadow, receiveShadow, visible, shadowOnly, material } = node;
    const mesh = new THREE.Mesh(geometry, shadowOnly ? UNSEEN : WHITE[Number(material.doubleSided)]);
    const matrix = worldOf(node);
    meshes.push(Object.assign(mesh, { castShadow, receiveShadow, visible, matrix, matrixAutoUpdate: false }));
  });
  return meshes;
}

export function casting<T extends THREE.Object3D>(root: T): T {
  root.traverse((each) => Object.assign(each, { castShadow: true, receiveShadow: true }));
  return root;
}

/** One light's shadow in a lit picture: black where it is as without the light, white where as without the shadow. */
export async function litMaskOf(host: Host, camera: THREE.Camera, light) {
  const { intensity } = light;
  const shown = await host.picture(camera);
  light.shadow.intensity = 0;
  const unshadowed = await host.picture(camera);
  light.intensity = 0;
  const unlit = await host.picture(camera);
  light.shadow.intensity = 1;
  light.intensity = intensity;

  const data = new Uint8Array(shown.data.length).fill(255);
  const spanAt = (at: number) => unshadowed.data[at] - unlit.data[at];
  for (let at = 0; at < data.length; at += 4) {
    const arrived = shown.data[at] - unlit.data[at];
    const grey = THREE.MathUtils.clamp((255 * arrived) / spanAt(at), 1, 254);
    data.fill(arrived <= 1 ? 0 : spanAt(at) - arrived <= 1 ? 255 : grey, at, at + 3);
  }
  const mask = { width: shown.width, height: shown.height, data };
  return { mask, shown, isTooFaint: (pixel: number) => spanAt(pixel * 4) < 4 };
}

/** Judges a light in the host's scene as it stands. */
export async function judgeLit(host: Host, views: View[], light, surfaces = posedSurfaces(host.scene)) {
  const { mask, shown, isTooFaint } = await litMaskOf(host, cameraOf(views), light);
  const judge = new Judge(surfaces, gloamLightOf(light), views);
  if (host.antialias) await probeScissor();
  const verdict = host.antialias
    ? judge.judgeResolved(mask, (pixel) => isOverdrawn(pixel, mask.width) || isTooFaint(pixel))
    : judge.judge(mask, VOLUME_TOLERANCE_PIXELS, isTooFaint);
  return { ...verdict, mask, shown, judge, isTooFaint };
}

export const tallyOf = ({ lit, shadowed, wrong }) => ({ lit, shadowed, wrong });
