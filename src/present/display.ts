import type { Limits, Workload } from '../pacing/ladder.ts';
import type { Painter } from '../painter.ts';
import type { FrameTarget } from '../passes/target.ts';
import type { Scene } from '../scene/scene.ts';

export type Presenter = 'canvas' | 'webgpu-layer' | 'webgl-layer';

/** What the loop draws to: the page or a headset. They differ in their views and their targets alone. */
export interface Display {
  readonly kind: Presenter;
  readonly budgetMs: number;
  /** False while frames may be throttled, and so say nothing about their cost. */
  readonly focused: boolean;
  readonly submitsDepth?: boolean;
  readonly submitsMotion?: boolean;
  readonly xrFrame?: XRFrame;
  /** Moves the head and hands, before the app's callback. Returns false if there is nothing to show. */
  track?(scene: Scene): boolean;
  /** Poses the views, after the app's callback. Returns no targets if there is nothing to draw to. */
  begin(scene: Scene, painter: Painter, limits: Readonly<Limits>): readonly FrameTarget[];
  /** One or the other ends every frame. */
  present?(): void;
  skip?(): void;
  /** Notes which of the display's own savings the governor can make. */
  offer(workload: Workload): void;
}
