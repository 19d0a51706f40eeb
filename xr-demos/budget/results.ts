import { percentile } from '../shared/statistics.ts';

export const REFRESH_RATES = [72, 90, 120] as const;

export interface FrameSample {
  cpuMs: number;
  gpuMs: number;
  passMs: Record<string, number>;
}

export interface Spread {
  p50Ms: number;
  p95Ms: number;
  p99Ms: number;
}

/** One flight. A frame's time is the longer of its CPU and GPU times, since the two overlap. */
export interface Result extends Spread {
  shadows: string;
  frames: number;
  /** For each rate in hertz, the frames that took longer than one refresh. */
  missedFrames: Record<number, number>;
  passes: Record<string, Spread>;
}

function spreadOf(timesMs: number[]): Spread {
  return {
    p50Ms: percentile(timesMs, 0.5),
    p95Ms: percentile(timesMs, 0.95),
    p99Ms: percentile(timesMs, 0.99),
  };
}

export function summarise(shadows: string, samples: FrameSample[]): Result {
  const timesMs = samples.map(({ cpuMs, gpuMs }) => Math.max(cpuMs, gpuMs));
  const passes = [...new Set(samples.flatMap(({ passMs }) => Object.keys(passMs)))];
  return {
    shadows,
    frames: samples.length,
    ...spreadOf(timesMs),
    missedFrames: Object.fromEntries(
      REFRESH_RATES.map((hertz) => [hertz, timesMs.filter((ms) => ms > 1000 / hertz).length]),
    ),
    passes: Object.fromEntries(
      passes.map((pass) => [pass, spreadOf(samples.map(({ passMs }) => passMs[pass] ?? 0))]),
    ),
  };
}
