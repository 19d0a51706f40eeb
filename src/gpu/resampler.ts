import shader from '../generated/mipmap.ts';
import type { Gpu } from './gpu.ts';
import { allOf, Program } from './program.ts';

export type ImageFormat = 'rgba8unorm' | 'rgba8unorm-srgb';

/** Draws one image into another of a different size. It runs when textures are uploaded, outside the frame's passes. */
export class Resampler {
  /** Trilinear, and clamped to the edge. */
  readonly sampler: GPUSampler;
  readonly #gpu: Gpu;
  readonly #program: Program;
  readonly #pipelines: Record<ImageFormat, GPURenderPipeline>;

  private constructor(gpu: Gpu, program: Program, pipelines: Record<ImageFormat, GPURenderPipeline>) {
    this.#gpu = gpu;
    this.#program = program;
    this.#pipelines = pipelines;
    this.sampler = gpu.device.createSampler({
      label: 'resample',
      minFilter: 'linear',
      magFilter: 'linear',
      mipmapFilter: 'linear',
    });
  }

  static async create(gpu: Gpu): Promise<Resampler> {
    const program = new Program(gpu, shader);
    const pipeline = (format: ImageFormat) =>
      program.renderPipeline({
        label: `resample ${format}`,
        vertex: {},
        fragment: { targets: [{ format }] },
      });
    return new Resampler(
      gpu,
      program,
      await allOf({ rgba8unorm: pipeline('rgba8unorm'), 'rgba8unorm-srgb': pipeline('rgba8unorm-srgb') }),
    );
  }

  /** An sRGB texture is filtered as linear light, so it keeps its brightness into the distance. */
  buildMipmaps(texture: GPUTexture): void {
    const level = (baseMipLevel: number) => texture.createView({ baseMipLevel, mipLevelCount: 1 });
    const steps = Array.from({ length: texture.mipLevelCount - 1 }, (_, i) => ({
      source: level(i),
      target: level(i + 1),
    }));
    this.draw(texture.format as ImageFormat, steps);
  }

  draw(format: ImageFormat, steps: { source: GPUTextureView; target: GPUTextureView }[]): void {
    const { device } = this.#gpu;
    const encoder = device.createCommandEncoder({ label: 'resample' });
    for (const { source, target } of steps) {
      const pass = encoder.beginRenderPass({
        label: 'resample',
        colorAttachments: [{ view: target, loadOp: 'clear', storeOp: 'store' }],
      });
      pass.setPipeline(this.#pipelines[format]);
      pass.setBindGroup(
        0,
        this.#program.bindGroup(0, { source: { binding: source }, linearSampler: { binding: this.sampler } })
          .current,
      );
      pass.draw(3);
      pass.end();
    }
    device.queue.submit([encoder.finish()]);
  }
}
