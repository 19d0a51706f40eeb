// Draws the fog where no surface is, within the picture's pass. In clear air the pass's clear colour does.
import shader from '../generated/sky.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type BindGroup, type Bindings, Program } from '../gpu/program.ts';
import { setScissor, type TargetPlan } from './surfaces.ts';

export class SkyDraws {
  readonly #pipeline: GPURenderPipeline;
  readonly #group: BindGroup;

  private constructor(pipeline: GPURenderPipeline, group: BindGroup) {
    this.#pipeline = pipeline;
    this.#group = group;
  }

  static async create(gpu: Gpu, inputs: Bindings): Promise<SkyDraws> {
    const program = new Program(gpu, shader);
    const pipeline = await program.renderPipeline({
      label: 'sky',
      vertex: {},
      fragment: { targets: [{ format: gpu.colorFormat }] },
      depthStencil: { format: gpu.depthFormat, depthWriteEnabled: false, depthCompare: 'greater-equal' },
      samples: gpu.samples,
    });
    return new SkyDraws(pipeline, program.bindGroup(0, inputs));
  }

  encode(commands: Commands, pass: GPURenderPassEncoder, { target, firstView }: TargetPlan): void {
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, this.#group.current);
    for (let i = 0; i < target.views.length; i++) {
      setScissor(pass, target.views[i].viewport);
      commands.draw(3, 1, 0, firstView + i);
    }
  }
}
