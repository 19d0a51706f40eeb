// Most browsers report each frame as the GPU finishes it. Some poll instead, as Firefox does every 100 ms, and then
// report several at once. A "batch" is the frames that were reported between two ticks of the loop.
import { Samples } from './samples.ts';

/** One frame being drawn, one queued, and one finished whose report is still on its way back. */
export const PROMPT_FRAMES_IN_FLIGHT = 3;
/** Enough for a poll every 100 ms at 240 Hz. */
export const MAX_FRAMES_IN_FLIGHT = 28;

/** Learns how word of finished frames arrives, and from that how many may be in flight. */
export class Reports {
  /** The mean GPU time of the last batch's frames, or null if the GPU may have been idle for some of it. */
  busyMs: number | null = null;
  /** The median of three, so that one stall of the page does not look like polling. */
  readonly #sizes = new Samples(3);
  #usualSize = 1;
  #lastMs = Number.NaN;
  #backlogged = false;

  get polled(): boolean {
    return this.#usualSize > 1;
  }

  /** Frames that have finished unheard of are not in the GPU's way, so they do not count against it. */
  get maxInFlight(): number {
    return Math.min(PROMPT_FRAMES_IN_FLIGHT + (this.polled ? this.#usualSize : 0), MAX_FRAMES_IN_FLIGHT);
  }

  /** Takes a batch, with when it came and how many frames it left in flight. */
  add(size: number, atMs: number, left: number): void {
    this.#sizes.add(size);
    this.#usualSize = this.#sizes.count > 1 ? this.#sizes.quantile(0.5) : 1;
    const backlogged = left > 1;
    this.busyMs = backlogged && this.#backlogged ? (atMs - this.#lastMs) / size : null;
    this.#backlogged = backlogged;
    this.#lastMs = atMs;
  }
}
