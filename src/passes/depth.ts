// Draws surfaces' depth alone, in any kind of pass.
import shader from '../generated/depth.ts';
import type { Commands } from '../gpu/commands.ts';
import { allOf, type BindGroup, Program } from '../gpu/program.ts';
import { CULL_MODES, POSITION_BUFFERS, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { type Attachments, byPassKind, type PassKind } from './attachments.ts';
import { setScissor, type TargetBatches } from './batches.ts';

/** By cull mode. */
type Pipelines = Record<'solid' | 'cutout', GPURenderPipeline[]>;

export class DepthDraws {
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #group: BindGroup;
  readonly #pipelines: Record<PassKind, Pipelines>;

  private constructor(stores: Stores, program: Program, pipelines: Record<PassKind, Pipelines>) {
    this.#stores = stores;
    this.#program = program;
    this.#group = program.bindGroup(0, stores.bindings);
    this.#pipelines = pipelines;
  }

  static async create(stores: Stores, kinds: readonly PassKind[]): Promise<DepthDraws> {
    const program = new Program(stores.gpu, shader);
    const pipelines = await byPassKind(stores.gpu, kinds, (attachments) =>
      allOf({
        solid: createPipelines(program, attachments, 'solid'),
        cutout: createPipelines(program, attachments, 'cutout'),
      }),
    );
    return new DepthDraws(stores, program, pipelines);
  }

  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    kind: PassKind,
    { groups }: TargetBatches,
    which: 'opaque' | 'deferred',
  ): void {
    const { drawLists, materials } = this.#stores;
    const { solid, cutout } = this.#pipelines[kind];
    let current: GPURenderPipeline | null = null;
    drawLists.bind(pass);
    pass.setBindGroup(0, this.#group.current);
    for (const group of groups) {
      setScissor(pass, group.scissor);
      for (let i = group[which].first; i < group[which].end; i++) {
        const batch = drawLists.batches[i];
        const isCutout = batch.item.alphaMode === 'mask';
        const pipeline = (isCutout ? cutout : solid)[batch.cullMode];
        // Solid draws read no texture, but the layout that they share wants some bound.
        if (isCutout || !current) pass.setBindGroup(1, materials.texturesOf(batch.item).group(this.#program));
        if (pipeline !== current) pass.setPipeline(pipeline);
        current = pipeline;
        drawLists.draw(commands, batch);
      }
    }
  }
}

function createPipelines(
  program: Program,
  { targets: [color, tags], depthFormat, samples }: Attachments,
  surface: 'solid' | 'cutout',
): Promise<GPURenderPipeline[]> {
  const isSolid = surface === 'solid';
  const fragment = {
    entryPoint: isSolid && tags ? 'taggedFragment' : `${surface}Fragment`,
    targets: tags ? [color, { format: tags.format }] : color ? [color] : [],
    constants: { SAMPLES: samples },
  };
  return Promise.all(
    CULL_MODES.map((cullMode) =>
      program.renderPipeline({
        label: `${surface} depth`,
        vertex: { entryPoint: `${surface}Vertex`, buffers: isSolid ? POSITION_BUFFERS : SURFACE_BUFFERS },
        fragment,
        primitive: { cullMode },
        depthStencil: { format: depthFormat, depthWriteEnabled: true, depthCompare: 'greater' },
        samples,
      }),
    ),
  );
}
