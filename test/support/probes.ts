// Reads pictures at points of the world.
import { Material, type Pixels, type Scene, Texture, type Vec3 } from 'gloam';
import { Matrix4, Ray, Vector3 } from 'three';
import type { DebugView } from '../../src/frame/settings.ts';
import type { View } from '../../src/frame/view.ts';
import { type RendererChoice, sharedRenderer } from './renderers.ts';
import { place, SHEET, turn } from './shapes.ts';
import { type Head, stereoViews } from './views.ts';

export const monoViews = (head: Head) => stereoViews({ ...head, ipdMetres: 0 }).slice(0, 1);

/** Sees a square of the floor, this many metres across, with X to the right and Z down. */
export const viewsFromAbove = (metres: number, width = 128) =>
  monoViews({ eye: [0, metres / 2, 1e-6], target: [0, 0, 0], fovDegrees: 90, width });

/** A renderer that fits the views. It shades with the general shader, which is compiled only once. */
export async function rendererOf(views: View[], view: DebugView = 'lit', choice: RendererChoice = {}) {
  const { x, width, height } = views[views.length - 1].viewport;
  const renderer = await sharedRenderer({ ...choice, width: x + width, height });
  renderer.view = view;
  return renderer;
}

export async function picture(scene: Scene, views: View[], view?: DebugView, choice?: RendererChoice) {
  return (await rendererOf(views, view, choice)).capture(scene, { views });
}

/** In pixels of the whole picture, whose centres are at halves. */
export function project({ worldFromView, clipFromView, viewport }: View, point: Vec3): [number, number] {
  const { x, y } = new Vector3(...point)
    .applyMatrix4(new Matrix4().fromArray(worldFromView).invert())
    .applyMatrix4(new Matrix4().fromArray(clipFromView));
  return [viewport.x + ((1 + x) * viewport.width) / 2, viewport.y + ((1 - y) * viewport.height) / 2];
}

export function rayThrough({ worldFromView, clipFromView, viewport }: View, x: number, y: number): Ray {
  const direction = new Vector3(
    ((2 * (x - viewport.x)) / viewport.width - 1 + clipFromView[8]) / clipFromView[0],
    (1 - (2 * (y - viewport.y)) / viewport.height + clipFromView[9]) / clipFromView[5],
    -1,
  ).transformDirection(new Matrix4().fromArray(worldFromView));
  return new Ray(new Vector3().fromArray(worldFromView, 12), direction);
}

/** Visits each pixel that looks down, with the point of the plane y = 0 that its centre shows. */
export function eachFloorPixel(
  view: View,
  visit: (point: Vector3, x: number, y: number) => void,
  stride = 1,
) {
  const { x: left, width, height } = view.viewport;
  for (let y = 0; y < height; y += stride) {
    for (let x = left; x < left + width; x += stride) {
      const ray = rayThrough(view, x + 0.5, y + 0.5);
      if (ray.direction.y < 0) visit(ray.at(-ray.origin.y / ray.direction.y, new Vector3()), x, y);
    }
  }
}

export const byteAt = ({ data, width }: Pixels, x: number, y: number, channel = 0) =>
  data[(Math.floor(y) * width + Math.floor(x)) * 4 + channel];

export const colorAt = (pixels: Pixels, view: View, point: Vec3) =>
  [0, 1, 2].map((channel) => byteAt(pixels, ...project(view, point), channel));

/** Undoes sRGB. Below 0.76 a lit picture has no other curve. */
export const linear = (byte: number) =>
  byte <= 10.3 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4;

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const largestDifference = (a: Pixels, b: Pixels) =>
  (a.data as Uint8Array).reduce((most, byte, i) => Math.max(most, Math.abs(byte - b.data[i])), 0);

export const MATTE = new Material({ roughness: 1 });
export const floor = (metres = 12) => place(SHEET, [0, 0, 0], metres, { material: MATTE });
export const glass = (color: Vec3, opacity = 0.5) =>
  new Material({ color, opacity, alphaMode: 'blend', doubleSided: true, roughness: 1 });

/** An upright lattice, cut out of one quad by its texture. */
export function fence(position: Vec3, metres: number) {
  const data = new Uint8Array(32 * 32 * 4).fill(255);
  for (let i = 0; i < 32 * 32; i++) if (i % 8 >= 3 && (i >> 5) % 16 >= 4) data[i * 4 + 3] = 0;
  const colorTexture = new Texture({ image: { width: 32, height: 32, data }, mipFilter: 'none' });
  const material = new Material({ colorTexture, alphaMode: 'mask', doubleSided: true, roughness: 1 });
  return place(SHEET, position, metres, { material, rotation: turn(Math.PI / 2, 0, 0) });
}

/** `rendererOf` and `picture`, on a renderer that other specs do not use. */
export function probesApart(apart: string) {
  return {
    rendererOf: (views: View[], view?: DebugView) => rendererOf(views, view, { apart }),
    picture: (scene: Scene, views: View[], view?: DebugView) => picture(scene, views, view, { apart }),
  };
}
