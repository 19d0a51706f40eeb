import type { Renderer, ShadowMode } from 'gloam';
import { type FrameSample, type Result, summarise } from './results.ts';

export const TECHNIQUES: readonly ShadowMode[] = ['auto', 'volume', 'map', 'off'];
/** Times arrive up to three frames late, so the first of each flight belong to the one before. */
const WARM_UP_FRAMES = 4;

/** The path once for each technique. It counts frames, not seconds, so every device draws the same ones. */
export class Flights {
  readonly results: Result[] = [];
  readonly #frames: number;
  #samples: FrameSample[] = [];
  #frame = -WARM_UP_FRAMES;

  constructor(frames: number) {
    this.#frames = frames;
  }

  /** Undefined once all have landed. */
  get technique(): ShadowMode | undefined {
    return TECHNIQUES[this.results.length];
  }

  /** How far along the path the present flight is, from 0 to 1. */
  get share(): number {
    return Math.max(this.#frame, 0) / this.#frames;
  }

  /** Notes the last frame's times. Returns whether that ended a flight. */
  record({ cpuMs, gpuMs, passMs }: Renderer['stats']): boolean {
    const { technique } = this;
    if (!technique || this.#frame++ < 0) return false;
    if (this.#samples.push({ cpuMs, gpuMs, passMs: { ...passMs } }) < this.#frames) return false;
    this.results.push(summarise(technique, this.#samples));
    this.#samples = [];
    this.#frame = -WARM_UP_FRAMES;
    return true;
  }
}
