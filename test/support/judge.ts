// Judges a shadow mask against ray casting.
//
// A ray goes through each pixel's centre, and from its hit to the light. Pixels out of the light's reach, or
// with N·L < 0.05, are skipped. A pixel is wrong when it disagrees with that ray and with the eight rays
// around it: a quarter of a pixel away for volumes, and a whole one for maps.
import { DirectionalLight, type Light, type Pixels, type PointLight, SpotLight } from 'gloam';
import { Matrix4, Vector3 } from 'three';
import type { View } from '../../src/frame/view.ts';
import { RayCaster, type Surface } from './ray-caster.ts';
import { worldOf } from './surfaces.ts';
import { pool, type Tally } from './tally.ts';

export const VOLUME_TOLERANCE_PIXELS = 0.25;
export const MAP_TOLERANCE_PIXELS = 1;
const LEAST_N_DOT_L = 0.05;
/** A shadow ray starts this share of the eye's distance off its surface, clear of single-precision rounding. */
const RAY_LIFT = 2e-5;

/** Bits of what a ray finds. */
const BLOCKED = 1;
const JUDGED = 2;

const DIFF_COLORS = {
  skipped: [40, 60, 110],
  lit: [235, 235, 235],
  shadowed: [25, 25, 25],
  wronglyLit: [255, 0, 0],
  wronglyShadowed: [0, 200, 0],
};

export interface Verdict extends Tally {
  views: Tally[];
  /** Red where light leaks, green where a shadow is false, and blue where nothing is judged. */
  diff: Pixels;
}

const scratch = new Matrix4();

/** The truth about one light in one set of views. The rays through pixel centres are cast once, and kept. */
export class Judge {
  readonly width: number;
  readonly height: number;
  readonly #views: View[];
  readonly #drawn: RayCaster;
  readonly #casters: RayCaster;
  readonly #lightPosition: Vector3 | null;
  readonly #lightDirection: Vector3;
  readonly #range: number;
  readonly #leastConeCosine: number;
  readonly #centres: Uint8Array;

  constructor(surfaces: Surface[], light: Light, views: View[]) {
    const origin = new Vector3().fromArray(views[0].worldFromView, 12);
    const worldFromLight = worldOf(light);
    this.#views = views;
    this.#drawn = new RayCaster(
      surfaces.filter((surface) => surface.drawn),
      origin,
      'culled',
    );
    this.#casters = new RayCaster(
      surfaces.filter((surface) => surface.casts),
      origin,
      'hit',
    );
    this.#lightPosition =
      light instanceof DirectionalLight ? null : new Vector3().setFromMatrixPosition(worldFromLight);
    this.#lightDirection = new Vector3(0, 0, -1).transformDirection(worldFromLight);
    this.#range = (light as PointLight).range ?? Infinity;
    this.#leastConeCosine = light instanceof SpotLight ? Math.cos(light.outerConeAngle) : -Infinity;
    this.width = Math.max(...views.map(({ viewport }) => viewport.x + viewport.width));
    this.height = Math.max(...views.map(({ viewport }) => viewport.y + viewport.height));
    this.#centres = new Uint8Array(this.width * this.height);
    for (const view of views) {
      this.#eachPixel(view, (x, y, pixel) => {
        this.#centres[pixel] = this.#trace(view, x, y);
      });
    }
  }

  /** Whether something lies between a point in the air and the light. */
  isBlocked(point: Vector3): boolean {
    const { direction, distance } = this.#toLight(point);
    // A triangle that holds the light itself blocks nothing.
    return this.#casters.first(point, direction, 0, distance * (1 - 1e-7)) !== null;
  }

  /** Pixels are counted along rows, from the top left. */
  isJudged(pixel: number): boolean {
    return (this.#centres[pixel] & JUDGED) !== 0;
  }

  /** The mask that the central rays give. */
  mask(): Pixels {
    const data = new Uint8Array(this.#centres.length * 4).fill(255);
    this.#centres.forEach((found, pixel) => {
      if (found & BLOCKED) data.fill(0, pixel * 4, pixel * 4 + 3);
    });
    return { width: this.width, height: this.height, data };
  }

  /** `skip` leaves out pixels about which the picture says nothing. */
  judge(mask: Pixels, tolerancePixels: number, skip?: (pixel: number) => boolean): Verdict {
    const { width, height } = this;
    if (mask.width !== width || mask.height !== height) {
      throw new Error(`The mask is ${mask.width}×${mask.height}, but the views fill ${width}×${height}.`);
    }
    const data = new Uint8Array(width * height * 4).fill(255);
    const views = this.#views.map((view) => {
      const tally = { lit: 0, shadowed: 0, wrong: 0 };
      this.#eachPixel(view, (x, y, pixel) => {
        if (!this.isJudged(pixel) || skip?.(pixel)) return data.set(DIFF_COLORS.skipped, pixel * 4);
        const truth = this.#centres[pixel] & BLOCKED;
        const shown = mask.data[pixel * 4] < 128 ? BLOCKED : 0;
        const wrong = shown !== truth && !this.#findsNearby(view, x, y, tolerancePixels, shown);
        tally[truth ? 'shadowed' : 'lit']++;
        if (wrong) tally.wrong++;
        const name = wrong ? (shown ? 'wronglyShadowed' : 'wronglyLit') : truth ? 'shadowed' : 'lit';
        data.set(DIFF_COLORS[name], pixel * 4);
      });
      return tally;
    });
    return { ...pool(views), views, diff: { width, height, data } };
  }

  #findsNearby(view: View, x: number, y: number, pixels: number, wanted: number): boolean {
    const steps = [-pixels, 0, pixels];
    return steps.some((dy) => steps.some((dx) => (this.#trace(view, x + dx, y + dy) & BLOCKED) === wanted));
  }

  #eachPixel({ viewport }: View, visit: (x: number, y: number, pixel: number) => void): void {
    for (let y = 0; y < viewport.height; y++) {
      for (let x = 0; x < viewport.width; x++)
        visit(x + 0.5, y + 0.5, (viewport.y + y) * this.width + viewport.x + x);
    }
  }

  #toLight(point: Vector3): { direction: Vector3; distance: number } {
    if (!this.#lightPosition) return { direction: this.#lightDirection.clone().negate(), distance: Infinity };
    const offset = this.#lightPosition.clone().sub(point);
    return { distance: offset.length(), direction: offset.normalize() };
  }

  /** x and y are pixels from the view's top left corner. */
  #trace({ worldFromView, clipFromView, nearMetres, viewport }: View, x: number, y: number): number {
    const through = new Vector3(
      ((2 * x) / viewport.width - 1 + clipFromView[8]) / clipFromView[0],
      (1 - (2 * y) / viewport.height + clipFromView[9]) / clipFromView[5],
      -1,
    );
    const near = nearMetres * through.length();
    const eye = new Vector3().fromArray(worldFromView, 12);
    const hit = this.#drawn.first(
      eye,
      through.transformDirection(scratch.fromArray(worldFromView)),
      near,
      Infinity,
    );
    if (!hit) return 0;

    const { direction, distance } = this.#toLight(hit.point);
    const reached = distance <= this.#range && -direction.dot(this.#lightDirection) >= this.#leastConeCosine;
    const judged = reached && hit.normal.dot(direction) >= LEAST_N_DOT_L;
    const blocked =
      hit.surface.receives && this.isBlocked(hit.point.addScaledVector(hit.normal, RAY_LIFT * hit.distance));
    return (judged ? JUDGED : 0) | (blocked ? BLOCKED : 0);
  }
}
