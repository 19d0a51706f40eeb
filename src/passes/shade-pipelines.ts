// One general pipeline can draw any surface in any frame, and is ready before the first one. Pipelines cut
// down to a material's and a frame's features compile in the background, and take over as they arrive.
import { EVERY_FEATURE } from '../generated/layouts.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Program, RenderPipelineSpec } from '../gpu/program.ts';
import { CULL_MODES, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';

const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
};

/** A pipeline's fixed state is a number: its cull mode, and these. */
const BLENDED = 4;
const CLIPPED = 8;
const STATES = 16;

/** The state that every pipeline which draws surfaces over their own depth shares. */
export function surfacePipeline(
  gpu: Gpu,
  entryPoint: string,
  constants: Record<string, number>,
  blended: boolean,
): RenderPipelineSpec {
  return {
    label: entryPoint,
    vertex: { entryPoint: 'surfaceVertex', buffers: SURFACE_BUFFERS, constants },
    fragment: {
      entryPoint,
      constants,
      targets: [{ format: gpu.colorFormat, blend: blended ? OVER : undefined }],
    },
    depthStencil: {
      format: gpu.depthFormat,
      depthWriteEnabled: false,
      depthCompare: blended ? 'greater-equal' : 'equal',
    },
    samples: gpu.samples,
  };
}

export class ShadePipelines {
  readonly #gpu: Gpu;
  readonly #program: Program;
  /** Opaque, then blended. */
  #general: GPURenderPipeline[] = [];
  /** By state, then by features. Null while it compiles, or if it failed to: a stand-in then goes on serving. */
  readonly #variants = Array.from({ length: STATES }, () => new Map<number, GPURenderPipeline | null>());
  #compiling: Promise<unknown> = Promise.resolve();

  private constructor(gpu: Gpu, program: Program) {
    this.#gpu = gpu;
    this.#program = program;
  }

  static async create(gpu: Gpu, program: Program): Promise<ShadePipelines> {
    const pipelines = new ShadePipelines(gpu, program);
    const state = CULL_MODES.indexOf('none') | CLIPPED;
    pipelines.#general = await Promise.all(
      [state, state | BLENDED].map((each) => pipelines.#compile(EVERY_FEATURE, each)),
    );
    return pipelines;
  }

  general(blended: boolean): GPURenderPipeline {
    return this.#general[Number(blended)];
  }

  /** The leanest pipeline that is ready. It never waits. */
  best(features: number, cullMode: number, blended: boolean, clipped: boolean): GPURenderPipeline {
    const state = cullMode | (blended ? BLENDED : 0) | (clipped ? CLIPPED : 0);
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
        console.warn,
      );
      this.#compiling = Promise.all([this.#compiling, compiled]);
    }
    let leanest = this.general((state & BLENDED) !== 0);
    let leanestFeatures = EVERY_FEATURE;
    for (const [other, pipeline] of variants) {
      if (!pipeline || (other & features) !== features || other >= leanestFeatures) continue;
      leanest = pipeline;
      leanestFeatures = other;
    }
    return leanest;
  }

  #compile(features: number, state: number): Promise<GPURenderPipeline> {
    const blended = (state & BLENDED) !== 0;
    const constants = { FEATURES: features, SAMPLES: this.#gpu.samples, BLENDED: Number(blended) };
    return this.#program.renderPipeline({
      ...surfacePipeline(this.#gpu, 'shadeFragment', constants, blended),
      primitive: { cullMode: CULL_MODES[state % BLENDED] },
      clipped: (state & CLIPPED) !== 0,
    });
  }
}
