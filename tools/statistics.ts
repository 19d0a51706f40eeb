import { createFrameStats, type FrameStats } from '../src/frame/stats.ts';

/** The value that a share of the samples lie below, interpolating between neighbours. */
export function quantile(samples: readonly number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

export function median(samples: readonly number[]): number {
  return quantile(samples, 0.5);
}

/** A copy, without the pacing figures, which mean nothing where no loop runs. */
export function frameCounts(stats: FrameStats): FrameStats {
  const counts = createFrameStats();
  for (const field of Object.keys(counts) as (keyof FrameStats)[]) {
    Object.assign(counts, { [field]: structuredClone(stats[field]) });
  }
  return counts;
}
