// Draws the opaque surfaces again for a compositor, at one sample and straight into the image that it takes.
// That costs less than keeping the picture's multisampled depth, which would have to be stored and loaded.

import { mat4 } from 'gl-matrix';
import type { Plan } from '../frame/plan.ts';
import type { Viewport } from '../frame/view.ts';
import { MAX_VIEWS, PreviousInstanceLayout, ReprojectedViewLayout } from '../generated/layouts.ts';
import shader from '../generated/reprojection.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf, type BindGroup, Program } from '../gpu/program.ts';
import { CULL_MODES, POSITION_BUFFERS } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { SURFACE_BUFFERS } from '../gpu/stores/surface-buffers.ts';
import { GpuTexture } from '../gpu/texture.ts';
import { createMat4, type Mat4 } from '../math.ts';
import { setScissor, type TargetBatches } from './batches.ts';
import { type FrameTarget, LAYER_DEPTH_FORMAT, type LayerRegion, RING_BUFFERS } from './target.ts';

/** A depth texture; that and motion vectors; or depth packed into a colour image. */
export type Output = 'depth' | 'motion' | 'packed';

interface Pipelines {
  /** Both by cull mode. */
  solid: GPURenderPipeline[];
  cutout: GPURenderPipeline[];
  hidden: GPURenderPipeline;
}

const MOTION_FORMAT = 'rgba16float';
const MOTION_BYTES = 8;
const DEPTH_BYTES = 4;
const PACKED_FAR: GPUColor = [1, 1, 1, 1];

const scratch = createMat4();

export class ReprojectionPass {
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #pipelines: Record<Output, Pipelines>;
  readonly #views: StagedBuffer;
  readonly #instances: StagedBuffer;
  readonly #group: BindGroup;
  /** Sorts the surfaces whose depth is packed. */
  readonly #sorting: GpuTexture;
  /** Each view's `clipFromWorld` in the last frame. */
  readonly #history: Mat4[] = [];

