// The pass that draws the picture, and resolves it into the target. With up to two volume lights it is the only
// pass that a target has, and nothing but the resolved colour leaves a tile GPU's tiles. src/frame/draw.ts
// lists its steps.

import type { Plan } from '../frame/plan.ts';
import { DEBUG_VIEWS, type DebugView } from '../frame/settings.ts';
import type { Viewport } from '../frame/view.ts';
import { FEATURE_FOG } from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { OnDemand } from '../gpu/on-demand.ts';
import { ShadingStore } from '../gpu/stores/shading-store.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { Vec4 } from '../math.ts';
import type { Backend, Output } from './backend.ts';
import { isEmpty, setScissor, type TargetBatches } from './batches.ts';
import type { DepthDraws } from './depth.ts';
import type { Override } from './override.ts';
import { type Look, ShadeDraws } from './shade.ts';
import { SkyDraws } from './sky.ts';
import { COUNT_BITS, type StencilDraws } from './volumes/stencil.ts';

interface Parts {
  readonly depth: DepthDraws;
  readonly stencil: StencilDraws;
  readonly shade: ShadeDraws;
  readonly sky: SkyDraws;
  /** What the mask pass has stored, in a frame that has one. */
  readonly storedDepth: GpuTexture;
}

const overlap: Viewport = { x: 0, y: 0, width: 0, height: 0 };

export class PicturePass implements Output {
  readonly shade: ShadeDraws;
  readonly #gpu: Gpu;
  readonly #store: ShadingStore;
  readonly #parts: Parts;
  /** Every view but the lit picture, which frames also show until the one asked for has loaded. */
  readonly #debugViews: Partial<Record<DebugView, OnDemand<Override>>> = {};
  readonly #depth: GpuTexture;
  /** Null at one sample, where the pass draws straight into the target. */
  readonly #color: GpuTexture | null;
  readonly #background: Vec4 = [0, 0, 0, 1];

