import type { Gpu, Resource } from '../../gpu/gpu.ts';
import type { Bindable } from '../../gpu/program.ts';

export const CUBE_FORMAT = 'rgba16float';
const TEXEL_BYTES = 8;

/** A cube map of radiance that is drawn face by face. It starts as one black texel a face. */
export class Cube implements Resource, Bindable {
  binding!: GPUTextureView;
  bytes = 0;
  levels = 0;
  readonly #gpu: Gpu;
  readonly #label: string;
  #texture: GPUTexture | undefined;

  constructor(gpu: Gpu, label: string, side = 1, levels = 1) {
    this.#gpu = gpu;
    this.#label = label;
    this.reset(side, levels);
    gpu.resources.add(this);
  }

  /** Makes it anew, and black. */
  reset(side: number, levels: number): void {
    this.#texture?.destroy();
    this.#texture = this.#gpu.device.createTexture({
      label: this.#label,
      format: CUBE_FORMAT,
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.RENDER_ATTACHMENT,
      size: [side, side, 6],
      mipLevelCount: levels,
    });
    this.levels = levels;
    this.binding = this.#view({ dimension: 'cube' });
    this.bytes = (6 * side * side * TEXEL_BYTES * (1 - 4 ** -levels) * 4) / 3;
  }

  /** One level, to read. */
  level(baseMipLevel: number): Bindable {
    return { binding: this.#view({ dimension: 'cube', baseMipLevel, mipLevelCount: 1 }) };
  }

  /** One face of one level, to draw. */
  face(baseMipLevel: number, baseArrayLayer: number): GPUTextureView {
    return this.#view({
      dimension: '2d',
      baseMipLevel,
      mipLevelCount: 1,
      baseArrayLayer,
      arrayLayerCount: 1,
    });
  }

  destroy(): void {
    this.#texture?.destroy();
    this.#gpu.resources.delete(this);
  }

  #view(descriptor: GPUTextureViewDescriptor): GPUTextureView {
    return (this.#texture as GPUTexture).createView({ label: this.#label, ...descriptor });
  }
}
