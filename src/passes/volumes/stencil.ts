// Counts one light's volumes in the stencil, for one eye, and turns counts into bits.
//
// The count has the low seven bits. The top one is left alone, to hold an earlier light's result.

import type { Eye } from '../../frame/viewer.ts';
import type { VolumeLight } from '../../frame/volumes/plan.ts';
import { LIST_GUARD, LIST_Z_FAIL, LISTS_PER_LIGHT, MAX_VOLUME_LIGHTS } from '../../generated/layouts.ts';
import shader from '../../generated/volumes/stencil.ts';
import type { Commands } from '../../gpu/commands.ts';
import { allOf, type BindGroup, Program, type RenderPipelineSpec } from '../../gpu/program.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { type Attachments, byPassKind, type MaskKind, type StencilKind } from '../attachments.ts';
import { createVolumePipelines, type SilhouettePass, type VolumePipelines } from './silhouettes.ts';

export const COUNT_BITS = 0x7f;
export const TOP_BIT = 0x80;

/**
 * Pushes volumes back by their slope over half a step of the coarsest subpixel grid, a sixteenth of a pixel.
 * With less, walls poke through the surface that they start from. With more, shadow edges shift.
 */
export const SLOPE_BIAS: number = -1 / 32;

/** A draw over the whole scissor that changes the stencil, where `reference & read` compares so with `value & read`. */
interface Rewrite extends GPUStencilFaceState {
  reference: number;
  read: number;
  write: number;
}

const REWRITES = {
  /** Any count but zero becomes 1. */
  clamp: { compare: 'less-equal', reference: 1, read: COUNT_BITS, passOp: 'replace', write: COUNT_BITS },
  /** A count of 1 becomes −1. */
  negate: { compare: 'equal', reference: 1, read: COUNT_BITS, passOp: 'invert', write: COUNT_BITS - 1 },
  /** Any count but zero becomes the top bit, and makes room for another light's. */
  stow: { compare: 'not-equal', reference: TOP_BIT, read: COUNT_BITS, passOp: 'replace', write: 0xff },
  /** The top bit moves down to be worth 2. The count must have been clamped. */
  unstow: { compare: 'equal', reference: TOP_BIT, read: TOP_BIT, passOp: 'invert', write: TOP_BIT | 2 },
  /** A value of 1 becomes 3. */
  raise: { compare: 'equal', reference: 1, read: 0xff, passOp: 'invert', write: 2 },
} satisfies Record<string, Rewrite>;
const INTO_MASK: Rewrite = { compare: 'not-equal', reference: 0, read: 0xff, passOp: 'zero', write: 0xff };

/** Blending adds 2^k / 255 to a channel, which sets its bit k. */
const BIT_COLORS = Array.from({ length: MAX_VOLUME_LIGHTS }, (_, bit) =>
  [0, 1, 2, 3].map((channel) => (channel === bit >> 3 ? 2 ** (bit & 7) / 255 : 0)),
);

interface Pipelines {
  /** Z-pass, then z-fail. */
  count: VolumePipelines[];
  rewrites: Partial<Record<keyof typeof REWRITES | 'intoMask', GPURenderPipeline>>;
}

/** Of passes/merged/. Each returns false for a light with no merged volume, and otherwise binds buffers of its own. */
export interface MergedDraws {
  /** Leaves a count of 1 wherever the light is blocked. It must start at zero. */
  count(commands: Commands, pass: GPURenderPassEncoder, kind: StencilKind, light: number): boolean;
  draw(
    commands: Commands,
    pass: GPURenderPassEncoder,
    light: number,
    caps: GPURenderPipeline,
    walls: GPURenderPipeline,
  ): boolean;
}

export class StencilDraws {
  readonly program: Program;
  merged: MergedDraws | null = null;
  readonly #silhouettes: SilhouettePass;
  readonly #pipelines: Record<StencilKind, Pipelines>;
  readonly #group: BindGroup;
  readonly #viewGroups: BindGroup[];

  private constructor(
    stores: Stores,
    silhouettes: SilhouettePass,
    program: Program,
    pipelines: Record<StencilKind, Pipelines>,
  ) {
    this.program = program;
    this.#silhouettes = silhouettes;
    this.#pipelines = pipelines;
    this.#group = program.bindGroup(0, { ...stores.bindings, ...silhouettes.bindings });
    this.#viewGroups = stores.frame.viewGroups(program);
  }

  static async create(
    stores: Stores,
    silhouettes: SilhouettePass,
    kinds: readonly StencilKind[],
  ): Promise<StencilDraws> {
    const program = new Program(stores.gpu, shader);
    const pipelines = await byPassKind(stores.gpu, kinds, (attachments, kind) =>
      createPipelines(program, attachments, kind),
    );
    return new StencilDraws(stores, silhouettes, program, pipelines);
  }

