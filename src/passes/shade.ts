// Draws surfaces in colour, within the picture's pass.

import type { Draw, DrawPlan } from '../frame/draw.ts';
import type { Item } from '../frame/item.ts';
import type { Viewport } from '../frame/view.ts';
import {
  FEATURE_BEAMS,
  FEATURE_FOG,
  FEATURE_LIT,
  FEATURE_MASK,
  FEATURE_UV_TRANSFORMS,
} from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import { type Batch, type BatchRun, cullModeOf } from '../gpu/stores/draw-lists.ts';
import type { ShadingStore } from '../gpu/stores/shading-store.ts';
import type { Backend } from './backend.ts';
import { isEmpty, setScissor, type TargetBatches } from './batches.ts';
import { ShadePipelines, type Shading, type Step, stateOf } from './shade-pipelines.ts';

declare module './technique.ts' {
  interface TechniquePass {
    /** Draws the `underlay` of a batch's item. It may change the pipeline and the bind groups. */
    encodeUnderlay?(commands: Commands, pass: GPURenderPassEncoder, batch: Batch): void;
  }
}

/** All that an unlit surface takes from its frame. */
const UNLIT_FRAME_FEATURES = FEATURE_FOG | FEATURE_BEAMS | FEATURE_UV_TRANSFORMS;

/** A way to colour surfaces: lit, or a debug view. */
export type Look = (batch: Batch, step: Step) => Shading;

const STEPS = { immediate: 'first', deferred: 'over', blended: 'blended' } as const;

export class ShadeDraws {
  readonly #context: Backend;
  readonly #store: ShadingStore;
  readonly #pipelines: ShadePipelines;
  readonly #offset = new Uint32Array(1);
  #specialised = true;

  private constructor(context: Backend, store: ShadingStore, pipelines: ShadePipelines) {
    this.#store = store;
    this.#context = context;
    this.#pipelines = pipelines;
  }

  static async create(context: Backend, store: ShadingStore): Promise<ShadeDraws> {
    return new ShadeDraws(context, store, await ShadePipelines.create(context));
  }

  readonly lit: Look = ({ item, draw, cullMode }, step) =>
    this.#specialised
      ? this.#best(item, draw as Draw, stateOf(step, item, cullMode))
      : this.#pipelines.general(step);

  /** `specialised` says whether to use cut-down shaders. */
  beginFrame(specialised: boolean): void {
    this.#specialised = specialised;
    this.#pipelines.beginFrame();
  }

  /** Asks for the pipelines that fit a plan's draws. */
  compileFor({ immediate, deferred, lit, blended }: DrawPlan): void {
    const ask = (draws: readonly Draw[], step: Step): void => {
      for (const draw of draws) {
        for (const item of draw.items.slice(draw.first, draw.end))
          this.#best(item, draw, stateOf(step, item, cullModeOf(item)));
      }
    };
    ask(immediate, 'first');
    ask(deferred, 'over');
    ask(lit.flat(), 'over');
    ask(blended, 'blended');
  }

  /** Asks for pipelines that can draw these items with any of the `possible` features, in any view. */
  compileStandIns(items: readonly Item[], possible: number): void {
    const { linker, stores } = this.#context;
    if (!stores.gpu.software.compilesStandIns) return;
    // One for each state serves all the lit materials.
    const featuresByState = new Map<number, number>();
    const ask = (item: Item, features: number, step: Step): void => {
      const [own, state] = [item.materialState.features, stateOf(step, item, cullModeOf(item))];
      if (own & FEATURE_LIT) featuresByState.set(state, (featuresByState.get(state) ?? 0) | own | features);
      else this.#best(item, { features, techniques: linker.all }, state);
    };
    for (const item of items.filter(({ isProxy, mesh }) => !isProxy && !mesh.shadowOnly)) {
      ask(item, possible, item.alphaMode === 'blend' ? 'blended' : 'over');
      if (item.alphaMode === 'opaque') ask(item, possible & ~FEATURE_MASK, 'first');
    }
    for (const [state, features] of featuresByState) this.#pipelines.best(features, linker.all, state);
  }

  /** Resolves when every pipeline that has been asked for is ready. */
  settled(): Promise<void> {
    return this.#pipelines.settled();
  }

  encodeGroups(
    commands: Commands,
    pass: GPURenderPassEncoder,
    look: Look,
    { groups }: TargetBatches,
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
    const { drawLists, materials } = this.#context.stores;
    let current: Shading | undefined;
    let currentTextures: unknown;
    let currentBlock = -1;
    drawLists.bind(pass);
    setScissor(pass, scissor);
    for (let i = run.first; i < run.end; i++) {
      const batch = drawLists.batches[i];
      if (batch.item.underlay) {
        for (const technique of this.#context.techniques) technique.encodeUnderlay?.(commands, pass, batch);
        current = undefined;
      }
      const shading = look(batch, step);
      const textures = materials.texturesOf(batch.item);
      const { lightBlock } = batch.draw as Draw;
      const isRelinked = shading.program !== current?.program;
      if (shading !== current) pass.setPipeline(shading.pipeline);
      if (isRelinked || textures !== currentTextures) pass.setBindGroup(1, textures.group(shading.program));
      if (isRelinked || lightBlock !== currentBlock) {
        this.#offset[0] = this.#store.byteOffsets[lightBlock];
        pass.setBindGroup(0, shading.group.current, this.#offset, 0, 1);
      }
      current = shading;
      currentTextures = textures;
      currentBlock = lightBlock;
      drawLists.draw(commands, batch);
    }
  }

  #best(item: Item, { features, techniques }: Pick<Draw, 'features' | 'techniques'>, state: number): Shading {
    const own = item.materialState.features;
    if (own & FEATURE_LIT) return this.#pipelines.best(own | features, techniques | item.techniques, state);
    return this.#pipelines.best(
      own | (features & UNLIT_FRAME_FEATURES),
      (features & FEATURE_BEAMS ? techniques : 0) | item.techniques,
      state,
    );
  }
}
