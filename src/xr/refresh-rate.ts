import { MIN_REFRESH_HZ, rateWithin } from '../pacing/ladder.ts';
import { Samples } from '../pacing/samples.ts';

/** What displays run at. A session that does not say is matched to one of these. */
const COMMON_RATES_HZ = [60, 72, 80, 90, 96, 100, 120, 144];
const OBSERVED_FRAMES = 30;

/** A session's refresh rate: what it is, and how to lower it. Every part of that API may be missing. */
export class RefreshRate {
  /** The rate that the session began with, and the lower ones that it offers, fastest first. */
  readonly choices: readonly number[];
  readonly #session: XRSession;
  readonly #intervals = new Samples(OBSERVED_FRAMES);
  #requestedHz: number;
  #observedHz = COMMON_RATES_HZ[0];
  #lastMs = Number.NaN;

  constructor(session: XRSession) {
    const initialHz = session.frameRate ?? 0;
    const offered = 'updateTargetFrameRate' in session ? Array.from(session.supportedFrameRates ?? []) : [];
    const lower = offered.filter((hz) => hz >= MIN_REFRESH_HZ && hz < initialHz).sort((a, b) => b - a);
    this.choices = lower.length > 0 ? [initialHz, ...lower] : [];
    this.#session = session;
    this.#requestedHz = initialHz;
  }

  get hz(): number {
    return this.#session.frameRate || this.#observedHz;
  }

  /** Takes the time of each callback. Late frames only lengthen the gaps, so the fastest steady pace is the rate. */
  observe(timeMs: number): void {
    if (this.#session.frameRate) return;
    if (timeMs > this.#lastMs) this.#intervals.add(timeMs - this.#lastMs);
    this.#lastMs = timeMs;
    if (this.#intervals.count < OBSERVED_FRAMES) return;
    const paceHz = 1000 / this.#intervals.quantile(0.5);
    for (const hz of COMMON_RATES_HZ) if (hz > this.#observedHz && hz < paceHz * 1.02) this.#observedHz = hz;
    this.#intervals.clear();
  }

  limit(ceilingHz: number): void {
    if (this.choices.length === 0) return;
    const hz = rateWithin(this.choices, ceilingHz);
    if (hz === this.#requestedHz) return;
    this.#requestedHz = hz;
    // If the runtime declines, `hz` goes on giving the true rate.
    this.#session.updateTargetFrameRate(hz).catch(() => {});
  }
}
