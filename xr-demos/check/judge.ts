// Judges the lit picture, as a user sees it. A debug view could take another path through the renderer.
//
// A ray goes through each pixel's centre, and from its hit to each lamp. A pixel shows a lamp's light if it has
// at least half of what Lambert's law gives. It is wrong when it is darker, or brighter, than that ray and the
// eight rays around it all allow.
import { vec3 } from 'gl-matrix';
import type { Pixels, Vec3, View } from 'gloam';
import { firstHit, type Lighting, lightingAt } from './rays.ts';
import type { Trial } from './trials.ts';

/** In fainter light, a pixel cannot tell light from shadow. */
const LEAST_RADIANCE = 0.02;
/** Covers dither, and the gloss that even a matt surface has at a grazing angle. */
const SLACK_RADIANCE = 0.005;
const NOTHING: Lighting = { radiance: 0, isBlocked: false };

export interface Evidence {
  trial: Trial;
  views: View[];
  picture: Pixels;
}

/** Pixels, counted once for each lamp. `lit` and `shadowed` are what the rays found. */
export interface Tally {
  lit: number;
  shadowed: number;
  tooBright: number;
  tooDark: number;
}

export interface Verdict extends Tally {
  /** Counted along rows, from the top left. */
  wrongPixels: number[];
}

function decodeSrgb(byte: number): number {
  const value = byte / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

function darkest({ radiance, isBlocked }: Lighting): number {
  return isBlocked ? 0 : Math.min(radiance, 1) / 2 - SLACK_RADIANCE;
}

function brightest({ radiance, isBlocked }: Lighting): number {
  return radiance * (isBlocked ? 0.5 : 2) + SLACK_RADIANCE;
}

/** What each lamp does at x and y, which are pixels from the view's top left corner. */
function trace(
  { boxes, lamps }: Trial,
  { worldFromView, clipFromView, viewport }: View,
  x: number,
  y: number,
): Lighting[] {
  const through: Vec3 = [
    ((2 * x) / viewport.width - 1 + clipFromView[8]) / clipFromView[0],
    (1 - (2 * y) / viewport.height + clipFromView[9]) / clipFromView[5],
    -1,
  ];
  const eye = worldFromView.slice(12, 15) as Vec3;
  vec3.subtract(through, vec3.transformMat4(through, through, worldFromView), eye);
  const hit = firstHit(boxes, eye, through);
  return lamps.map((lamp) => (hit ? lightingAt(boxes, lamp, hit) : NOTHING));
}

export function judge({ trial, views, picture }: Evidence): Verdict {
  const verdict: Verdict = { lit: 0, shadowed: 0, tooBright: 0, tooDark: 0, wrongPixels: [] };
  const steps = [-trial.tolerancePixels, 0, trial.tolerancePixels];

  const judgePixel = (view: View, x: number, y: number, pixel: number): void => {
    trace(trial, view, x, y).forEach((centre, lamp) => {
      if (centre.radiance >= LEAST_RADIANCE) verdict[centre.isBlocked ? 'shadowed' : 'lit']++;
      const shown = decodeSrgb(picture.data[pixel * 4 + lamp]);
      if (shown >= darkest(centre) && shown <= brightest(centre)) return;
      const nearby = steps.flatMap((dy) => steps.map((dx) => trace(trial, view, x + dx, y + dy)[lamp]));
      if (nearby.every((each) => shown < darkest(each))) verdict.tooDark++;
      else if (nearby.every((each) => shown > brightest(each))) verdict.tooBright++;
      else return;
      verdict.wrongPixels.push(pixel);
    });
  };

  for (const view of views) {
    const { x: left, y: top, width, height } = view.viewport;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        judgePixel(view, x + 0.5, y + 0.5, (top + y) * picture.width + left + x);
    }
  }
  return verdict;
}
