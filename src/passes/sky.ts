// Draws the fog and the backdrop where no surface is, within the picture's pass. Without them its clear colour does.
import shader from '../generated/sky.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Followed, Linked } from '../gpu/linker.ts';
import { setScissor, type TargetBatches } from './batches.ts';
import type { PassContext } from './technique.ts';

type Sky = Linked & { pipeline: GPURenderPipeline };

export class SkyDraws {
  readonly #sky: Followed<Sky>;

  private constructor(sky: Followed<Sky>) {
    this.#sky = sky;
  }

  static async create({ stores: { gpu }, linker }: PassContext): Promise<SkyDraws> {
    const compile = async (linked: Linked): Promise<Sky> => ({
      ...linked,
      pipeline: await linked.program.renderPipeline({
        label: 'sky',
        vertex: {},
        fragment: { targets: [{ format: gpu.colorFormat }] },
        depthStencil: { format: gpu.depthFormat, depthWriteEnabled: false, depthCompare: 'greater-equal' },
        samples: gpu.samples,
      }),
    });
    return new SkyDraws(await linker.follow(shader, compile));
  }

  encode(commands: Commands, pass: GPURenderPassEncoder, { target, firstView }: TargetBatches): void {
    const { pipeline, group } = this.#sky.current;
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group.current);
    for (let i = 0; i < target.views.length; i++) {
      setScissor(pass, target.views[i].viewport);
      commands.draw(3, 1, 0, firstView + i);
    }
  }
}
