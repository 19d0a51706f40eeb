import type { Underlay } from '../../frame/item.ts';
import shader from '../../generated/overlays/underlay.ts';
import type { Commands } from '../../gpu/commands.ts';
import { allOf, type BindGroup, Program } from '../../gpu/program.ts';
import { type Batch, CULL_MODES } from '../../gpu/stores/draw-lists.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { SURFACE_BUFFERS } from '../../gpu/stores/surface-buffers.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { OverlayPlanner as Planner } from '../../frame/overlays/planner.ts';
export { part as wgsl } from '../../generated/overlays/lines.ts';

/** By cull mode. */
type Pipelines = Record<NonNullable<Underlay>, GPURenderPipeline[]>;

const MULTIPLY: GPUBlendState = {
  color: { srcFactor: 'zero', dstFactor: 'src' },
  alpha: { srcFactor: 'zero', dstFactor: 'one' },
};

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  const { gpu } = stores;
  const program = new Program(gpu, shader);
  const compile = (underlay: Underlay, target: Partial<GPUColorTargetState>): Promise<GPURenderPipeline[]> =>
    Promise.all(
      CULL_MODES.map((cullMode) =>
        program.renderPipeline({
          label: `${underlay} underlay`,
          vertex: { buffers: SURFACE_BUFFERS },
          fragment: { entryPoint: `${underlay}Fragment`, targets: [{ format: gpu.colorFormat, ...target }] },
          primitive: { cullMode },
          depthStencil: {
            format: gpu.depthFormat,
            depthWriteEnabled: underlay === 'depth',
            depthCompare: 'greater-equal',
          },
          samples: gpu.samples,
        }),
      ),
    );
  const pipelines = await allOf({
    depth: compile('depth', { writeMask: 0 }),
    tint: compile('tint', { blend: MULTIPLY }),
  });
  return new UnderlayDraws(stores, program, pipelines);
}

/** Draws the underlays of blended items, within the picture's pass. */
class UnderlayDraws implements TechniquePass {
  readonly bindings = {};
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #group: BindGroup;
  readonly #pipelines: Pipelines;

  constructor(stores: Stores, program: Program, pipelines: Pipelines) {
    this.#stores = stores;
    this.#program = program;
    this.#group = program.bindGroup(0, stores.bindings);
    this.#pipelines = pipelines;
  }

  /** An underlay shares its item's batch, so it has nothing of its own to fill. */
  prepare(): void {}

  encodeUnderlay(commands: Commands, pass: GPURenderPassEncoder, batch: Batch): void {
    const { item, cullMode } = batch;
    const { materials, drawLists } = this.#stores;
    pass.setPipeline(this.#pipelines[item.underlay as keyof Pipelines][cullMode]);
    pass.setBindGroup(0, this.#group.current);
    pass.setBindGroup(1, materials.texturesOf(item).group(this.#program));
    drawLists.draw(commands, batch);
  }
}
