// Shades the visible surfaces over the mask pass's depth, and resolves them into the target.

import { frameFeatures, sceneFeatures } from '../frame/features.ts';
import type { Inventory } from '../frame/inventory.ts';
import type { Item } from '../frame/item.ts';
import type { Plan } from '../frame/plan.ts';
import type { FrameSettings } from '../frame/settings.ts';
import { FEATURE_BEAMS, FEATURE_FOG, FEATURE_LIT, FEATURE_UV_TRANSFORMS } from '../generated/layouts.ts';
import shader from '../generated/shade.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, type Bindings, Program } from '../gpu/program.ts';
import { type BatchRun, cullModeOf } from '../gpu/stores/draw-lists.ts';
import { materialFeatures } from '../gpu/stores/material-store.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { Vec4 } from '../math.ts';
import type { Scene } from '../scene/scene.ts';
import { ShadePipelines } from './shade-pipelines.ts';
import { SkyDraws } from './sky.ts';
import { canPair, setScissor, type TargetPlan } from './surfaces.ts';

/** All that an unlit surface takes from its frame. */
const UNLIT_FRAME_FEATURES = FEATURE_FOG | FEATURE_BEAMS | FEATURE_UV_TRANSFORMS;

/** A way to colour surfaces: lit, or a debug view. */
export interface Look {
  readonly program: Program;
  readonly group: BindGroup;
  pipeline(item: Item): GPURenderPipeline;
}

/** What a debug view does in the place of the lit picture, or over it. */
export interface Override {
  /** Absent for the lit picture, and null to draw no surfaces. */
  readonly look?: Look | null;
  readonly clearColor?: Vec4;
  overlay?(commands: Commands, pass: GPURenderPassEncoder, plan: Plan, target: TargetPlan): void;
}

export class ShadePass implements Look {
  readonly program: Program;
  readonly group: BindGroup;
  readonly #pipelines: ShadePipelines;
  readonly #stores: Stores;
  readonly #sky: SkyDraws;
  readonly #depth: GpuTexture;
  /** Null at one sample, where the pass draws straight into the target. */
  readonly #color: GpuTexture | null;
  readonly #background: Vec4 = [0, 0, 0, 1];
  #frameFeatures = 0;
  #specialised = true;
  #clipped = true;

  private constructor(
    stores: Stores,
    inputs: Bindings,
    depth: GpuTexture,
    program: Program,
    pipelines: ShadePipelines,
    sky: SkyDraws,
  ) {
    const { gpu } = stores;
    const color = {
      label: 'multisampled colour',
      format: gpu.colorFormat,
      usage: gpu.transientUsage,
      samples: gpu.samples,
    };
    this.program = program;
    this.group = program.bindGroup(0, inputs);
    this.#pipelines = pipelines;
    this.#stores = stores;
    this.#sky = sky;
    this.#depth = depth;
    this.#color = gpu.samples > 1 ? new GpuTexture(gpu, color) : null;
  }

  /** `inputs` are the stores' bindings and those of every earlier pass. */
  static async create(stores: Stores, inputs: Bindings, depth: GpuTexture): Promise<ShadePass> {
    const program = new Program(stores.gpu, shader);
    const [pipelines, sky] = await Promise.all([
      ShadePipelines.create(stores.gpu, program),
      SkyDraws.create(stores.gpu, inputs),
    ]);
    return new ShadePass(stores, inputs, depth, program, pipelines, sky);
  }

  prepare(plan: Plan, width: number, height: number): void {
    this.#color?.resize(width, height);
    this.#frameFeatures = frameFeatures(plan);
    this.#clipped = canPair(this.#stores.gpu, plan.settings.optimisations);
    this.#specialised = plan.settings.optimisations.specialisedShaders;
    for (let i = 0; i < 3; i++) this.#background[i] = encodeSrgb(plan.scene.background[i]);
  }

  /** Resolves once the pipelines that the scene's frames will ask for are ready. */
  specialise(scene: Scene, inventory: Inventory, settings: FrameSettings): Promise<void> {
    if (settings.optimisations.specialisedShaders && settings.view === 'lit') {
      this.#clipped = canPair(this.#stores.gpu, settings.optimisations);
      for (const nearWalls of [true, false]) {
        const features = sceneFeatures(scene, inventory, settings, nearWalls);
        for (const item of inventory.items)
          if (!item.isProxy && !item.mesh.shadowOnly) this.#best(item, features);
      }
    }
    return this.#pipelines.settled();
  }

  pipeline(item: Item): GPURenderPipeline {
    return this.#specialised
      ? this.#best(item, this.#frameFeatures)
      : this.#pipelines.general(item.alphaMode === 'blend');
  }

  #best(item: Item, features: number): GPURenderPipeline {
    const own = materialFeatures(item.material);
    return this.#pipelines.best(
      own | (own & FEATURE_LIT ? features : features & UNLIT_FRAME_FEATURES),
      cullModeOf(item),
      item.alphaMode === 'blend',
      this.#clipped,
    );
  }

  encode(commands: Commands, plan: Plan, target: TargetPlan, override: Override | undefined): void {
    const { color, width, height } = target.target;
    const clearValue = override?.clearColor ?? this.#background;
    const pass = commands.renderPass(
      {
        label: 'shade',
        colorAttachments: [
          this.#color
            ? {
                view: this.#color.view,
                resolveTarget: color,
                clearValue,
                loadOp: 'clear',
                storeOp: 'discard',
              }
            : { view: color, clearValue, loadOp: 'clear', storeOp: 'store' },
        ],
        depthStencilAttachment: {
          view: this.#depth.view,
          // Read-only, so that shaders can read it too.
          depthReadOnly: true,
          // wgpu lets a shader read depth only while the stencil is read-only too.
          stencilReadOnly: true,
        },
      },
      this.#depth.depthBytes,
      width * height * 4,
    );
    const look = override?.look === undefined ? this : override.look;
    if (look === this && this.#frameFeatures & FEATURE_FOG) this.#sky.encode(commands, pass, target);
    if (look) {
      this.#stores.drawLists.bind(pass);
      pass.setBindGroup(0, look.group.current);
      for (const { scissor, opaque, blended } of target.groups) {
        setScissor(pass, scissor);
        this.#draw(commands, pass, look, opaque);
        if (look === this) this.#draw(commands, pass, look, blended);
      }
    }
    override?.overlay?.(commands, pass, plan, target);
    pass.end();
  }

  #draw(commands: Commands, pass: GPURenderPassEncoder, look: Look, run: BatchRun): void {
    const { drawLists, materials } = this.#stores;
    let currentPipeline: unknown;
    let currentTextures: unknown;
    for (let i = run.first; i < run.end; i++) {
      const batch = drawLists.batches[i];
      const pipeline = look.pipeline(batch.item);
      const { textures } = materials.records[batch.item.slot];
      if (pipeline !== currentPipeline) pass.setPipeline(pipeline);
      if (textures !== currentTextures) pass.setBindGroup(1, textures.group(look.program));
      currentPipeline = pipeline;
      currentTextures = textures;
      drawLists.draw(commands, batch);
    }
  }
}

function encodeSrgb(linear: number): number {
  return linear < 0.0031308 ? linear * 12.92 : Math.min(1.055 * linear ** (1 / 2.4) - 0.055, 1);
}
