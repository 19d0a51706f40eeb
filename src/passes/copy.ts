import source from '../generated/copy.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf, type BindGroup, Program } from '../gpu/program.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { LayerRegion } from './target.ts';

type Pipelines = Record<'plain' | 'srgb', GPURenderPipeline>;

/** For a layer that cannot be drawn to directly: holds the picture, and copies it there. */
export class CopyPass {
  readonly picture: GpuTexture;
  readonly #pipelines: Pipelines;
  readonly #group: BindGroup;

  static async create(gpu: Gpu): Promise<CopyPass> {
    const program = new Program(gpu, source);
    const pipeline = (format: string, DECODE: number): Promise<GPURenderPipeline> =>
      program.renderPipeline({
        label: 'copy',
        vertex: {},
        fragment: { targets: [{ format: format as GPUTextureFormat }], constants: { DECODE } },
      });
    const pipelines = { plain: pipeline(gpu.colorFormat, 0), srgb: pipeline(`${gpu.colorFormat}-srgb`, 1) };
    return new CopyPass(gpu, program, await allOf(pipelines));
  }

  private constructor(gpu: Gpu, program: Program, pipelines: Pipelines) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.picture = new GpuTexture(gpu, { label: 'picture', format: gpu.colorFormat, usage });
    this.#pipelines = pipelines;
    const sampler = gpu.device.createSampler({ label: 'picture', minFilter: 'linear', magFilter: 'linear' });
    this.#group = program.bindGroup(0, { picture: this.picture, pictureSampler: { binding: sampler } });
  }

  encode(commands: Commands, { view, viewport, keep, pixels }: LayerRegion, srgb: boolean): void {
    const pass = commands.renderPass(
      { label: 'copy', colorAttachments: [{ view, loadOp: keep ? 'load' : 'clear', storeOp: 'store' }] },
      this.picture.bytes + (keep ? pixels * 4 : 0),
      pixels * 4,
    );
    // No scissor: on a foveated layer one has been known to break the image.
    pass.setViewport(viewport.x, viewport.y, viewport.width, viewport.height, 0, 1);
    pass.setPipeline(srgb ? this.#pipelines.srgb : this.#pipelines.plain);
    pass.setBindGroup(0, this.#group.current);
    commands.draw(3);
    pass.end();
  }

  destroy(): void {
    this.picture.destroy();
  }
}
