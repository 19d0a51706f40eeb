// Draws the opaque surfaces' depth, at the start of the mask pass.
import shader from '../generated/depth.ts';
import type { Commands } from '../gpu/commands.ts';
import { allOf, type BindGroup, Program } from '../gpu/program.ts';
import { CULL_MODES, POSITION_BUFFERS, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { setScissor, type TargetPlan } from './surfaces.ts';

/** By cull mode. Those for `unpaired` views are solid ones without clip distances. */
type Pipelines = Record<'solid' | 'unpaired' | 'cutout', GPURenderPipeline[]>;

export class DepthDraws {
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #group: BindGroup;
  /** By the format of the mask that shares the pass. */
  readonly #pipelines: Pipelines[];

  private constructor(stores: Stores, program: Program, pipelines: Pipelines[]) {
    this.#stores = stores;
    this.#program = program;
    this.#group = program.bindGroup(0, stores.bindings);
    this.#pipelines = pipelines;
  }

  static async create(stores: Stores, maskFormats: readonly GPUTextureFormat[]): Promise<DepthDraws> {
    const { gpu } = stores;
    const program = new Program(gpu, shader);
    const pipelines = (kind: 'solid' | 'cutout', format: GPUTextureFormat, clipped = true) =>
      Promise.all(
        CULL_MODES.map((cullMode) =>
          program.renderPipeline({
            label: `${kind} depth`,
            vertex: {
              entryPoint: `${kind}Vertex`,
              buffers: kind === 'solid' ? POSITION_BUFFERS : SURFACE_BUFFERS,
            },
            fragment: {
              entryPoint: `${kind}Fragment`,
              targets: [{ format, writeMask: 0 }],
              constants: { SAMPLES: gpu.samples },
            },
            primitive: { cullMode },
            depthStencil: { format: gpu.depthFormat, depthWriteEnabled: true, depthCompare: 'greater' },
            samples: gpu.samples,
            clipped,
          }),
        ),
      );
    const byFormat = maskFormats.map((format) => {
      const solid = pipelines('solid', format);
      const unpaired = pipelines('solid', format, false);
      return allOf({ solid, unpaired, cutout: pipelines('cutout', format) });
    });
    return new DepthDraws(stores, program, await Promise.all(byFormat));
  }

  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    { groups, paired }: TargetPlan,
    maskFormat: number,
  ): void {
    const { drawLists, materials } = this.#stores;
    const { solid, unpaired, cutout } = this.#pipelines[maskFormat];
    let current: GPURenderPipeline | null = null;
    drawLists.bind(pass);
    pass.setBindGroup(0, this.#group.current);
    for (const { scissor, opaque } of groups) {
      setScissor(pass, scissor);
      for (let i = opaque.first; i < opaque.end; i++) {
        const batch = drawLists.batches[i];
        const isCutout = batch.item.alphaMode === 'mask';
        const pipeline = (isCutout ? cutout : paired ? solid : unpaired)[batch.cullMode];
        // Solid draws read no texture, but the layout that they share wants some bound.
        if (isCutout || !current)
          pass.setBindGroup(1, materials.records[batch.item.slot].textures.group(this.#program));
        if (pipeline !== current) pass.setPipeline(pipeline);
        current = pipeline;
        drawLists.draw(commands, batch);
      }
    }
  }
}
