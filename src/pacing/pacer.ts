import type { Governor } from './governor.ts';
import { MAX_FRAMES_IN_FLIGHT, Reports } from './reports.ts';
import { Samples } from './samples.ts';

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
  /** The timer's number for it, and its GPU time if timestamps gave one. */
  timerFrame: number;
  timedMs: number | null;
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
  readonly #reports = new Reports();
  #oldest = 0;
  /** The frames just before `#oldest` that have finished since the last tick. */
  #batch = 0;
  #startedMs = 0;
  #displayMs = Number.NaN;
  #finishedMs = -Infinity;
  #late = false;
  /** By the timers, the last frame to be accounted for was over budget. */
  #overran = false;
  #refused = false;
  /** The loop has been waiting for word of frames, not for the GPU. */
  #excused = false;

  constructor(nowMs: () => number, governor: Governor, stats: PacingStats) {
    this.#nowMs = nowMs;
    this.#governor = governor;
    this.#stats = stats;
  }

  /** True when another frame would only lengthen the GPU's queue, and with it the latency. */
  get saturated(): boolean {
    return this.#stats.framesInFlight >= this.#reports.maxInFlight;
  }

  /** Call at each tick of the loop. Returns whether there is room for a frame. */
  admit(): boolean {
    if (this.#batch > 0) this.#closeBatch();
    this.#refused = this.saturated;
    return !this.#refused;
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
    this.#stats.framesInFlight = this.#batch = 0;
    this.pause();
  }

  begin(displayMs: number, budgetMs: number): void {
    const stats = this.#stats;
    // Across a change of rate, neither budget measures the gap.
    const missed = budgetMs === stats.budgetMs ? Math.round((displayMs - this.#displayMs) / budgetMs) - 1 : 0;
    this.#late = missed > 0 && !this.#excused;
    this.#excused = false;
    if (missed > 0) stats.missedFrames += missed;
    stats.budgetMs = budgetMs;
    this.#displayMs = displayMs;
    this.#startedMs = this.#nowMs();
  }

  /** A frame that is not `counted`, such as one of a throttled session, only takes up room in the queue. */
  submit(counted: boolean, timerFrame: number): void {
    const stats = this.#stats;
    const flight = this.#flight(stats.framesInFlight++);
    flight.timerFrame = timerFrame;
    flight.timedMs = null;
    flight.submittedMs = this.#nowMs();
    flight.cpuMs = flight.submittedMs - this.#startedMs;
    flight.budgetMs = stats.budgetMs;
    flight.epoch = this.#governor.stamp(stats.budgetMs);
    flight.late = this.#late;
    flight.counted = counted;
    stats.frames++;
  }

  /** Takes a time from timestamps. It comes before its frame's `finish`, and may be of one drawn outside the loop. */
  time(timerFrame: number, gpuMs: number): void {
    for (let i = 0; i < this.#stats.framesInFlight; i++) {
      const flight = this.#flight(i);
      if (flight.timerFrame === timerFrame) flight.timedMs = gpuMs;
    }
  }

  /** The oldest frame in flight has finished. */
  finish(): void {
    const flight = this.#flight(0);
    this.#oldest = (this.#oldest + 1) % MAX_FRAMES_IN_FLIGHT;
    this.#stats.framesInFlight--;
    this.#batch++;
    const { submittedMs, budgetMs, late, timedMs } = flight;
    const nowMs = this.#nowMs();
    const drainMs = nowMs - Math.max(submittedMs, this.#finishedMs);
    const queued = this.#finishedMs - submittedMs > budgetMs / 2;
    this.#finishedMs = nowMs;
    // When a polled report comes says nothing of its own frame, so that waits for the rest of its batch.
    if (this.#reports.polled) return;
    // Word of a drained queue can be slow to come. It proves an overrun only if frames also fall behind.
    const provenMs = late || queued ? drainMs : Math.min(drainMs, 0.9 * budgetMs);
    this.#account(flight, timedMs ?? drainMs, timedMs ?? provenMs);
  }

  #closeBatch(): void {
    const size = this.#batch;
    const left = this.#stats.framesInFlight;
    const reports = this.#reports;
    const waiting = reports.polled;
    this.#batch = 0;
    this.#excused = this.#refused && left === 0;
    reports.add(size, this.#finishedMs, left);
    if (!waiting) return;

    // The timer cannot read back a whole batch. The rest are taken to be like the quickest, which is no hitch.
    let quickestMs = Infinity;
    for (let i = -size; i < 0; i++) quickestMs = Math.min(quickestMs, this.#flight(i).timedMs ?? Infinity);
    const untimedMs = quickestMs < Infinity ? quickestMs : (reports.busyMs ?? 0);
    for (let i = -size; i < 0; i++) {
      const flight = this.#flight(i);
      const gpuMs = flight.timedMs ?? untimedMs;
      this.#account(flight, gpuMs, gpuMs);
    }
  }

  /** `gpuMs` goes to the stats, and `provenMs`, the part of it that is surely the frame's own, to the governor. */
  #account({ cpuMs, budgetMs, epoch, late, counted }: Flight, gpuMs: number, provenMs: number): void {
    if (!counted) return;
    const stats = this.#stats;
    stats.gpuMs = gpuMs;
    this.#costs.add(Math.max(cpuMs, gpuMs));
    stats.p50Ms = this.#costs.quantile(0.5);
    stats.p95Ms = this.#costs.quantile(0.95);
    stats.p99Ms = this.#costs.quantile(0.99);
    // A miss that no timed overrun explains is an overrun too: timers see neither copies nor the compositor.
    const unexplained = late && !this.#overran;
    const costMs = Math.max(cpuMs, provenMs);
    this.#overran = costMs > budgetMs;
    this.#governor.record(Math.max(costMs, unexplained ? 1.05 * budgetMs : 0), budgetMs, epoch, late);
  }

  /** Counts from the oldest in flight. */
  #flight(offset: number): Flight {
    return this.#flights[(this.#oldest + offset + MAX_FRAMES_IN_FLIGHT) % MAX_FRAMES_IN_FLIGHT];
  }
}
