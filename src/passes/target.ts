import type { View, Viewport } from '../frame/view.ts';
import type { Commands } from '../gpu/commands.ts';
import type { PassKind } from './attachments.ts';

export const LAYER_DEPTH_FORMAT = 'depth24plus';

/** The ring around a view's visible area is a triangle strip, in its target's device coordinates. */
export const RING_BUFFERS: GPUVertexBufferLayout[] = [
  { arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x2' }] },
];

/** Where a pass draws in a headset's layer. */
export interface LayerRegion {
  view: GPUTextureView;
  viewport: Viewport;
  /** True if another view has been drawn to the same image. */
  keep: boolean;
  /** Of the whole image, for the count of attachment traffic. */
  pixels: number;
}

/** Draws that block out what a headset's lenses hide, at the start of each pass that writes depth. */
export interface HiddenAreas {
  prepare(target: FrameTarget, firstView: number): void;
  /** Draws one view's ring, if it has one, with the pipeline that is set. The view's number is the instance. */
  drawRing(commands: Commands, pass: GPURenderPassEncoder, view: number): void;
  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    target: FrameTarget,
    firstView: number,
    kind: PassKind,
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
  /** Called once the frame is planned, with whether it reads screen-space textures. `color` may wait until then. */
  settle?(readsScreen: boolean): void;
  /** Encodes passes of the presenter's own, after the target's picture and before the next target's. */
  finish?(commands: Commands, target: FrameTarget, firstView: number): void;
}
