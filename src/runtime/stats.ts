import { createFrameStats, type FrameStats } from '../frame/stats.ts';
import type { Rung } from '../pacing/ladder.ts';
import type { PacingStats } from '../pacing/pacer.ts';
import type { Presenter } from '../present/display.ts';

/** The last frame's counts, and how the loop is keeping up. The object is reused: copy what you keep. */
export interface RendererStats extends FrameStats, PacingStats {
  presenter: Presenter;
  /** What the headset's compositor is given besides colour. */
  submitsDepth: boolean;
  submitsMotion: boolean;
  /** The governor's level of quality. */
  rung: Rung;
}

export function createRendererStats(): RendererStats {
  return {
    ...createFrameStats(),
    presenter: 'canvas',
    submitsDepth: false,
    submitsMotion: false,
    rung: 'full',
    p50Ms: 0,
    p95Ms: 0,
    p99Ms: 0,
    gpuMs: 0,
    budgetMs: 0,
    frames: 0,
    missedFrames: 0,
    framesInFlight: 0,
  };
}
