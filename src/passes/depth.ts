// Draws surfaces' depth alone, in any kind of pass.
import type { Item } from '../frame/item.ts';
import shader from '../generated/depth.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, Program, type RenderPipelineSpec } from '../gpu/program.ts';
import { CULL_MODES, POSITION_BUFFERS } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { byPassKind, type PassKind } from './attachments.ts';
import { setScissor, type TargetBatches } from './batches.ts';

/** How the depth of one sort of surface is drawn. */
export interface DepthShader {
  readonly group: BindGroup;
  /** By cull mode. */
  readonly pipelines: Record<PassKind, GPURenderPipeline[]>;
  texturesOf?(item: Item): GPUBindGroup;
}

export class DepthDraws {
  readonly kinds: readonly PassKind[];
  /** Null until `addMaterials`. No cut-out may be drawn before that. */
  cutout: DepthShader | null = null;
  readonly #solid: DepthShader;
  readonly #stores: Stores;

  private constructor(stores: Stores, kinds: readonly PassKind[], solid: DepthShader) {
    this.kinds = kinds;
    this.#stores = stores;
    this.#solid = solid;
  }

  static async create(stores: Stores, kinds: readonly PassKind[]): Promise<DepthDraws> {
    const program = new Program(stores.gpu, shader);
    const pipelines = await createDepthPipelines(stores, kinds, program, 'solid', {
      buffers: POSITION_BUFFERS,
    });
    return new DepthDraws(stores, kinds, { group: program.bindGroup(0, stores.bindings), pipelines });
  }

  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    kind: PassKind,
    { groups }: TargetBatches,
    which: 'opaque' | 'deferred',
  ): void {
    const { drawLists } = this.#stores;
    let currentShader: DepthShader | null = null;
    let currentPipeline: GPURenderPipeline | null = null;
    drawLists.bind(pass);
    for (const group of groups) {
      setScissor(pass, group.scissor);
      for (let i = group[which].first; i < group[which].end; i++) {
        const batch = drawLists.batches[i];
        const shader = (batch.item.alphaMode === 'mask' && this.cutout) || this.#solid;
        const pipeline = shader.pipelines[kind][batch.cullMode];
        if (shader !== currentShader) pass.setBindGroup(0, shader.group.current);
        if (shader.texturesOf) pass.setBindGroup(1, shader.texturesOf(batch.item));
        if (pipeline !== currentPipeline) pass.setPipeline(pipeline);
        currentShader = shader;
        currentPipeline = pipeline;
        drawLists.draw(commands, batch);
      }
    }
  }
}

export function createDepthPipelines(
  { gpu }: Stores,
  kinds: readonly PassKind[],
  program: Program,
  surface: 'solid' | 'cutout',
  vertex: RenderPipelineSpec['vertex'],
): Promise<DepthShader['pipelines']> {
  return byPassKind(gpu, kinds, ({ targets: [color, tags], depthFormat, samples }) => {
    const fragment = {
      entryPoint: surface === 'solid' && tags ? 'taggedFragment' : `${surface}Fragment`,
      targets: tags ? [color, { format: tags.format }] : color ? [color] : [],
      constants: { SAMPLES: samples },
    };
    return Promise.all(
      CULL_MODES.map((cullMode) =>
        program.renderPipeline({
          label: `${surface} depth`,
          vertex,
          fragment,
          primitive: { cullMode },
          depthStencil: { format: depthFormat, depthWriteEnabled: true, depthCompare: 'greater' },
          samples,
        }),
      ),
    );
  });
}
