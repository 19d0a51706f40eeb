// One render pass makes the depth buffer and every volume light's shadow. For each light it counts the
// volumes' crossings in the stencil, then folds "not zero" into the light's bit of the mask, and zeroes the
// stencil in the same draw. The stencil never leaves a tile GPU's tiles.
import type { Plan } from '../frame/plan.ts';
import {
  LIST_GUARD,
  LIST_TURNED,
  LIST_Z_FAIL,
  LISTS_PER_LIGHT,
  MAX_VOLUME_LIGHTS,
  VolumeDrawLayout,
} from '../generated/layouts.ts';
import shader from '../generated/mask.ts';
import type { GpuBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf, type BindGroup, Program, type RenderPipelineSpec } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { GpuTexture } from '../gpu/texture.ts';
import { DepthDraws } from './depth.ts';
import type { SilhouettePass } from './silhouettes.ts';
import { setScissor, type TargetPlan } from './surfaces.ts';

/** A byte a sample serves eight lights. The wider mask is used only in frames that have more. */
export const MASK_FORMATS = ['r8unorm', 'rgba8unorm'] as const;
/** The lists of one group, which is also the number of counting pipelines. */
export const LIST_KINDS: number = (LIST_TURNED | LIST_Z_FAIL) + 1;

/**
 * Pushes volumes back by their slope over half a step of the coarsest subpixel grid, a sixteenth of a pixel.
 * With less, walls poke through the surface that they start from. With more, shadow edges shift.
 */
const SLOPE_BIAS = -1 / 32;

interface Pipelines {
  /** By list. */
  count: GPURenderPipeline[];
  clamp: GPURenderPipeline;
  fold: GPURenderPipeline;
}

/** Blending adds 2^k / 255 to a channel, which sets its bit k. */
const BIT_COLORS = Array.from({ length: MAX_VOLUME_LIGHTS }, (_, bit) =>
  [0, 1, 2, 3].map((channel) => (channel === bit >> 3 ? 2 ** (bit & 7) / 255 : 0)),
);

export function volumeDrawOffset(light: number, list: number): number {
  return (light * LISTS_PER_LIGHT + list) * VolumeDrawLayout.WORDS * 4;
}

export class MaskPass {
  readonly bindings: { shadowMask: GpuTexture; sceneDepth: GpuTexture };
  readonly #gpu: Gpu;
  readonly #depthDraws: DepthDraws;
  readonly #pipelines: Pipelines[];
  readonly #group: BindGroup;
  readonly #viewGroups: BindGroup[];
  readonly #volumeDraws: GpuBuffer;
  #format = 0;

  private constructor(
    stores: Stores,
    silhouettes: SilhouettePass,
    program: Program,
    depthDraws: DepthDraws,
    pipelines: Pipelines[],
  ) {
    const { gpu } = stores;
    const { samples } = gpu;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = {
      shadowMask: new GpuTexture(gpu, { label: 'shadow mask', format: MASK_FORMATS[0], usage, samples }),
      sceneDepth: new GpuTexture(gpu, {
        label: 'depth and stencil',
        format: gpu.depthFormat,
        usage,
        samples,
      }),
    };
    this.#gpu = gpu;
    this.#depthDraws = depthDraws;
    this.#pipelines = pipelines;
    this.#group = program.bindGroup(0, { ...stores.bindings, ...silhouettes.bindings });
    this.#viewGroups = stores.frame.viewGroups(program);
    this.#volumeDraws = silhouettes.bindings.volumeDraws;
  }

  static async create(stores: Stores, silhouettes: SilhouettePass): Promise<MaskPass> {
    const program = new Program(stores.gpu, shader);
    const [depthDraws, ...pipelines] = await Promise.all([
      DepthDraws.create(stores, MASK_FORMATS),
      ...MASK_FORMATS.map((format) => createPipelines(stores.gpu, program, format)),
    ]);
    return new MaskPass(stores, silhouettes, program, depthDraws, pipelines);
  }

