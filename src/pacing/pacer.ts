import type { Governor } from './governor.ts';
import { Samples } from './samples.ts';

/** One frame being drawn, one queued, and one finished whose report is still on its way back. */
export const MAX_FRAMES_IN_FLIGHT = 3;
/** Some seconds' worth, and enough for a 99th percentile to mean something. */
const HISTORY_FRAMES = 300;

/** How the loop is keeping up. The figures start again with each session, and when it ends. */
export interface PacingStats {
  /** Percentiles of recent frame times. A frame's time is the longer of its CPU and GPU times. */
  p50Ms: number;
  p95Ms: number;
  p99Ms: number;
  /** Of the last frame to finish: by timestamp queries, or else by when the queue drained. */
  gpuMs: number;
  /** The time between two refreshes of the display. */
  budgetMs: number;
  frames: number;
  /** Refreshes for which there was no new frame. */
  missedFrames: number;
  framesInFlight: number;
}

interface Flight {
  submittedMs: number;
  cpuMs: number;
  budgetMs: number;
  epoch: number;
  late: boolean;
  counted: boolean;
}

/** Follows frames from their start until the GPU has finished them, and tells the governor what they cost. */
export class Pacer {
  readonly #nowMs: () => number;
  readonly #governor: Governor;
  readonly #stats: PacingStats;
  readonly #costs = new Samples(HISTORY_FRAMES);
  readonly #flights = Array.from({ length: MAX_FRAMES_IN_FLIGHT }, () => ({}) as Flight);
  #oldest = 0;
  #startedMs = 0;
  #displayMs = Number.NaN;
  #finishedMs = -Infinity;
  #late = false;

  constructor(nowMs: () => number, governor: Governor, stats: PacingStats) {
    this.#nowMs = nowMs;
    this.#governor = governor;
    this.#stats = stats;
  }

  /** True when another frame would only lengthen the GPU's queue, and with it the latency. */
  get saturated(): boolean {
    return this.#stats.framesInFlight === MAX_FRAMES_IN_FLIGHT;
  }

  /** The gap before the next frame is not the renderer's doing. */
  pause(): void {
    this.#displayMs = Number.NaN;
  }

  /** Forgets the past, as for another display. */
  reset(): void {
    const stats = this.#stats;
    stats.p50Ms = stats.p95Ms = stats.p99Ms = stats.frames = stats.missedFrames = 0;
    for (const flight of this.#flights) flight.counted = false;
    this.#costs.clear();
    this.pause();
  }

  /** The frames in flight will never finish: their device has gone. */
  abandon(): void {
    this.#stats.framesInFlight = 0;
    this.pause();
  }

  begin(displayMs: number, budgetMs: number): void {
    const stats = this.#stats;
    // Across a change of rate, neither budget measures the gap.
    const missed = budgetMs === stats.budgetMs ? Math.round((displayMs - this.#displayMs) / budgetMs) - 1 : 0;
    this.#late = missed > 0;
    if (this.#late) stats.missedFrames += missed;
    stats.budgetMs = budgetMs;
    this.#displayMs = displayMs;
    this.#startedMs = this.#nowMs();
  }

  /** A frame that is not `counted`, such as one of a throttled session, only takes up room in the queue. */
  submit(counted: boolean): void {
    const stats = this.#stats;
    const flight = this.#flights[(this.#oldest + stats.framesInFlight++) % MAX_FRAMES_IN_FLIGHT];
    flight.submittedMs = this.#nowMs();
    flight.cpuMs = flight.submittedMs - this.#startedMs;
    flight.budgetMs = stats.budgetMs;
    flight.epoch = this.#governor.epoch;
    flight.late = this.#late;
    flight.counted = counted;
    stats.frames++;
  }

  /** The oldest frame in flight has finished. `timedMs` is its GPU time, where timestamps gave one. */
  finish(timedMs: number | null): void {
    const stats = this.#stats;
    const { submittedMs, cpuMs, budgetMs, epoch, late, counted } = this.#flights[this.#oldest];
    this.#oldest = (this.#oldest + 1) % MAX_FRAMES_IN_FLIGHT;
    stats.framesInFlight--;
    const nowMs = this.#nowMs();
    const drainMs = nowMs - Math.max(submittedMs, this.#finishedMs);
    const queued = this.#finishedMs - submittedMs > budgetMs / 2;
    this.#finishedMs = nowMs;
    if (!counted) return;

    stats.gpuMs = timedMs ?? drainMs;
    this.#costs.add(Math.max(cpuMs, stats.gpuMs));
    stats.p50Ms = this.#costs.quantile(0.5);
    stats.p95Ms = this.#costs.quantile(0.95);
    stats.p99Ms = this.#costs.quantile(0.99);

    // Word of a drained queue can be slow to come. It proves an overrun only if frames also fall behind.
    const gpuMs = timedMs ?? (late || queued ? drainMs : Math.min(drainMs, 0.9 * budgetMs));
    // A late frame was over budget whatever the timers say: they see neither copies nor the compositor.
    this.#governor.record(Math.max(cpuMs, gpuMs, late ? 1.05 * budgetMs : 0), budgetMs, epoch);
  }
}
