import type { View } from '../frame/view.ts';
import type { Commands } from '../gpu/commands.ts';

/** Draws that block out what a headset's lenses hide, at the start of the mask pass. */
export interface HiddenAreas {
  prepare(target: FrameTarget, firstView: number): void;
  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    target: FrameTarget,
    firstView: number,
    maskFormat: number,
  ): void;
}

/** An image to draw, and the views that lie in it. All the targets of one frame have the same size. */
export interface FrameTarget {
  views: readonly View[];
  width: number;
  height: number;
  /** Single-sampled, in the renderer's colour format. It receives sRGB-encoded values. */
  color: GPUTextureView;
  hiddenAreas?: HiddenAreas;
  /** Encodes passes of the presenter's own, after the target's picture and before the next target's. */
  finish?(commands: Commands, target: FrameTarget, firstView: number): void;
}
