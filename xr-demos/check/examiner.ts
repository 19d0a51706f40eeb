// Draws a trial, and has a worker judge it.
import type { Pixels, Renderer } from 'gloam';
import type { Evidence, Tally, Verdict } from './judge.ts';
import { createScene, eyesOf } from './scene.ts';
import type { Trial } from './trials.ts';

export const EYE_PIXELS = 160;
/** It leaves room for a rasteriser's seams. A lost shadow scores tens of thousands. */
export const MOST_WRONG_PER_MILLION = 2000;

export interface Finding extends Tally {
  name: string;
  wrongPerMillion: number;
  /** Null if it passed. */
  fault: string | null;
  /** A PNG's data URL. If it failed, it is grey, with the wrong pixels red. */
  picture: string;
}

function describeFault({ lit, shadowed, tooBright, tooDark }: Tally): string {
  if (tooDark > lit * 0.9) return 'Nothing is lit.';
  if (tooBright > shadowed * 0.9)
    return 'Shadows are missing: for volumes, suspect the stencil or indirect draws.';
  return tooBright > tooDark ? 'Light leaks into shadows.' : 'There are false shadows.';
}

function toDataUrl({ width, height, data }: Pixels, wrongPixels: number[] | null): string {
  const image = new ImageData(new Uint8ClampedArray(data), width, height);
  for (let i = 0; wrongPixels && i < data.length; i += 4)
    image.data.fill((data[i] + data[i + 1] + data[i + 2]) / 3, i, i + 3);
  for (const pixel of wrongPixels ?? []) image.data.set([255, 0, 0, 255], pixel * 4);
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  // On the CPU, since the GPU is what is in doubt.
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

export class Examiner {
  readonly #worker = new Worker(new URL('./judge.worker.ts', import.meta.url), { type: 'module' });
  readonly #failed = new Promise<never>((_, reject) => {
    this.#worker.onerror = ({ message = 'its script did not load' }) =>
      reject(new Error(`The worker that casts the rays failed (${message}). Reload the page.`));
  });

  constructor() {
    // It may fail before anyone waits for it.
    this.#failed.catch(() => {});
  }

  async examine(renderer: Renderer, trial: Trial): Promise<Finding> {
    const { scene } = createScene(trial);
    const views = eyesOf(scene, EYE_PIXELS);
    renderer.setSize(2 * EYE_PIXELS, EYE_PIXELS);
    // An app's frames use the shaders that are cut down for its scene.
    await renderer.prepare(scene);
    const picture = await renderer.capture(scene, { views });
    const other = renderer.stats.lights.find(({ technique }) => technique !== trial.shadows);

    const { wrongPixels, ...tally } = await this.#judge({ trial, views, picture });
    const wrongPerMillion = Math.round((1e6 * wrongPixels.length) / (tally.lit + tally.shadowed));
    let fault = wrongPerMillion <= MOST_WRONG_PER_MILLION ? null : describeFault(tally);
    if (other) fault = `A light was given "${other.technique}" in place of "${trial.shadows}".`;
    return {
      name: trial.name,
      fault,
      wrongPerMillion,
      ...tally,
      picture: toDataUrl(picture, fault ? wrongPixels : null),
    };
  }

  dispose(): void {
    this.#worker.terminate();
  }

  #judge(evidence: Evidence): Promise<Verdict> {
    const { port1, port2 } = new MessageChannel();
    this.#worker.postMessage(evidence, [port2]);
    const answered = new Promise<Verdict>((resolve) => {
      port1.onmessage = ({ data }) => resolve(data);
    });
    return Promise.race([answered, this.#failed]).finally(() => port1.close());
  }
}