  private constructor(stores: Stores, program: Program, pipelines: Record<Output, Pipelines>) {
    const { gpu, bindings } = stores;
    const label = 'reprojection';
    this.#stores = stores;
    this.#program = program;
    this.#pipelines = pipelines;
    this.#views = new StagedBuffer(
      gpu,
      label,
      GPUBufferUsage.UNIFORM,
      MAX_VIEWS * ReprojectedViewLayout.WORDS,
    );
    this.#instances = new StagedBuffer(gpu, 'previous instances', GPUBufferUsage.STORAGE);
    this.#sorting = new GpuTexture(gpu, { label, format: LAYER_DEPTH_FORMAT, usage: gpu.transientUsage });
    this.#group = program.bindGroup(0, {
      ...bindings,
      reprojectedViews: this.#views,
      previousInstances: this.#instances,
    });
  }

  /** Only the given outputs are compiled, and so only they can be drawn. */
  static async create(stores: Stores, outputs: readonly Output[]): Promise<ReprojectionPass> {
    const program = new Program(stores.gpu, shader);
    const compiled = Object.fromEntries(
      outputs.map((output) => [output, compile(stores.gpu, program, output)]),
    );
    return new ReprojectionPass(stores, program, (await allOf(compiled)) as Record<Output, Pipelines>);
  }

  /** The views are about to jump, which is no motion to carry on. */
  forget(): void {
    this.#history.length = 0;
  }

  /** Call once a frame has been planned, and before anything of it is encoded here. */
  prepare(plan: Plan, targets: readonly TargetBatches[], { depthNear, depthFar }: XRRenderState): void {
    const depthScale = depthFar / (depthFar - depthNear);
    for (const { target, firstView } of targets) {
      for (let i = 0; i < target.views.length; i++) {
        const word = (firstView + i) * ReprojectedViewLayout.WORDS;
        // A packed image is laid out like the target. Any other holds one view.
        const part = this.#pipelines.packed ? null : target.views[i].viewport;
        this.#writeCrop(word + ReprojectedViewLayout.crop, part, target);
        this.#views.f32[word + ReprojectedViewLayout.depthScale] = depthScale;
      }
    }
    if (this.#pipelines.motion) {
      this.#writePreviousViews(plan, depthScale);
      this.#writePreviousInstances(plan);
    }
    this.#views.upload();
  }

  /** Draws a target of one view into its part of a depth texture. */
  encodeDepth(
    commands: Commands,
    target: TargetBatches,
    { view, viewport, keep, pixels }: LayerRegion,
  ): void {
    const bytes = pixels * DEPTH_BYTES;
    const pass = begin(commands, [], depthAttachment(view, keep, 'store'), keep ? bytes : 0, bytes);
    this.#draw(commands, pass, this.#pipelines.depth, target, viewport);
  }

  /** Draws a target of one view over the whole of both images. */
  encodeMotion(commands: Commands, target: TargetBatches, motion: GPUTextureView, depth: LayerRegion): void {
    const color = { view: motion, loadOp: 'clear', storeOp: 'store' } as const;
    const bytes = depth.pixels * (MOTION_BYTES + DEPTH_BYTES);
    const pass = begin(commands, [color], depthAttachment(depth.view, false, 'store'), 0, bytes);
    this.#draw(commands, pass, this.#pipelines.motion, target, null);
  }

  /** Draws into a colour image that is laid out like the target. */
  encodePacked(commands: Commands, target: TargetBatches, view: GPUTextureView): void {
    const { width, height } = target.target;
    this.#sorting.resize(width, height);
    const color = { view, loadOp: 'clear', clearValue: PACKED_FAR, storeOp: 'store' } as const;
    const depth = depthAttachment(this.#sorting.view, false, 'discard');
    const pass = begin(commands, [color], depth, 0, width * height * DEPTH_BYTES);
    this.#draw(commands, pass, this.#pipelines.packed, target, 'same');
  }

  destroy(): void {
    this.#views.destroy();
    this.#instances.destroy();
    this.#sorting.destroy();
  }

  /** Views go to a viewport, to the same place as in the target, or with null over the whole image. */
  #draw(
    commands: Commands,
    pass: GPURenderPassEncoder,
    { solid, cutout, hidden }: Pipelines,
    { target, firstView, groups }: TargetBatches,
    place: Viewport | 'same' | null,
  ): void {
    const { drawLists, materials } = this.#stores;
    pass.setBindGroup(0, this.#group.current);
    let current: GPURenderPipeline | null = null;
    for (const { scissor, opaque } of groups) {
      // A layer gets no scissor: on a foveated one it has been known to break the image.
      if (place === 'same') setScissor(pass, scissor);
      else if (place) pass.setViewport(place.x, place.y, place.width, place.height, 0, 1);
      drawLists.bind(pass);
      for (let i = opaque.first; i < opaque.end; i++) {
        const batch = drawLists.batches[i];
        const isCutout = batch.item.alphaMode === 'mask';
        const pipeline = (isCutout ? cutout : solid)[batch.cullMode];
        // Solid draws read no texture, but the layout that they share wants some bound.
        if (isCutout || !current) pass.setBindGroup(1, materials.texturesOf(batch.item).group(this.#program));
        if (pipeline !== current) pass.setPipeline(pipeline);
        current = pipeline;
        drawLists.draw(commands, batch);
      }
    }
    // With no surfaces the whole image is at the far plane already.
    for (let i = 0; current && target.hiddenAreas && i < target.views.length; i++) {
      if (place === 'same') setScissor(pass, target.views[i].viewport);
      pass.setPipeline(hidden);
      target.hiddenAreas.drawRing(commands, pass, firstView + i);
    }
    pass.end();
  }

  #writeCrop(word: number, part: Viewport | null, target: FrameTarget): void {
    const { width, height } = part ?? target;
    const x = part?.x ?? 0;
    const y = part?.y ?? 0;
    const { f32 } = this.#views;
    f32[word] = target.width / width;
    f32[word + 1] = target.height / height;
    f32[word + 2] = (target.width - 2 * x - width) / width;
    f32[word + 3] = (2 * y + height - target.height) / height;
  }

  #writePreviousViews({ viewer: { eyes, origin } }: Plan, depthScale: number): void {
    const history = this.#history;
    if (history.length !== eyes.length) this.forget();
    for (let view = 0; view < eyes.length; view++) {
      history[view] ??= [...eyes[view].clipFromWorld];
      // To the GPU's origin, and from reversed depth to the compositor's.
      mat4.translate(scratch, history[view], origin);
      for (let i = 0; i < 16; i += 4) scratch[i + 2] = depthScale * (scratch[i + 3] - scratch[i + 2]);
      const word = view * ReprojectedViewLayout.WORDS + ReprojectedViewLayout.previousClipFromWorld;
      this.#views.setFloats(word, scratch);
      mat4.copy(history[view], eyes[view].clipFromWorld);
    }
  }

  #writePreviousInstances(plan: Plan): void {
    const { frame, items } = plan.inventory;
    const instances = this.#instances;
    instances.reserveWords(items.length * PreviousInstanceLayout.WORDS);
    for (const item of plan.opaque) {
      const word = item.slot * PreviousInstanceLayout.WORDS;
      const { baseVertex, previousBaseVertex } = this.#stores.geometry.placements[item.slot];
      const worldFromLocal = item.changedFrame === frame ? item.previousWorldFromLocal : item.worldFromLocal;
      const reposed = item.posedFrame === frame && item.addedFrame !== frame;
      instances.setRows(word + PreviousInstanceLayout.worldFromLocal, worldFromLocal, plan.viewer.origin);
      instances.u32[word + PreviousInstanceLayout.vertexOffset] = reposed
        ? previousBaseVertex - baseVertex
        : 0;
    }
    instances.finish(items.length * PreviousInstanceLayout.WORDS);
  }
}

