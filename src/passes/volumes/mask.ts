// For frames with more volume lights than the stencil holds. One pass draws the depth, then for each light counts
// its volumes and folds the count into the light's bit of a mask. Depth and mask are stored for the picture's pass.
import type { Plan } from '../../frame/plan.ts';
import type { Commands } from '../../gpu/commands.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import { MASK_FORMATS, type MaskKind, TAG_FORMAT } from '../attachments.ts';
import { isEmpty, setScissor, type TargetBatches } from '../batches.ts';
import type { DepthDraws } from '../depth.ts';
import type { StencilDraws } from './stencil.ts';

/** The textures outlast a glance away from the lights that needed them. */
const IDLE_FRAMES = 300;

export class MaskPass {
  readonly bindings: { shadowMask: GpuTexture; sampleTags: GpuTexture };
  depth: GpuTexture;
  readonly #gpu: Gpu;
  readonly #depthDraws: DepthDraws;
  readonly #stencil: StencilDraws;
  #kind: MaskKind = 'mask';
  #idleFrames = 0;

  constructor(gpu: Gpu, depthDraws: DepthDraws, stencil: StencilDraws) {
    const { samples } = gpu;
    const { RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
    const usage = RENDER_ATTACHMENT | TEXTURE_BINDING;
    this.bindings = {
      shadowMask: new GpuTexture(gpu, { label: 'shadow mask', format: MASK_FORMATS.mask, usage, samples }),
      sampleTags: new GpuTexture(gpu, { label: 'sample tags', format: TAG_FORMAT, usage, samples }),
    };
    this.depth = createDepth(gpu, RENDER_ATTACHMENT);
    this.#gpu = gpu;
    this.#depthDraws = depthDraws;
    this.#stencil = stencil;
  }

  /** Lets shaders read the depth, which costs some GPUs their compression of it. Call before the first frame. */
  shareDepth(): GpuTexture {
    this.depth.destroy();
    this.depth = createDepth(this.#gpu, GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING);
    return this.depth;
  }

  prepare({ volumes, settings }: Plan, width: number, height: number): void {
    const { isMasked } = volumes;
    this.#idleFrames = isMasked ? 0 : this.#idleFrames + 1;
    this.#kind = volumes.lights.length > 8 ? 'wideMask' : 'mask';
    const isSettled = settings.deltaSeconds === Infinity || this.#gpu.trimming;
    if (isMasked) this.#resize(width, height);
    else if (isSettled || this.#idleFrames > IDLE_FRAMES) this.#resize(1, 1);
  }

  encode(commands: Commands, { volumes, viewer }: Plan, planned: TargetBatches): void {
    if (!volumes.isMasked) return;
    const { target, firstView } = planned;
    const kind = this.#kind;
    const pass = this.#begin(commands);
    target.hiddenAreas?.encode(commands, pass, target, firstView, kind);
    this.#depthDraws.encode(commands, pass, kind, planned, 'opaque');

    this.#gpu.software.setVolumeViewport(pass, target);
    // Each eye draws its own volumes, since its own scissor saves far more fill than sharing a draw would.
    for (let view = firstView; view < firstView + target.views.length; view++) {
      this.#stencil.bind(pass, view);
      for (const light of volumes.lights) {
        if (light.lists === 0 || isEmpty(light.scissors[view])) continue;
        setScissor(pass, light.scissors[view]);
        this.#stencil.count(commands, pass, kind, light, viewer.eyes[view]);
        this.#stencil.foldIntoMask(commands, pass, kind, light);
      }
    }
    pass.end();
  }

  #resize(width: number, height: number): void {
    this.bindings.shadowMask.resize(width, height, 1, MASK_FORMATS[this.#kind]);
    if (this.#gpu.samples > 1) this.bindings.sampleTags.resize(width, height);
    this.depth.resize(width, height);
  }

  #begin(commands: Commands): GPURenderPassEncoder {
    const { shadowMask, sampleTags } = this.bindings;
    const isTagged = this.#gpu.samples > 1;
    const mask = { view: shadowMask.view, loadOp: 'clear', storeOp: 'store' } as const;
    return commands.renderPass(
      {
        label: 'mask',
        colorAttachments: isTagged ? [mask, { ...mask, view: sampleTags.view }] : [mask],
        depthStencilAttachment: {
          view: this.depth.view,
          depthClearValue: 0,
          depthLoadOp: 'clear',
          depthStoreOp: 'store',
          stencilLoadOp: 'clear',
          stencilStoreOp: 'discard',
        },
      },
      0,
      this.depth.depthBytes + shadowMask.bytes + (isTagged ? sampleTags.bytes : 0),
    );
  }
}

function createDepth(gpu: Gpu, usage: GPUTextureUsageFlags): GpuTexture {
  return new GpuTexture(gpu, { label: 'stored depth', format: gpu.depthFormat, usage, samples: gpu.samples });
}