  /** Call before the others, and again after any other kind of draw. */
  bind(pass: GPURenderPassEncoder, view: number): void {
    pass.setBindGroup(0, this.#group.current);
    pass.setBindGroup(1, this.#viewGroups[view].current);
    this.#silhouettes.bind(pass);
  }

  /** Leaves a count other than zero wherever the light is blocked. It must start at zero within the scissor. */
  count(
    commands: Commands,
    pass: GPURenderPassEncoder,
    kind: StencilKind,
    light: VolumeLight,
    eye: Eye,
  ): void {
    const pipelines = this.#pipelines[kind].count;
    if (this.merged?.count(commands, pass, kind, light.planned.index)) {
      this.#silhouettes.bind(pass);
      if (eye.mirrored) this.rewrite(commands, pass, kind, 'negate');
    }
    for (let list = 0; list < LISTS_PER_LIGHT; list++) {
      if (list === LIST_GUARD && light.lists >> LIST_GUARD) {
        this.rewrite(commands, pass, kind, 'clamp');
        // A mirrored eye takes fronts for backs, and so counts downwards.
        if (eye.mirrored) this.rewrite(commands, pass, kind, 'negate');
      }
      if (light.lists & (1 << list))
        this.#silhouettes.draw(commands, pass, pipelines[list & LIST_Z_FAIL], light.planned.index, list);
    }
  }

  rewrite(
    commands: Commands,
    pass: GPURenderPassEncoder,
    kind: StencilKind,
    name: keyof typeof REWRITES,
  ): void {
    pass.setPipeline(this.#pipelines[kind].rewrites[name] as GPURenderPipeline);
    pass.setStencilReference(REWRITES[name].reference);
    commands.draw(3);
  }

  /** Sets the light's bit of the mask wherever the count is not zero, and zeroes the count. */
  foldIntoMask(commands: Commands, pass: GPURenderPassEncoder, kind: MaskKind, light: VolumeLight): void {
    pass.setPipeline(this.#pipelines[kind].rewrites.intoMask as GPURenderPipeline);
    pass.setStencilReference(INTO_MASK.reference);
    pass.setBlendConstant(BIT_COLORS[light.planned.index]);
    commands.draw(3);
  }
}

function createPipelines(
  program: Program,
  { targets, depthFormat: format, samples }: Attachments,
  kind: StencilKind,
): Promise<Pipelines> {
  const noColor = { entryPoint: 'countFragment', targets };
  const rewrite = (
    label: string,
    { compare, passOp, read, write }: Rewrite,
    fragment: RenderPipelineSpec['fragment'] = noColor,
  ): Promise<GPURenderPipeline> =>
    program.renderPipeline({
      label,
      vertex: { entryPoint: 'coverVertex' },
      fragment,
      depthStencil: {
        format,
        depthWriteEnabled: false,
        stencilFront: { compare, passOp },
        stencilBack: { compare, passOp },
        stencilReadMask: read,
        stencilWriteMask: write,
      },
      samples,
    });

  const count = (zFail: boolean): Promise<VolumePipelines> => {
    // Either way, a point inside one volume ends at +1.
    const face = (adds: boolean): GPUStencilFaceState => ({
      [zFail ? 'depthFailOp' : 'passOp']: adds ? 'increment-wrap' : 'decrement-wrap',
    });
    return createVolumePipelines(program, {
      label: zFail ? 'z-fail volumes' : 'z-pass volumes',
      fragment: noColor,
      depthStencil: {
        format,
        depthWriteEnabled: false,
        // Strict test: a cap at its surface's own depth must count as behind it.
        depthCompare: 'greater',
        depthBias: -1,
        depthBiasSlopeScale: SLOPE_BIAS,
        stencilFront: face(!zFail),
        stencilBack: face(zFail),
        stencilWriteMask: COUNT_BITS,
      },
      samples,
    });
  };

  const add: GPUBlendComponent = { srcFactor: 'constant', dstFactor: 'one' };
  const [mask, ...others] = targets;
  const addBit = { format: mask.format, blend: { color: add, alpha: add } };
  const rewrites =
    kind === 'picture'
      ? Object.fromEntries(Object.entries(REWRITES).map(([name, each]) => [name, rewrite(name, each)]))
      : {
          clamp: rewrite('clamp', REWRITES.clamp),
          negate: rewrite('negate', REWRITES.negate),
          intoMask: rewrite('into the mask', INTO_MASK, {
            entryPoint: 'maskFragment',
            targets: [addBit, ...others],
          }),
        };
  return allOf({
    count: Promise.all([count(false), count(true)]),
    rewrites: allOf(rewrites),
  });
}
