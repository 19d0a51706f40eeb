// For each step of the picture, one general pipeline can draw any surface in any frame, and is ready before the
// first one. Pipelines cut down to a draw's features compile in the background, and take over as they arrive.
import type { Item } from '../frame/item.ts';
import { EVERY_FEATURE } from '../generated/layouts.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Program, RenderPipelineSpec } from '../gpu/program.ts';
import { CULL_MODES, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { TOP_BIT } from './stencil.ts';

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

const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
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

export class ShadePipelines {
  readonly #stores: Stores;
  readonly #program: Program;
  /** By step. */
  #general: GPURenderPipeline[] = [];
  /** By state, then by features. Null while it compiles, or if it failed to: a stand-in then goes on serving. */
  readonly #variants = Array.from(
    { length: STEPS.length << STEP_SHIFT },
    () => new Map<number, GPURenderPipeline | null>(),
  );
  #compiling: Promise<unknown> = Promise.resolve();

  private constructor(stores: Stores, program: Program) {
    this.#stores = stores;
    this.#program = program;
  }

  static async create(stores: Stores, program: Program): Promise<ShadePipelines> {
    const pipelines = new ShadePipelines(stores, program);
    const state = CULL_MODES.indexOf('none');
    pipelines.#general = await Promise.all(
      STEPS.map((step, i) =>
        pipelines.#compile(EVERY_FEATURE, state | (step === 'over' ? CUTOUT : 0) | (i << STEP_SHIFT)),
      ),
    );
    return pipelines;
  }

  general(step: Step): GPURenderPipeline {
    return this.#general[STEPS.indexOf(step)];
  }

  /** The leanest pipeline that is ready. It never waits. */
  best(features: number, state: number): GPURenderPipeline {
    return this.#variants[state].get(features) ?? this.#standIn(features, state);
  }

  /** Resolves when everything that `best` has asked for is ready. */
  async settled(): Promise<void> {
    await this.#compiling;
  }

  #standIn(features: number, state: number): GPURenderPipeline {
    const variants = this.#variants[state];
    if (!variants.has(features)) {
      variants.set(features, null);
      const compiled = this.#compile(features, state).then(
        (pipeline) => variants.set(features, pipeline),
        (cause) =>
          this.#stores.fail('A cut-down shader did not compile', cause, 'A slower one draws in its place.'),
      );
      this.#compiling = Promise.all([this.#compiling, compiled]);
    }
    return leanestWith(features, variants) ?? this.#general[state >> STEP_SHIFT];
  }

  #compile(features: number, state: number): Promise<GPURenderPipeline> {
    const { gpu } = this.#stores;
    const step = STEPS[state >> STEP_SHIFT];
    const constants = { FEATURES: features, SAMPLES: gpu.samples, BLENDED: Number(step === 'blended') };
    return this.#program.renderPipeline({
      ...surfacePipeline(gpu, state & CUTOUT ? 'cutoutFragment' : 'shadeFragment', constants, step),
      label: `shade ${step}, ${features === EVERY_FEATURE ? 'general' : `features 0x${features.toString(16)}`}`,
      primitive: { cullMode: CULL_MODES[state & CULL_BITS] },
    });
  }
}

/** The dearer features have the higher bits. */
function leanestWith(
  features: number,
  variants: Map<number, GPURenderPipeline | null>,
): GPURenderPipeline | null {
  let leanest = EVERY_FEATURE;
  for (const [other, pipeline] of variants)
    if (pipeline && (other & features) === features) leanest = Math.min(leanest, other);
  return variants.get(leanest) ?? null;
}
