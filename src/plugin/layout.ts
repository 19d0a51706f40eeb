import { mat4 } from 'gl-matrix';
import type { ArrayCamera, PerspectiveCamera, Camera as ThreeCamera } from 'three';
import { GloamError } from '../errors.ts';
import type { View } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import { createMat4 } from '../math.ts';

/** A mask keeps its size for this many smaller renders, so that views of two sizes can take turns in it. */
const SHRINK_RENDERS = 120;

/** What three.js is about to draw to. */
export interface Stage {
  /** Of a single camera's viewport, in pixels. */
  width: number;
  height: number;
  /** Takes the viewports of an ArrayCamera's cameras to pixels. */
  pixelRatio: number;
}

/** Lays a camera's eyes side by side in a mask. Where three.js draws them does not matter. */
export class Layout {
  readonly views: View[] = [];
  /** The camera of each view. */
  readonly cameras: ThreeCamera[] = [];
  /** Of one plane. */
  width = 0;
  height = 0;
  /** The rows from one plane to the next, or 0 if the mask is packed into one. */
  planeStep = 0;
  readonly #stepPixels: number;
  readonly #pool: View[] = Array.from({ length: MAX_VIEWS }, () => ({
    worldFromView: createMat4(),
    clipFromView: createMat4(),
    nearMetres: 1,
    viewport: { x: 0, y: 0, width: 1, height: 1 },
  }));
  #smallerRenders = 0;

  /** Each side of a plane is a multiple of `stepPixels`. */
  constructor(stepPixels: number) {
    this.#stepPixels = stepPixels;
  }

  /** Throws for a camera that no mask can serve. */
  set(camera: ThreeCamera, stage: Stage): void {
    const eyes = (camera as ArrayCamera).isArrayCamera ? (camera as ArrayCamera).cameras : null;
    const count = eyes?.length ?? 1;
    if (count > MAX_VIEWS)
      throw new GloamError('limit-exceeded', `The camera has ${count} views, and a mask holds ${MAX_VIEWS}.`);
    let width = 0;
    let height = 0;
    for (let i = 0; i < count; i++) {
      const view = this.#pool[i];
      const { viewport } = view;
      const own = eyes?.[i].viewport;
      this.views[i] = view;
      this.cameras[i] = eyes?.[i] ?? camera;
      aim(view, this.cameras[i]);
      viewport.x = width;
      viewport.width = Math.max(Math.floor(own ? own.width * stage.pixelRatio : stage.width), 1);
      viewport.height = Math.max(Math.floor(own ? own.height * stage.pixelRatio : stage.height), 1);
      width += viewport.width;
      height = Math.max(height, viewport.height);
    }
    this.views.length = this.cameras.length = count;
    if (count > 0) this.#fit(this.#roundUp(width), this.#roundUp(height));
  }

  /** Lets the next `set` take just the size that it needs. */
  forgetSize(): void {
    this.width = this.height = 0;
  }

  /** Writes a view's x, y, width and height, or zeros if there is no such view. */
  writeViewport(out: Float32Array | number[], at: number, view: number): void {
    const viewport = view >= 0 && view < this.views.length ? this.views[view].viewport : null;
    out[at] = viewport?.x ?? 0;
    out[at + 1] = viewport?.y ?? 0;
    out[at + 2] = viewport?.width ?? 0;
    out[at + 3] = viewport?.height ?? 0;
  }

  #roundUp(pixels: number): number {
    return Math.ceil(pixels / this.#stepPixels) * this.#stepPixels;
  }

  #fit(width: number, height: number): void {
    const isSmaller = width < this.width || height < this.height;
    this.#smallerRenders = isSmaller ? this.#smallerRenders + 1 : 0;
    if (this.#smallerRenders > SHRINK_RENDERS) this.forgetSize();
    this.width = Math.max(this.width, width);
    this.height = Math.max(this.height, height);
  }
}

function aim(view: View, camera: ThreeCamera): void {
  if (camera.projectionMatrix.elements[11] === 0)
    throw new GloamError('invalid-argument', `A mask needs a perspective camera, and not ${camera.type}.`);
  // Not `matrixWorld`, whose scale three.js may have left out of the matrix that it draws with.
  if (!mat4.invert(view.worldFromView, camera.matrixWorldInverse.elements)) view.worldFromView.fill(0);
  mat4.copy(view.clipFromView, camera.projectionMatrix.elements);
  view.nearMetres = (camera as PerspectiveCamera).near;
}
