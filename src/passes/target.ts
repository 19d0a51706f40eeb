import type { View } from '../frame/view.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Vec2 } from '../math.ts';

/** An image to draw, and the views that lie in it. All the targets of one frame have the same size. */
export interface FrameTarget {
  views: readonly View[];
  width: number;
  height: number;
  /** Single-sampled, in the renderer's colour format. It receives sRGB-encoded values. */
  color: GPUTextureView;
  /** For views of which a lens shows only part: a convex outline around that part, on the view's plane z = −1. */
  visibleAreas?: ReadonlyMap<View, readonly Vec2[] | null>;
  /** Encodes passes of the presenter's own, after the target's picture and before the next target's. */
  finish?(commands: Commands, target: FrameTarget, firstView: number): void;
}
