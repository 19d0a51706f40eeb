import type { View } from '../frame/view.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Limits } from '../pacing/ladder.ts';
import type { Output, ReprojectionPass } from '../passes/reprojection.ts';
import type { FrameTarget } from '../passes/target.ts';

/** A way to get frames to a headset's compositor. It belongs to one session and one GPU device. */
export interface LayerPresenter {
  readonly kind: 'webgpu-layer' | 'webgl-layer';
  /** What to put in the session's render state. */
  readonly renderState: XRRenderStateInit;
  /** Only a WebGPU layer takes motion vectors, and with them the rig's own motion. */
  readonly layer: object & { deltaPose?: XRRigidTransform | null };
  /** Whether the compositor is given depth, and motion vectors. */
  readonly submitsDepth: boolean;
  readonly submitsMotion: boolean;
  /** Whether foveation would have saved work in the last frame. */
  readonly offersFoveation: boolean;
  /**
   * Lays out a frame, and sets the viewport of each view. `views[i]` is `eyes[i]`, posed in the world.
   * Returns no targets if there is nothing to draw to yet.
   */
  begin(eyes: readonly XRView[], views: readonly View[], limits: Readonly<Limits>): readonly FrameTarget[];
  /** Hands the frame over, once it has been submitted. */
  present?(): void;
  /** Stands in for a frame that was not drawn. */
  skip?(): void;
  /** The next frame's views do not follow from the last one's. */
  cut?(): void;
  dispose(): void;
}

/** Most compositors want no depth, and their sessions never fetch this. */
export async function loadReprojection(
  stores: Stores,
  outputs: readonly Output[],
): Promise<ReprojectionPass> {
  const { ReprojectionPass } = await import('../passes/reprojection.ts');
  return ReprojectionPass.create(stores, outputs);
}

/**
 * How much smaller than its viewport a view must be drawn. A runtime may have honoured the request for a
 * smaller viewport, in whole or in part, or ignored it.
 */
export function remainingScale(renderScale: number, viewportHeight: number, fullHeight: number): number {
  const scale = (renderScale * fullHeight) / viewportHeight;
  // Rounding in the runtime is no reason to resample.
  return scale > 0.97 ? 1 : scale;
}
