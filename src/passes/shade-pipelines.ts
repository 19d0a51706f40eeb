// For each step of the picture, one general pipeline can draw any surface in any frame, and is ready before the
// first one. Pipelines cut down to a draw's features compile in the background, and take over as they arrive.
// Lights mix in many ways as a player walks, so a mix that a cut-down pipeline can stand in for must last to earn its own.

import type { Item } from '../frame/item.ts';
import { EVERY_FEATURE } from '../generated/layouts.ts';
import shader from '../generated/shade.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Followed, Linked } from '../gpu/linker.ts';
import type { RenderPipelineSpec } from '../gpu/program.ts';
import { CULL_MODES } from '../gpu/stores/draw-lists.ts';
import { SURFACE_BUFFERS } from '../gpu/stores/surface-buffers.ts';
import type { PassContext } from './technique.ts';
import { TOP_BIT } from './volumes/stencil.ts';

/** A surface is the 'first' to write its depth, is drawn 'over' its own depth, or is 'blended'. */
const STEPS = ['first', 'over', 'blended'] as const;
export type Step = (typeof STEPS)[number];

/** Shades where the stencil is at most the reference, and marks those samples so that no later draw does. */
const ONCE: GPUStencilFaceState = { compare: 'greater-equal', passOp: 'invert' };

// No test is 'equal', which would rely on `@invariant` and would skip a tile GPU's coarse depth test.
const DEPTH_STENCIL: Record<Step, Omit<GPUDepthStencilState, 'format'>> = {
  first: { depthWriteEnabled: true, depthCompare: 'greater' },
  over: {
    depthWriteEnabled: false,
    depthCompare: 'greater-equal',
    stencilFront: ONCE,
    stencilBack: ONCE,
    stencilWriteMask: TOP_BIT,
  },
  blended: { depthWriteEnabled: false, depthCompare: 'greater-equal' },
};

/** Premultiplied, so that one state serves for covering, for adding and for glass. See lib/blend.wgsl. */
const OVER: GPUBlendState = {
  color: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
};

/** A pipeline's fixed state is a number: its cull mode, this bit, and above them its step. */
const CULL_BITS = 3;
const CUTOUT = 4;
const STEP_SHIFT = 3;

export function stateOf(step: Step, { alphaMode }: Item, cullMode: number): number {
  return cullMode | (alphaMode === 'mask' ? CUTOUT : 0) | (STEPS.indexOf(step) << STEP_SHIFT);
}

/** The state that every pipeline which colours surfaces shares. */
export function surfacePipeline(
  gpu: Gpu,
  entryPoint: string,
  constants: Record<string, number>,
  step: Step,
): RenderPipelineSpec {
  const targets = [{ format: gpu.colorFormat, blend: step === 'blended' ? OVER : undefined }];
  return {
    label: entryPoint,
    vertex: { entryPoint: 'surfaceVertex', buffers: SURFACE_BUFFERS, constants },
    fragment: { entryPoint, constants, targets },
    depthStencil: { format: gpu.depthFormat, ...DEPTH_STENCIL[step] },
    samples: gpu.samples,
  };
}

/** A pipeline, with the program that it is bound by. Its `lights` are at a dynamic offset. */
export interface Shading extends Linked {
  readonly pipeline: GPURenderPipeline;
}

/** Longer than a cross-fade at 120 Hz. */
const PATIENCE_FRAMES = 45;

interface Variant {
  readonly features: number;
  readonly techniques: number;
  /** Null while it compiles, or if it failed to: a stand-in then goes on serving. */
  shading: Shading | null;
  isRequested: boolean;
  /** The frames that have wanted it, and the last of them. */
  wantedFrames: number;
  wantedFrame: number;
}

export class ShadePipelines {
  readonly #context: PassContext;
  /** By step. */
  readonly #general: Followed<Shading[]>;
  /** By state, leanest first. */
  readonly #variants = Array.from({ length: STEPS.length << STEP_SHIFT }, (): Variant[] => []);
  /** By the techniques that are linked in. */
  readonly #programs = new Map<number, Linked>();
  #compiling: Promise<unknown> = Promise.resolve();
  #frame = 0;