  prepare({ volumes }: Plan, targets: readonly TargetPlan[]): void {
    const { width, height } = targets[0].target;
    for (const { target, firstView } of targets) target.hiddenAreas?.prepare(target, firstView);
    this.#format = volumes.lights.length > 8 ? 1 : 0;
    this.bindings.shadowMask.resize(width, height, 1, MASK_FORMATS[this.#format]);
    this.bindings.sceneDepth.resize(width, height);
  }

  encode(commands: Commands, { volumes }: Plan, target: TargetPlan): void {
    const { shadowMask, sceneDepth } = this.bindings;
    const pass = commands.renderPass(
      {
        label: 'mask',
        // Stored even with no volume light: shading binds it, and a discarded texture is cleared again to be bound.
        colorAttachments: [{ view: shadowMask.view, loadOp: 'clear', storeOp: 'store' }],
        depthStencilAttachment: {
          view: sceneDepth.view,
          depthClearValue: 0,
          depthLoadOp: 'clear',
          depthStoreOp: 'store',
          stencilLoadOp: 'clear',
          stencilStoreOp: 'discard',
        },
      },
      0,
      sceneDepth.depthBytes + shadowMask.bytes,
    );
    target.target.hiddenAreas?.encode(commands, pass, target.target, target.firstView, this.#format);
    this.#depthDraws.encode(commands, pass, target, this.#format);

    this.#gpu.software.setVolumeViewport(pass, target.target);
    pass.setBindGroup(0, this.#group.current);
    // Each eye draws its own volumes, since its own scissor saves far more fill than sharing a draw would.
    for (let view = target.firstView; view < target.firstView + target.target.views.length; view++) {
      pass.setBindGroup(1, this.#viewGroups[view].current);
      for (const { index, scissors } of volumes.lights) {
        if (scissors[view].width === 0 || scissors[view].height === 0) continue;
        setScissor(pass, scissors[view]);
        this.#drawLight(commands, pass, index, volumes.guarded[index]);
      }
    }
    pass.end();
  }

  #drawLight(commands: Commands, pass: GPURenderPassEncoder, light: number, guarded: boolean): void {
    const { count, clamp, fold } = this.#pipelines[this.#format];
    for (let list = 0; list < LISTS_PER_LIGHT; list++) {
      if (list === LIST_GUARD) {
        pass.setPipeline(clamp);
        pass.setStencilReference(1);
        // One vertex draws nothing. The draw stays, so that a light costs the same calls in any scene.
        commands.draw(guarded ? 3 : 1);
      }
      pass.setPipeline(count[list % LIST_KINDS]);
      commands.drawIndirect(this.#volumeDraws.buffer, volumeDrawOffset(light, list));
    }
    pass.setPipeline(fold);
    pass.setStencilReference(0);
    pass.setBlendConstant(BIT_COLORS[light]);
    commands.draw(3);
  }
}

function createPipelines(
  { depthFormat, samples }: Gpu,
  program: Program,
  format: GPUTextureFormat,
): Promise<Pipelines> {
  const noColor = { entryPoint: 'countFragment', targets: [{ format, writeMask: 0 }] };
  const cover = (label: string, stencil: GPUStencilFaceState, fragment: RenderPipelineSpec['fragment']) =>
    program.renderPipeline({
      label,
      vertex: { entryPoint: 'coverVertex' },
      fragment,
      depthStencil: {
        format: depthFormat,
        depthWriteEnabled: false,
        stencilFront: stencil,
        stencilBack: stencil,
      },
      samples,
    });

  const count = (list: number) => {
    // Either way, a point inside one volume ends at +1.
    const zFail = (list & LIST_Z_FAIL) !== 0;
    const frontAdds = zFail === ((list & LIST_TURNED) !== 0);
    const face = (adds: boolean): GPUStencilFaceState => ({
      [zFail ? 'depthFailOp' : 'passOp']: adds ? 'increment-wrap' : 'decrement-wrap',
    });
    return program.renderPipeline({
      label: zFail ? 'z-fail volumes' : 'z-pass volumes',
      vertex: { entryPoint: 'volumeVertex', constants: { LIST: list } },
      fragment: noColor,
      depthStencil: {
        format: depthFormat,
        depthWriteEnabled: false,
        // Strict test: a cap at its surface's own depth must count as behind it.
        depthCompare: 'greater',
        depthBias: -1,
        depthBiasSlopeScale: SLOPE_BIAS,
        stencilFront: face(frontAdds),
        stencilBack: face(!frontAdds),
      },
      samples,
    });
  };

  const addConstant: GPUBlendComponent = { srcFactor: 'constant', dstFactor: 'one' };
  return allOf({
    count: Promise.all(Array.from({ length: LIST_KINDS }, (_, list) => count(list))),
    clamp: cover('clamp the count to 1', { compare: 'less-equal', passOp: 'replace' }, noColor),
    fold: cover(
      'fold the count into the mask',
      { compare: 'not-equal', passOp: 'zero' },
      {
        entryPoint: 'foldFragment',
        targets: [{ format, blend: { color: addConstant, alpha: addConstant } }],
      },
    ),
  });
}
