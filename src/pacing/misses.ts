// Timers see neither the copy to a layer nor the compositor, so frames can seem to fit and still come late.

/** This many misses within this many frames are a rate, not bad luck: 0.8%. */
const MISSES = 4;
const SPAN_FRAMES = 500;
/** Misses that have not halved while the load fell to this share have another cause. */
const FAIR_TRIAL_SHARE = 0.75;

/** Watches how often frames come late. */
export class Misses {
  /** When the latest began, in frames, as a ring. A run of late frames is one miss. */
  readonly #starts = new Float64Array(MISSES);
  #count = 0;
  #frames = 0;
  #lateInARow = 0;
  /** Misses a frame that no rung was able to cure. */
  #incurableRate = 0;
  /** How things stood before the first of a series of drops for misses. */
  #series: { level: number; load: number; rate: number } | null = null;

  /** True when it is more than one hitch that has made frames late, within the last `frames`. */
  repeatedWithin(frames: number): boolean {
    if (this.#lateInARow > 1) return true;
    return this.#count > 1 && this.#frames - this.#starts[(this.#count - 2) % MISSES] < frames;
  }

  /** Takes one frame. Returns true if it makes the misses too frequent. */
  add(late: boolean): boolean {
    this.#frames++;
    this.#lateInARow = late ? this.#lateInARow + 1 : 0;
    if (this.#frames > SPAN_FRAMES * 2 && this.#count < MISSES) this.#series = null;
    if (this.#lateInARow !== 1) return false;
    this.#starts[this.#count++ % MISSES] = this.#frames;
    return this.#rate() > Math.max((MISSES - 1) / SPAN_FRAMES, this.#incurableRate);
  }

  /**
   * Call before dropping for misses. Returns null to go ahead. If such drops have had a fair trial and failed,
   * it returns the level at which they began, and puts up with this many misses from then on.
   */
  futileSince(level: number, load: number): number | null {
    const rate = this.#rate();
    if (!this.#series || load > this.#series.load / FAIR_TRIAL_SHARE) this.#series = { level, load, rate };
    const first = this.#series;
    if (load > first.load * FAIR_TRIAL_SHARE || rate < first.rate / 2) return null;
    // Four misses measure a rate only roughly.
    this.#incurableRate = 4 * Math.max(rate, first.rate);
    this.#series = null;
    return Math.min(first.level, level);
  }

  /** Starts the count again, as for another level. */
  clear(): void {
    this.#count = this.#frames = this.#lateInARow = 0;
  }

  reset(): void {
    this.clear();
    this.#incurableRate = 0;
    this.#series = null;
  }

  #rate(): number {
    const oldest = this.#starts[this.#count % MISSES];
    const newest = this.#starts[(this.#count + MISSES - 1) % MISSES];
    return this.#count < MISSES ? 0 : (MISSES - 1) / (newest - oldest);
  }
}
