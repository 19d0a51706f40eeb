// All that Gloam does differently where a CPU stands in for the GPU. One switch turns it off:
// `optimisations.softwareWorkarounds`. Tests do, so that they take the path that a headset takes.
import type { Optimisations } from '../frame/settings.ts';

/** Floors are seen at a slant in a headset. More than this costs a mobile GPU more than it shows. */
const ANISOTROPY = 4;

export class SoftwareWorkarounds {
  readonly #isSoftware: boolean;
  readonly #maxViewport: number;
  #active: boolean;

  constructor({ limits }: GPUDevice, isSoftware: boolean) {
    this.#isSoftware = this.#active = isSoftware;
    this.#maxViewport = limits.maxTextureDimension2D;
  }

  follow({ softwareWorkarounds, softwareEarlyDepth }: Optimisations): void {
    this.#active = this.#isSoftware && softwareWorkarounds && softwareEarlyDepth;
  }

  /** A CPU has no texture unit, and would pay for every tap in full. */
  get anisotropy(): number {
    return this.#active ? 1 : ANISOTROPY;
  }

  /** A CPU runs both sides of a branch, and so pays for all that a stand-in can do. There each mix of lights gets its own shader at once. */
  get compilesStandIns(): boolean {
    return !this.#active;
  }

  /**
   * How many times as wide and as high as the target the viewport of volumes is. A power of two scales exactly.
   *
   * A GPU rasterises far past its viewport before it clips a triangle. SwiftShader clips at the very edge, and a
   * sliver whose new corners snap to the subpixel grid can turn over and be counted the wrong way.
   */
  guardBand(width: number, height: number): number {
    return this.#active ? 2 ** Math.floor(Math.log2(this.#maxViewport / Math.max(width, height))) : 1;
  }

  setVolumeViewport(pass: GPURenderPassEncoder, { width, height }: { width: number; height: number }): void {
    const scale = this.guardBand(width, height);
    const margin = (1 - scale) / 2;
    pass.setViewport(width * margin, height * margin, width * scale, height * scale, 0, 1);
  }
}