function compile(gpu: Gpu, program: Program, output: Output): Promise<Pipelines> {
  const format = output === 'motion' ? MOTION_FORMAT : gpu.colorFormat;
  const targets = output === 'depth' ? [] : [{ format }];
  const buffers = { solid: POSITION_BUFFERS, cutout: SURFACE_BUFFERS, hidden: RING_BUFFERS };
  const pipeline = (kind: keyof Pipelines, primitive: GPUPrimitiveState): Promise<GPURenderPipeline> => {
    const constants = { MOTION: Number(output === 'motion'), CUTOUT: Number(kind === 'cutout') };
    const shades = output !== 'depth' || kind === 'cutout';
    return program.renderPipeline({
      label: `${kind} reprojection`,
      vertex: { entryPoint: `${kind}Vertex`, buffers: buffers[kind], constants },
      fragment: shades ? { entryPoint: `${output}Fragment`, targets, constants } : undefined,
      primitive,
      depthStencil: {
        format: LAYER_DEPTH_FORMAT,
        depthWriteEnabled: true,
        depthCompare: kind === 'hidden' ? 'always' : 'less',
      },
    });
  };
  return allOf({
    solid: Promise.all(CULL_MODES.map((cullMode) => pipeline('solid', { cullMode }))),
    cutout: Promise.all(CULL_MODES.map((cullMode) => pipeline('cutout', { cullMode }))),
    hidden: pipeline('hidden', { topology: 'triangle-strip' }),
  });
}

function depthAttachment(
  view: GPUTextureView,
  keep: boolean,
  depthStoreOp: GPUStoreOp,
): GPURenderPassDepthStencilAttachment {
  return { view, depthLoadOp: keep ? 'load' : 'clear', depthClearValue: 1, depthStoreOp };
}

function begin(
  commands: Commands,
  colorAttachments: GPURenderPassColorAttachment[],
  depthStencilAttachment: GPURenderPassDepthStencilAttachment,
  bytesLoaded: number,
  bytesStored: number,
): GPURenderPassEncoder {
  const descriptor = { label: 'reprojection', colorAttachments, depthStencilAttachment };
  return commands.renderPass(descriptor, bytesLoaded, bytesStored);
}
