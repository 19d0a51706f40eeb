import type { Gpu, Resource } from './gpu.ts';
import type { Bindable } from './program.ts';

/** Formats that are not listed take four bytes. */
const TEXEL_BYTES: Partial<Record<GPUTextureFormat, number>> = {
  r8unorm: 1,
  'depth32float-stencil8': 5,
  rgba16float: 8,
};

export interface TextureSpec {
  label: string;
  format: GPUTextureFormat;
  usage: GPUTextureUsageFlags;
  samples?: number;
  mipmaps?: boolean;
  /** How shaders see it. */
  viewDimension?: '2d' | '2d-array' | '3d';
}

/** A texture that can change size. It starts as one texel, so that it can be bound while unused. */
export class GpuTexture implements Resource, Bindable {
  texture!: GPUTexture;
  /** Every aspect, for use as an attachment. */
  view!: GPUTextureView;
  /** What shaders read: of a depth and stencil texture, the depth alone. */
  binding!: GPUTextureView;
  bytes = 0;
  readonly #gpu: Gpu;
  readonly #spec: TextureSpec;
  #layerViews: GPUTextureView[] = [];

  constructor(gpu: Gpu, spec: TextureSpec, width = 1, height = 1, layers = 1) {
    this.#gpu = gpu;
    this.#spec = spec;
    this.#create(width, height, layers, spec.format);
    gpu.resources.add(this);
  }

  /** Of a depth and stencil texture, what a pass moves if it leaves the stencil behind. */
  get depthBytes(): number {
    return this.texture.width * this.texture.height * this.texture.sampleCount * 4;
  }

  /** One layer of an array, for use as an attachment. */
  layerView(layer: number): GPUTextureView {
    this.#layerViews[layer] ??= this.texture.createView({
      label: this.#spec.label,
      dimension: '2d',
      baseArrayLayer: layer,
    });
    return this.#layerViews[layer];
  }

  /** Replaces it with one of 4 × 4 blocks, which cannot be drawn into. Its owner then knows its `bytes`, and sets them. */
  useBlocks(width: number, height: number, format: GPUTextureFormat, mipLevels: number): void {
    this.texture.destroy();
    this.#create(width, height, 1, format, mipLevels);
  }

  /** Returns true if the texture was replaced, and its contents lost. */
  resize(width: number, height: number, layers = 1, format = this.#spec.format): boolean {
    const old = this.texture;
    if (
      old.width === width &&
      old.height === height &&
      old.depthOrArrayLayers === layers &&
      old.format === format
    ) {
      return false;
    }
    old.destroy();
    this.#create(width, height, layers, format);
    return true;
  }

  destroy(): void {
    this.texture.destroy();
    this.#gpu.resources.delete(this);
  }

  #create(
    width: number,
    height: number,
    layers: number,
    format: GPUTextureFormat,
    blockLevels?: number,
  ): void {
    const { label, usage, samples = 1, mipmaps, viewDimension = '2d' } = this.#spec;
    this.texture = this.#gpu.device.createTexture({
      label,
      format,
      usage: blockLevels ? usage & ~GPUTextureUsage.RENDER_ATTACHMENT : usage,
      size: [width, height, layers],
      dimension: viewDimension === '3d' ? '3d' : '2d',
      sampleCount: samples,
      mipLevelCount: blockLevels ?? (mipmaps ? 1 + Math.floor(Math.log2(Math.max(width, height))) : 1),
    });
    this.#layerViews = [];
    this.view = this.texture.createView({ label, dimension: viewDimension });
    this.binding = format.endsWith('stencil8')
      ? this.texture.createView({ label, aspect: 'depth-only' })
      : this.view;
    this.bytes = Math.ceil(
      width * height * layers * samples * (TEXEL_BYTES[format] ?? 4) * (mipmaps ? 4 / 3 : 1),
    );
  }
}
