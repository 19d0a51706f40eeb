// Judges a shadow mask against ray casting.
//
// A ray goes through each pixel's centre, and from its hit to the light. Pixels out of the light's reach, or
// with N·L < 0.05, are skipped. A pixel is wrong when it disagrees with that ray and with the eight rays
// around it: a quarter of a pixel away for volumes, and a whole one for maps.
//
// At four samples a pixel is the mean of its samples, which may lie on different surfaces. It shows some light
// unless it is black, and some shadow unless it is white, so a grey one shows both. It is wrong when it shows
// either and no ray through it finds that: not those through the samples, nor any of a grid over the whole pixel.
// So one false sample makes a pixel wrong, which no threshold on its grey would notice, and no pixel is skipped
// for being grey or partly covered. The mask is white beyond the light's reach, so a ray that lands there finds
// light as well. It may be either on a face with N·L < 0.05, where no light shows.
import { DirectionalLight, type Light, type Pixels, type PointLight, SpotLight } from 'gloam';
import { Matrix4, Vector3 } from 'three';
import type { View } from '../../src/frame/view.ts';
import { type Hit, RayCaster, type Surface } from './ray-caster.ts';
import { worldOf } from './surfaces.ts';
import { pool, type Tally } from './tally.ts';

export const VOLUME_TOLERANCE_PIXELS = 0.25;
export const MAP_TOLERANCE_PIXELS = 1;
/** Rays across a pixel, edges included. A sliver of shadow can slip between fewer. */
const GRID_STEPS = Array.from({ length: 17 }, (_, i) => i / 16 - 0.5);
/** WebGPU's standard pattern, in pixels from the centre. */
const SAMPLE_OFFSETS: Offset[] = [
  [-1 / 8, -3 / 8],
  [3 / 8, -1 / 8],
  [-3 / 8, 1 / 8],
  [1 / 8, 3 / 8],
];
const LEAST_N_DOT_L = 0.05;
/** A shadow ray starts this share of the eye's distance off its surface, clear of single-precision rounding. */
const RAY_LIFT = 2e-5;

/** Bits of what a ray finds. A pixel shows the first two. */
const BLOCKED = 1;
const LIT = 2;
const JUDGED = 4;
const UNREACHED = 8;
const GRAZED = 16;

type Offset = [x: number, y: number];
type Skip = (pixel: number) => boolean;

interface Rule {
  /** The bits that a pixel's byte shows. */
  read(value: number): number;
  /** Of the rays that may bear a pixel out where the central one does not. */
  offsets: Offset[];
  /** The bits of such a ray that count as light, and as shadow. */
  light: number;
  shadow: number;
}

function ringOf(pixels: number): Offset[] {
  const steps = [-pixels, 0, pixels];
  return steps.flatMap((y) => steps.map((x): Offset => [x, y])).filter(([x, y]) => x || y);
}

const DIFF_COLORS = {
  skipped: [40, 60, 110],
  lit: [235, 235, 235],
  shadowed: [25, 25, 25],
  wronglyLit: [255, 0, 0],
  wronglyShadowed: [0, 200, 0],
};

export interface Verdict extends Tally {
  views: Tally[];
  /** At four samples, the pixels of which half or more is wrong. */
  halfWrong?: number;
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

  /** How far the light is from the farther of the surfaces that it lights: the upper quartile, in the first view. */
  lightMetres(): number {
    const [view] = this.#views;
    const distances: number[] = [];
    this.#eachPixel(view, (x, y, pixel) => {
      const hit = pixel % 13 === 0 && this.isJudged(pixel) ? this.#see(view, x, y) : null;
      if (hit) distances.push(this.#toLight(hit.point).distance);
    });
    return Float64Array.from(distances).sort()[Math.floor(distances.length * 0.75)];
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
  judge(mask: Pixels, tolerancePixels: number, skip?: Skip): Verdict {
    const read = (value: number) => (value < 128 ? BLOCKED : LIT);
    return this.#judgeBy({ read, offsets: ringOf(tolerancePixels), light: LIT, shadow: BLOCKED }, mask, skip);
  }

  /** For hard shadows drawn at four samples. A pixel shows light or shadow if `leastSamples` of them do. */
  judgeResolved(mask: Pixels, skip?: Skip, leastSamples: 1 | 2 = 1): Verdict {
    const margin = leastSamples === 1 ? 0 : (255 * 1.5) / 4;
    const read = (value: number) => (value < 255 - margin ? BLOCKED : 0) | (value > margin ? LIT : 0);
    const offsets = [...SAMPLE_OFFSETS, ...GRID_STEPS.flatMap((y) => GRID_STEPS.map((x): Offset => [x, y]))];
    return this.#judgeBy(
      { read, offsets, light: LIT | UNREACHED | GRAZED, shadow: BLOCKED | GRAZED },
      mask,
      skip,
    );
  }

  #judgeBy(rule: Rule, mask: Pixels, skip?: Skip): Verdict {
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
        const shown = rule.read(mask.data[pixel * 4]);
        const wrong = this.#unfoundNearby(view, x, y, rule, shown & ~this.#centres[pixel]);
        tally[truth ? 'shadowed' : 'lit']++;
        if (wrong) tally.wrong++;
        const name = wrong ? (truth ? 'wronglyLit' : 'wronglyShadowed') : truth ? 'shadowed' : 'lit';
        data.set(DIFF_COLORS[name], pixel * 4);
      });
      return tally;
    });
    return { ...pool(views), views, diff: { width, height, data } };
  }

  /** `wanted` is what the pixel shows and its central ray does not find: light, shadow or nothing. */
  #unfoundNearby(
    view: View,
    x: number,
    y: number,
    { offsets, light, shadow }: Rule,
    wanted: number,
  ): boolean {
    const bits = wanted === LIT ? light : wanted && shadow;
    return bits !== 0 && !offsets.some(([dx, dy]) => this.#trace(view, x + dx, y + dy) & bits);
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
  #see({ worldFromView, clipFromView, nearMetres, viewport }: View, x: number, y: number): Hit | null {
    const through = new Vector3(
      ((2 * x) / viewport.width - 1 + clipFromView[8]) / clipFromView[0],
      (1 - (2 * y) / viewport.height + clipFromView[9]) / clipFromView[5],
      -1,
    );
    const near = nearMetres * through.length();
    const eye = new Vector3().fromArray(worldFromView, 12);
    return this.#drawn.first(
      eye,
      through.transformDirection(scratch.fromArray(worldFromView)),
      near,
      Infinity,
    );
  }

  #trace(view: View, x: number, y: number): number {
    const hit = this.#see(view, x, y);
    if (!hit) return LIT;

    const { direction, distance } = this.#toLight(hit.point);
    const reached = distance <= this.#range && -direction.dot(this.#lightDirection) >= this.#leastConeCosine;
    const judged = reached && hit.normal.dot(direction) >= LEAST_N_DOT_L;
    const blocked =
      hit.surface.receives && this.isBlocked(hit.point.addScaledVector(hit.normal, RAY_LIFT * hit.distance));
    return (blocked ? BLOCKED : LIT) | (judged ? JUDGED : 0) | (reached ? (judged ? 0 : GRAZED) : UNREACHED);
  }
}
