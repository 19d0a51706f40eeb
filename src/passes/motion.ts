// Draws the opaque surfaces again, at the compositor's size, for their motion and depth.
import { mat4 } from 'gl-matrix';
import { MAX_VIEWS, MotionViewLayout, PreviousInstanceLayout } from '../generated/layouts.ts';
import shader from '../generated/motion.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, Program } from '../gpu/program.ts';
import { CULL_MODES, SURFACE_BUFFERS } from '../gpu/stores/draw-lists.ts';
import { createMat4, type Mat4 } from '../math.ts';
import type { FrameRenderer } from '../renderer.ts';
import { depthScale, LAYER_DEPTH_FORMAT } from './depth-export.ts';

const MOTION_FORMAT = 'rgba16float';
const BYTES_PER_PIXEL = 8 + 4;

const scratch = createMat4();

export class MotionPass {
  readonly #frames: FrameRenderer;
  readonly #program: Program;
  /** Solid and then cut out, each by cull mode. */
  readonly #pipelines: GPURenderPipeline[];
  readonly #views: StagedBuffer;
  readonly #instances: StagedBuffer;
  readonly #group: BindGroup;
  /** Each view's `clipFromWorld` in the last frame. */
  readonly #history: Mat4[] = [];

  private constructor(frames: FrameRenderer, program: Program, pipelines: GPURenderPipeline[]) {
    const { gpu, bindings } = frames.stores;
    this.#frames = frames;
    this.#program = program;
    this.#pipelines = pipelines;
    this.#views = new StagedBuffer(
      gpu,
      'motion views',
      GPUBufferUsage.UNIFORM,
      MAX_VIEWS * MotionViewLayout.WORDS,
    );
    this.#instances = new StagedBuffer(gpu, 'previous instances', GPUBufferUsage.STORAGE);
    this.#group = program.bindGroup(0, {
      ...bindings,
      motionViews: this.#views,
      previousInstances: this.#instances,
    });
  }

  static async create(frames: FrameRenderer): Promise<MotionPass> {
    const program = new Program(frames.stores.gpu, shader);
    const pipelines = [0, 1].flatMap((CUTOUT) =>
      CULL_MODES.map((cullMode) =>
        program.renderPipeline({
          label: 'motion',
          vertex: { buffers: SURFACE_BUFFERS },
          fragment: { targets: [{ format: MOTION_FORMAT }], constants: { CUTOUT } },
          primitive: { cullMode },
          depthStencil: { format: LAYER_DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'less' },
        }),
      ),
    );
    return new MotionPass(frames, program, await Promise.all(pipelines));
  }

  /** The views are about to jump, which is no motion to carry on. */
  forget(): void {
    this.#history.length = 0;
  }

  /** Call once a frame has been planned, and before its first `encode`. */
  prepare(range: XRRenderState): void {
    this.#writeViews(depthScale(range));
    this.#writeInstances();
  }

  /** Draws the frame's target number `index`, which holds one view, over the whole of both images. */
  encode(
    commands: Commands,
    index: number,
    motion: GPUTextureView,
    depth: GPUTextureView,
    pixels: number,
  ): void {
    const { drawLists, materials } = this.#frames.stores;
    const { opaque } = this.#frames.surfaces.targets[index].groups[0];
    const pass = commands.renderPass(
      {
        label: 'motion',
        colorAttachments: [{ view: motion, loadOp: 'clear', storeOp: 'store' }],
        depthStencilAttachment: {
          view: depth,
          depthLoadOp: 'clear',
          depthClearValue: 1,
          depthStoreOp: 'store',
        },
      },
      0,
      pixels * BYTES_PER_PIXEL,
    );
    drawLists.bind(pass);
    pass.setBindGroup(0, this.#group.current);
    for (let i = opaque.first; i < opaque.end; i++) {
      const batch = drawLists.batches[i];
      const { item } = batch;
      pass.setPipeline(this.#pipelines[(item.alphaMode === 'mask' ? CULL_MODES.length : 0) + batch.cullMode]);
      pass.setBindGroup(1, materials.records[item.slot].textures.group(this.#program));
      drawLists.draw(commands, batch);
    }
    pass.end();
  }

  destroy(): void {
    this.#views.destroy();
    this.#instances.destroy();
  }

  #writeViews(scale: number): void {
    const { eyes } = this.#frames.plan.viewer;
    const history = this.#history;
    if (history.length !== eyes.length) this.forget();
    for (let view = 0; view < eyes.length; view++) {
      const word = view * MotionViewLayout.WORDS;
      const { clipFromWorld } = eyes[view];
      history[view] ??= [...clipFromWorld];
      this.#writeMatrix(word + MotionViewLayout.clipFromWorld, clipFromWorld, scale);
      this.#writeMatrix(word + MotionViewLayout.previousClipFromWorld, history[view], scale);
      mat4.copy(history[view], clipFromWorld);
    }
    this.#views.upload();
  }

  /** Moves to the GPU's origin, and from reversed depth to the compositor's. */
  #writeMatrix(word: number, clipFromWorld: Mat4, scale: number): void {
    mat4.translate(scratch, clipFromWorld, this.#frames.plan.viewer.origin);
    for (let i = 0; i < 16; i += 4) scratch[i + 2] = scale * (scratch[i + 3] - scratch[i + 2]);
    this.#views.setFloats(word, scratch);
  }

  #writeInstances(): void {
    const { plan, stores } = this.#frames;
    const { frame, items } = plan.inventory;
    const instances = this.#instances;
    instances.reserveWords(items.length * PreviousInstanceLayout.WORDS);
    for (const item of plan.opaque) {
      const word = item.slot * PreviousInstanceLayout.WORDS;
      const { baseVertex, previousBaseVertex } = stores.geometry.placements[item.slot];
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
