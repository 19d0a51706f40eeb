// A GPU rasterises far past its viewport before it clips a triangle. A software rasteriser clips at the very
// edge, and a sliver whose new corners snap to the subpixel grid can turn over and be counted the wrong way,
// which speckles the lit floor behind it. So there, volumes are drawn with a viewport many times the target.
import type { Gpu } from './gpu.ts';

/** How many times as wide and as high as the target that viewport is. A power of two scales exactly. */
export function guardBand({ isSoftware, device }: Gpu, width: number, height: number): number {
  return isSoftware
    ? 2 ** Math.floor(Math.log2(device.limits.maxTextureDimension2D / Math.max(width, height)))
    : 1;
}

export function setVolumeViewport(
  pass: GPURenderPassEncoder,
  gpu: Gpu,
  { width, height }: { width: number; height: number },
): void {
  const scale = guardBand(gpu, width, height);
  pass.setViewport(
    (width * (1 - scale)) / 2,
    (height * (1 - scale)) / 2,
    width * scale,
    height * scale,
    0,
    1,
  );
}