  private constructor(context: PassContext, general: Followed<Shading[]>) {
    this.#context = context;
    this.#general = general;
  }

  static async create(context: PassContext): Promise<ShadePipelines> {
    // The first two differ in their depth and stencil state alone, so a browser compiles their shaders once.
    const states = STEPS.map(
      (step, i) => CULL_MODES.indexOf('none') | (step === 'blended' ? 0 : CUTOUT) | (i << STEP_SHIFT),
    );
    const compileAll = (linked: Linked): Promise<Shading[]> =>
      Promise.all(states.map((state) => compile(context.stores.gpu, linked, EVERY_FEATURE, state)));
    return new ShadePipelines(context, await context.linker.follow(shader, compileAll, 'lights'));
  }

  general(step: Step): Shading {
    return this.#general.current[STEPS.indexOf(step)];
  }

  beginFrame(): void {
    this.#frame++;
  }

  /** The leanest that is ready. It never waits. */
  best(features: number, techniques: number, state: number): Shading {
    const variants = this.#variants[state];
    let wanted: Variant | undefined;
    let ready: Shading | null = null;
    for (let i = 0; i < variants.length && !ready; i++) {
      const variant = variants[i];
      if (variant.features === features && variant.techniques === techniques) wanted = variant;
      if ((variant.features & features) === features && (variant.techniques & techniques) === techniques)
        ready = variant.shading;
    }
    wanted ??= this.#add(features, techniques, state);
    if (!wanted.isRequested && wanted.wantedFrame !== this.#frame) {
      wanted.wantedFrame = this.#frame;
      if (!ready || ++wanted.wantedFrames > PATIENCE_FRAMES) this.#request(wanted, state);
    }
    return ready ?? this.#general.current[state >> STEP_SHIFT];
  }

  /** Compiles all that `best` has been asked for since the last frame began, and resolves when that is ready. */
  async settled(): Promise<void> {
    for (const [state, variants] of this.#variants.entries())
      for (const each of variants)
        if (!each.isRequested && each.wantedFrame === this.#frame) this.#request(each, state);
    await this.#compiling;
  }

  #add(features: number, techniques: number, state: number): Variant {
    const variant = {
      features,
      techniques,
      shading: null,
      isRequested: false,
      wantedFrames: 0,
      wantedFrame: -1,
    };
    this.#variants[state].push(variant);
    // The dearer features have the higher bits, and a superset always sorts after its subset.
    this.#variants[state].sort((a, b) => a.techniques - b.techniques || a.features - b.features);
    return variant;
  }

  #request(variant: Variant, state: number): void {
    const { stores, linker } = this.#context;
    const { features, techniques } = variant;
    variant.isRequested = true;
    const linked = this.#programs.get(techniques) ?? linker.link(shader, techniques, 'lights');
    this.#programs.set(techniques, linked);
    const compiled = compile(stores.gpu, linked, features, state).then(
      (shading) => {
        variant.shading = shading;
      },
      (cause) => stores.fail('A cut-down shader did not compile', cause, 'A slower one draws in its place.'),
    );
    this.#compiling = Promise.all([this.#compiling, compiled]);
  }
}

async function compile(gpu: Gpu, linked: Linked, features: number, state: number): Promise<Shading> {
  const step = STEPS[state >> STEP_SHIFT];
  const constants = {
    FEATURES: features,
    SAMPLES: gpu.samples,
    BLENDED: Number(step === 'blended'),
    OFFSETS: Number(step === 'blended' || (state & CUTOUT) !== 0),
  };
  const pipeline = await linked.program.renderPipeline({
    ...surfacePipeline(gpu, state & CUTOUT ? 'cutoutFragment' : 'shadeFragment', constants, step),
    label: `shade ${step}, ${features === EVERY_FEATURE ? 'general' : `features 0x${features.toString(16)}`}`,
    primitive: { cullMode: CULL_MODES[state & CULL_BITS] },
  });
  return { ...linked, pipeline };
}
