// Draws surfaces in colour, within the picture's pass.
import type { Draw, DrawPlan } from '../frame/draw-plan.ts';
import type { Item } from '../frame/item.ts';
import type { Viewport } from '../frame/view.ts';
import {
  FEATURE_BEAMS,
  FEATURE_FOG,
  FEATURE_LIT,
  FEATURE_MASK,
  FEATURE_UV_TRANSFORMS,
} from '../generated/layouts.ts';
import shader from '../generated/shade.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, type Bindings, Program } from '../gpu/program.ts';
import { type Batch, type BatchRun, cullModeOf } from '../gpu/stores/draw-lists.ts';
import { materialFeatures } from '../gpu/stores/material-store.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { ShadePipelines, type Step, stateOf } from './shade-pipelines.ts';
import { isEmpty, setScissor, type TargetPlan } from './surfaces.ts';

/** All that an unlit surface takes from its frame. */
const UNLIT_FRAME_FEATURES = FEATURE_FOG | FEATURE_BEAMS | FEATURE_UV_TRANSFORMS;

/** A way to colour surfaces: lit, or a debug view. Its program's `lights` are bound at a dynamic offset. */
export interface Look {
  readonly program: Program;
  readonly group: BindGroup;
  pipeline(batch: Batch, step: Step): GPURenderPipeline;
}

const STEPS = { immediate: 'first', deferred: 'over', blended: 'blended' } as const;

export class ShadeDraws {
  readonly lit: Look;
  /** Whether to use cut-down shaders. */
  specialised = true;
  readonly #stores: Stores;
  readonly #pipelines: ShadePipelines;
  readonly #offset = new Uint32Array(1);

  private constructor(stores: Stores, inputs: Bindings, program: Program, pipelines: ShadePipelines) {
    this.#stores = stores;
    this.#pipelines = pipelines;
    this.lit = {
      program,
      group: program.bindGroup(0, inputs),
      pipeline: ({ item, draw, cullMode }, step) =>
        this.specialised
          ? this.#best(item, (draw as Draw).features, stateOf(step, item, cullMode))
          : pipelines.general(step),
    };
  }

  /** `inputs` are the stores' bindings and those of every earlier pass. */
  static async create(stores: Stores, inputs: Bindings): Promise<ShadeDraws> {
    const program = new Program(stores.gpu, shader, 'lights');
    return new ShadeDraws(stores, inputs, program, await ShadePipelines.create(stores, program));
  }

  /** Asks for the pipelines that fit a plan's draws. */
  compileFor({ immediate, deferred, lit, blended }: DrawPlan): void {
    const ask = (draws: readonly Draw[], step: Step): void => {
      for (const { items, first, end, features } of draws) {
        for (const item of items.slice(first, end))
          this.#best(item, features, stateOf(step, item, cullModeOf(item)));
      }
    };
    ask(immediate, 'first');
    ask(deferred, 'over');
    ask(lit.flat(), 'over');
    ask(blended, 'blended');
  }

  /** Asks for pipelines that can draw these items with any of the `possible` features, in any view. */
  compileStandIns(items: readonly Item[], possible: number): void {
    for (const item of items) {
      const ask = (features: number, step: Step): unknown =>
        this.#best(item, features, stateOf(step, item, cullModeOf(item)));
      ask(possible, item.alphaMode === 'blend' ? 'blended' : 'over');
      if (item.alphaMode === 'opaque') ask(possible & ~FEATURE_MASK, 'first');
    }
  }

  /** Resolves when every pipeline that has been asked for is ready. */
  settled(): Promise<void> {
    return this.#pipelines.settled();
  }

  encodeGroups(
    commands: Commands,
    pass: GPURenderPassEncoder,
    look: Look,
    { groups }: TargetPlan,
    which: keyof typeof STEPS,
  ): void {
    for (const group of groups) this.#encode(commands, pass, look, group[which], group.scissor, STEPS[which]);
  }

  encodeLit(
    commands: Commands,
    pass: GPURenderPassEncoder,
    look: Look,
    run: BatchRun,
    scissor: Viewport,
  ): void {
    this.#encode(commands, pass, look, run, scissor, 'over');
  }

  #encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    look: Look,
    run: BatchRun,
    scissor: Viewport,
    step: Step,
  ): void {
    if (run.first === run.end || isEmpty(scissor)) return;
    const { drawLists, materials, lights } = this.#stores;
    let currentPipeline: unknown;
    let currentTextures: unknown;
    let currentBlock = -1;
    drawLists.bind(pass);
    setScissor(pass, scissor);
    for (let i = run.first; i < run.end; i++) {
      const batch = drawLists.batches[i];
      const pipeline = look.pipeline(batch, step);
      const { textures } = materials.records[batch.item.slot];
      const { lightBlock } = batch.draw as Draw;
      if (pipeline !== currentPipeline) pass.setPipeline(pipeline);
      if (textures !== currentTextures) pass.setBindGroup(1, textures.group(look.program));
      if (lightBlock !== currentBlock) {
        this.#offset[0] = lights.byteOffsets[lightBlock];
        pass.setBindGroup(0, look.group.current, this.#offset, 0, 1);
      }
      currentPipeline = pipeline;
      currentTextures = textures;
      currentBlock = lightBlock;
      drawLists.draw(commands, batch);
    }
  }

  #best(item: Item, features: number, state: number): GPURenderPipeline {
    const own = materialFeatures(item.material);
    return this.#pipelines.best(
      own | (own & FEATURE_LIT ? features : features & UNLIT_FRAME_FEATURES),
      state,
    );
  }
}
