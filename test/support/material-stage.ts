// Runs in the page. Small scenes for the tests of materials, all on one renderer.
import {
  Environment,
  Material,
  type MaterialOptions,
  Scene,
  type SceneNode,
  Sprite,
  Texture,
  type Vec3,
} from 'gloam';
import type { View } from '../../src/frame/view.ts';
import { monoViews, rendererOf } from './probes.ts';
import { place, SHEET, turn } from './shapes.ts';

export interface Path {
  /** False stores a mask first. */
  onePass?: boolean;
  samples?: 1 | 4;
  specialised?: boolean;
}

/** From +Z, at four metres. At the origin it sees four metres across. */
export const FRONT = monoViews({ eye: [0, 0, 4], target: [0, 0, 0], fovDegrees: 53.13, width: 64 });

export const unlit = (color: Vec3, options: MaterialOptions = {}) =>
  new Material({ color, unlit: true, ...options });

/** A square that faces +Z, and casts nothing. */
export const card = (position: Vec3, metres: number, material: Material) =>
  place(SHEET, position, metres, { material, rotation: turn(Math.PI / 2, 0, 0), castShadow: false });

export function paint(width: number, height: number, texel: (x: number, y: number) => number[]) {
  const texels = Array.from({ length: width * height }, (_, i) => texel(i % width, Math.floor(i / width)));
  return { width, height, data: Uint8Array.from(texels.flat()) };
}

/** With no ambient light. */
export function sceneOf(...nodes: SceneNode[]) {
  const scene = new Scene().add(...nodes);
  scene.ambient.sky = scene.ambient.ground = [0, 0, 0];
  return scene;
}

/** Each module that arrives by itself compiles the general shaders again, so this asks for all of them at once. */
export async function loadModules() {
  const image = paint(1, 1, () => [0, 0, 0, 255]);
  const scene = sceneOf(new Sprite({ material: new Material({ lightMapTexture: new Texture({ image }) }) }));
  await draw(Object.assign(scene, { environment: new Environment({ image }) }));
}

export async function draw(scene: Scene, views: View[] = FRONT, path: Path = {}) {
  const { onePass = true, samples = 4, specialised = false } = path;
  const renderer = await rendererOf(views, 'lit', { samples });
  Object.assign(renderer.optimisations, { onePass, specialisedShaders: specialised });
  if (specialised) await renderer.prepare(scene, { views });
  return { ...(await renderer.capture(scene, { views })), stats: structuredClone({ ...renderer.stats }) };
}

export function countPixels({ data }, is: (r: number, g: number, b: number) => boolean) {
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += Number(is(data[i], data[i + 1], data[i + 2]));
  return count;
}

/** The pixels that differ by more than `levels` in any channel. */
export function countUnlike(a, b, levels = 3) {
  const differences = Array.from(a.data as Uint8Array, (byte, i) => Math.abs(byte - b.data[i]));
  return countPixels({ data: differences }, (...rgb) => Math.max(...rgb) > levels);
}
