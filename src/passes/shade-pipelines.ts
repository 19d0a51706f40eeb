// One general pipeline can draw any surface in any frame, and is ready before the first one. Pipelines cut
// down to a material's and a frame's features compile in the background, and take over as they arrive.
import { EVERY_FEATURE, FEATURE_SHADER_CULLING } from '../generated/layouts.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Program, RenderPipelineSpec } from '../gpu/program.ts';
import { CULL_MODES, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';

const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
};

/** A variant's key: its features, and above them its cull mode and whether it blends. */
const CULL_SHIFT = Math.log2(EVERY_FEATURE + 1);
const BLENDED = 4 << CULL_SHIFT;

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
  readonly #ready = new Map<number, GPURenderPipeline>();
  readonly #requested = new Map<number, Promise<unknown>>();

  private constructor(gpu: Gpu, program: Program) {
    this.#gpu = gpu;
    this.#program = program;
  }

  static async create(gpu: Gpu, program: Program): Promise<ShadePipelines> {
    const pipelines = new ShadePipelines(gpu, program);
    const general = EVERY_FEATURE | (CULL_MODES.indexOf('none') << CULL_SHIFT);
    pipelines.#general = await Promise.all([
      pipelines.#compile(general),
      pipelines.#compile(general | BLENDED),
    ]);
    return pipelines;
  }

  general(blended: boolean): GPURenderPipeline {
    return this.#general[Number(blended)];
  }

  /** The leanest pipeline that is ready. It never waits. */
  best(features: number, cullMode: number, blended: boolean): GPURenderPipeline {
    const key = (features & ~FEATURE_SHADER_CULLING) | (cullMode << CULL_SHIFT) | (blended ? BLENDED : 0);
    return this.#ready.get(key) ?? this.#standIn(key);
  }

  /** Resolves when everything that `best` has asked for is ready. */
  async settled(): Promise<void> {
    await Promise.all(this.#requested.values());
  }

  #standIn(key: number): GPURenderPipeline {
    if (!this.#requested.has(key)) {
      // If it fails to compile, the general pipeline goes on serving.
      this.#requested.set(
        key,
        this.#compile(key).then((pipeline) => this.#ready.set(key, pipeline), console.warn),
      );
    }
    let leanest = this.general((key & BLENDED) !== 0);
    let leanestFeatures = EVERY_FEATURE;
    for (const [other, pipeline] of this.#ready) {
      const covers = other >> CULL_SHIFT === key >> CULL_SHIFT && (other & key) === key;
      if (!covers || (other & EVERY_FEATURE) >= leanestFeatures) continue;
      leanest = pipeline;
      leanestFeatures = other & EVERY_FEATURE;
    }
    return leanest;
  }

  #compile(key: number): Promise<GPURenderPipeline> {
    const blended = (key & BLENDED) !== 0;
    const constants = { FEATURES: key & EVERY_FEATURE, SAMPLES: this.#gpu.samples, BLENDED: Number(blended) };
    const primitive = { cullMode: CULL_MODES[(key >> CULL_SHIFT) & 3] };
    return this.#program.renderPipeline({
      ...surfacePipeline(this.#gpu, 'shadeFragment', constants, blended),
      primitive,
    });
  }
}