  private constructor(backend: Backend, store: ShadingStore, shade: ShadeDraws, sky: SkyDraws) {
    const { stores, depth, volumes } = backend;
    const { gpu } = stores;
    const { samples, transientUsage: usage } = gpu;
    const color = { label: 'multisampled colour', format: gpu.colorFormat, usage, samples };
    this.#gpu = gpu;
    this.#store = store;
    this.shade = shade;
    this.#parts = { depth, stencil: volumes.stencil, shade, sky, storedDepth: volumes.mask.depth };
    this.#depth = new GpuTexture(gpu, {
      label: 'depth and stencil',
      format: gpu.depthFormat,
      usage,
      samples,
    });
    this.#color = samples > 1 ? new GpuTexture(gpu, color) : null;
    for (const view of DEBUG_VIEWS) {
      if (view === 'lit') continue;
      this.#debugViews[view] = stores.onDemand(`The ${view} view`, async () =>
        (await import('./debug.ts')).createDebugView(view, backend),
      );
    }
  }

  static async create(backend: Backend): Promise<PicturePass> {
    const store = new ShadingStore(backend.stores);
    backend.stores.provide(store.bindings);
    return new PicturePass(
      backend,
      store,
      ...(await Promise.all([ShadeDraws.create(backend, store), SkyDraws.create(backend)])),
    );
  }

  /** Returns a promise only while there is something to wait for. */
  loadView(view: DebugView): Promise<void> | undefined {
    return this.#debugViews[view]?.load();
  }

  prepare(plan: Plan, width: number, height: number): void {
    const { scene, settings } = plan;
    const { isMasked } = plan.volumes;
    this.#store.write(plan);
    this.shade.beginFrame(settings.optimisations.specialisedShaders);
    this.#color?.resize(width, height);
    // Where a GPU gives a transient attachment memory, it should not hold two depth buffers.
    this.#depth.resize(isMasked ? 1 : width, isMasked ? 1 : height);
    for (let i = 0; i < 3; i++) this.#background[i] = encodeSrgb(scene.background[i]);
  }

  encode(commands: Commands, plan: Plan, planned: TargetBatches): void {
    const { shade, sky } = this.#parts;
    const override = this.#debugViews[plan.settings.view]?.get();
    const pass = this.#begin(commands, plan, planned, override?.clearColor ?? this.#background);
    const look = override?.look === undefined ? shade.lit : override.look;
    if (look) this.#drawOpaque(commands, pass, plan, planned, look);
    if (look === shade.lit) {
      if (plan.features & FEATURE_FOG || plan.showsBackdrop) sky.encode(commands, pass, planned);
      shade.encodeGroups(commands, pass, look, planned, 'blended');
    }
    override?.overlay?.(commands, pass, plan, planned);
    pass.end();
  }

  #drawOpaque(
    commands: Commands,
    pass: GPURenderPassEncoder,
    plan: Plan,
    planned: TargetBatches,
    look: Look,
  ): void {
    const { depth, shade } = this.#parts;
    const { target, firstView } = planned;
    if (!plan.volumes.isMasked) {
      target.hiddenAreas?.encode(commands, pass, target, firstView, 'picture');
      depth.encode(commands, pass, 'picture', planned, 'deferred');
      shade.encodeGroups(commands, pass, look, planned, 'immediate');
    }
    // Each eye has its own volumes, since its own scissor saves far more fill than sharing a draw would.
    for (
      let view = firstView;
      plan.volumes.stencilLights > 0 && view < firstView + target.views.length;
      view++
    ) {
      this.#countVolumes(commands, pass, plan, planned, view);
      this.#drawLit(commands, pass, plan, planned, view, look);
    }
    pass.setStencilReference(COUNT_BITS);
    shade.encodeGroups(commands, pass, look, planned, 'deferred');
  }

  /**
   * One light leaves its count in the stencil. Two leave 2 where the first is blocked, plus 1 where the second is.
   * Either way the top bit is clear, and 0 means that every light arrives.
   */
  #countVolumes(
    commands: Commands,
    pass: GPURenderPassEncoder,
    plan: Plan,
    { target }: TargetBatches,
    view: number,
  ): void {
    const { stencil } = this.#parts;
    const { lights, stencilLights } = plan.volumes;
    stencil.bind(pass, view);
    this.#gpu.software.setVolumeViewport(pass, target);
    for (let i = 0; i < stencilLights; i++) {
      if (lights[i].lists === 0 || isEmpty(lights[i].scissors[view])) continue;
      setScissor(pass, lights[i].scissors[view]);
      stencil.count(commands, pass, 'picture', lights[i], plan.viewer.eyes[view]);
      if (stencilLights === 2) stencil.rewrite(commands, pass, 'picture', i === 0 ? 'stow' : 'clamp');
    }
    if (stencilLights === 2 && lights[0].lists !== 0 && !isEmpty(lights[0].scissors[view])) {
      setScissor(pass, lights[0].scissors[view]);
      stencil.rewrite(commands, pass, 'picture', 'unstow');
    }
    pass.setViewport(0, 0, target.width, target.height, 0, 1);
  }

  /**
   * A draw shades the samples whose stencil is at most the reference, and sets their top bit. So the best-lit
   * samples go first, and each is shaded once.
   */
  #drawLit(
    commands: Commands,
    pass: GPURenderPassEncoder,
    plan: Plan,
    planned: TargetBatches,
    view: number,
    look: Look,
  ): void {
    const { shade, stencil } = this.#parts;
    const runs = planned.lit[view - planned.firstView];
    const first = plan.volumes.lights[0].scissors[view];
    pass.setStencilReference(0);
    if (plan.volumes.stencilLights === 1) {
      shade.encodeLit(commands, pass, look, runs[1], first);
      return;
    }

    const second = plan.volumes.lights[1].scissors[view];
    shade.encodeLit(commands, pass, look, runs[3], intersect(overlap, first, second));
    pass.setStencilReference(1);
    shade.encodeLit(commands, pass, look, runs[1], first);
    if (isEmpty(second)) return;
    // What is still 1 is blocked from the second light, and beyond the reach of the first.
    stencil.bind(pass, view);
    setScissor(pass, second);
    stencil.rewrite(commands, pass, 'picture', 'raise');
    pass.setStencilReference(2);
    shade.encodeLit(commands, pass, look, runs[2], second);
  }

  #begin(
    commands: Commands,
    { volumes: { isMasked } }: Plan,
    { target }: TargetBatches,
    clearValue: Vec4,
  ): GPURenderPassEncoder {
    const { storedDepth } = this.#parts;
    const { color, width, height } = target;
    return commands.renderPass(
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
        // Never read-only, though nothing writes stored depth: WebKit has failed to load such an attachment,
        // and Dawn stores it again.
        depthStencilAttachment: {
          view: (isMasked ? storedDepth : this.#depth).view,
          depthClearValue: 0,
          depthLoadOp: isMasked ? 'load' : 'clear',
          depthStoreOp: 'discard',
          stencilLoadOp: 'clear',
          stencilStoreOp: 'discard',
        },
      },
      isMasked ? storedDepth.depthBytes : 0,
      width * height * 4,
    );
  }
}

function intersect(out: Viewport, a: Viewport, b: Viewport): Viewport {
  out.x = Math.max(a.x, b.x);
  out.y = Math.max(a.y, b.y);
  out.width = Math.min(a.x + a.width, b.x + b.width) - out.x;
  out.height = Math.min(a.y + a.height, b.y + b.height) - out.y;
  return out;
}

function encodeSrgb(linear: number): number {
  return linear < 0.0031308 ? linear * 12.92 : Math.min(1.055 * linear ** (1 / 2.4) - 0.055, 1);
}
