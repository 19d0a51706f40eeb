// Draws casters as a light sees them, into whatever tile the viewport is.

import type { Item } from '../../frame/item.ts';
import shader from '../../generated/maps/casters.ts';
import type { Commands } from '../../gpu/commands.ts';
import { allOf, type Bindable, type BindGroup, Program } from '../../gpu/program.ts';
import { type BatchRun, CULL_MODES, cullModeOf, POSITION_BUFFERS } from '../../gpu/stores/draw-lists.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { SURFACE_BUFFERS } from '../../gpu/stores/surface-buffers.ts';

export const DEPTH_FORMAT = 'depth32float';
export const TINT_FORMAT = 'rgba16float';

interface Pipelines extends Record<'cutout' | 'tint', GPURenderPipeline> {
  /** By cull mode. */
  solid: GPURenderPipeline[];
}

export class CasterDraws {
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #group: BindGroup;
  readonly #pipelines: Pipelines;

  private constructor(stores: Stores, program: Program, tiles: Bindable, pipelines: Pipelines) {
    this.#stores = stores;
    this.#program = program;
    this.#group = program.bindGroup(0, { ...stores.bindings, tiles });
    this.#pipelines = pipelines;
  }

  /** Of each of the `tiles`, it reads the matrix alone. */
  static async create(stores: Stores, tiles: Bindable): Promise<CasterDraws> {
    const program = new Program(stores.gpu, shader);
    return new CasterDraws(stores, program, tiles, await createPipelines(program));
  }

  /** `onlyFronts` says, for each caster, whether its back faces can be culled. */
  list(run: BatchRun, tile: number, casters: readonly Item[], onlyFronts: readonly boolean[]): void {
    const { drawLists } = this.#stores;
    drawLists.open(run);
    for (let i = 0; i < casters.length; i++)
      drawLists.add(run, casters[i], tile, cullModeOf(casters[i], !onlyFronts[i]));
  }

  bind(pass: GPURenderPassEncoder): void {
    this.#stores.drawLists.bind(pass);
    pass.setBindGroup(0, this.#group.current);
  }

  encode(commands: Commands, pass: GPURenderPassEncoder, { first, end }: BatchRun, isTint = false): void {
    const { drawLists, materials } = this.#stores;
    const { solid, cutout, tint } = this.#pipelines;
    let current: GPURenderPipeline | null = null;
    for (let i = first; i < end; i++) {
      const batch = drawLists.batches[i];
      const textured = isTint ? tint : batch.item.alphaMode === 'mask' ? cutout : null;
      const pipeline = textured ?? solid[batch.cullMode];
      if (textured || !current) pass.setBindGroup(1, materials.texturesOf(batch.item).group(this.#program));
      if (pipeline !== current) pass.setPipeline(pipeline);
      current = pipeline;
      drawLists.draw(commands, batch);
    }
  }
}

function createPipelines(program: Program): Promise<Pipelines> {
  const nearest: GPUDepthStencilState = {
    format: DEPTH_FORMAT,
    depthWriteEnabled: true,
    depthCompare: 'greater',
  };
  const textured = { entryPoint: 'texturedVertex', buffers: SURFACE_BUFFERS };
  const blend: GPUBlendState = {
    color: { srcFactor: 'dst', dstFactor: 'zero' },
    alpha: { operation: 'max', srcFactor: 'one', dstFactor: 'one' },
  };
  return allOf({
    solid: Promise.all(
      CULL_MODES.map((cullMode) =>
        program.renderPipeline({
          label: 'solid casters',
          vertex: { entryPoint: 'solidVertex', buffers: POSITION_BUFFERS },
          primitive: { cullMode },
          depthStencil: nearest,
        }),
      ),
    ),
    cutout: program.renderPipeline({
      label: 'cut-out casters',
      vertex: textured,
      fragment: { entryPoint: 'cutoutFragment', targets: [] },
      depthStencil: nearest,
    }),
    tint: program.renderPipeline({
      label: 'translucent casters',
      vertex: textured,
      fragment: { entryPoint: 'tintFragment', targets: [{ format: TINT_FORMAT, blend }] },
    }),
  });
}
