//   scene + views ─► plan ─► deform ─► silhouettes ─► shadow maps ─► mask ─► shade
//                            └─────── once for all eyes ───────┘   └ per target ┘
import { GloamError } from './errors.ts';
import { Inventory } from './frame/inventory.ts';
import { Plan } from './frame/plan.ts';
import { reportPlan } from './frame/report.ts';
import type { DebugView, FrameSettings } from './frame/settings.ts';
import type { FrameStats } from './frame/stats.ts';
import type { View } from './frame/view.ts';
import { Commands } from './gpu/commands.ts';
import type { Gpu } from './gpu/gpu.ts';
import { allOf, type Bindings } from './gpu/program.ts';
import { Resampler } from './gpu/resampler.ts';
import { Stores } from './gpu/stores/stores.ts';
import type { GpuTexture } from './gpu/texture.ts';
import { DeformPass } from './passes/deform.ts';
import { MapPass } from './passes/maps.ts';
import { MaskPass } from './passes/mask.ts';
import { type Override, ShadePass } from './passes/shade.ts';
import { SilhouettePass } from './passes/silhouettes.ts';
import { Surfaces } from './passes/surfaces.ts';
import type { FrameTarget } from './passes/target.ts';
import type { Scene } from './scene/scene.ts';

interface Passes {
  deform: DeformPass;
  silhouettes: SilhouettePass;
  maps: MapPass;
  mask: MaskPass;
  shade: ShadePass;
}

/** Plans frames and runs their passes on one device. The preview, `shot` and XR differ only in their targets. */
export class FrameRenderer {
  readonly commands: Commands;
  readonly stores: Stores;
  readonly surfaces: Surfaces;
  readonly plan: Plan = new Plan(new Inventory());
  readonly #passes: Passes;
  readonly #shadeInputs: Bindings;
  readonly #stats: FrameStats;
  readonly #views: View[] = [];
  readonly #debugViews = new Map<DebugView, Override>();
  readonly #debugLoads = new Map<DebugView, Promise<unknown>>();

  private constructor(stores: Stores, passes: Passes, shadeInputs: Bindings, stats: FrameStats) {
    this.commands = new Commands(stores.gpu, stats);
    this.stores = stores;
    this.surfaces = new Surfaces(stores);
    this.#passes = passes;
    this.#shadeInputs = shadeInputs;
    this.#stats = stats;
  }

  /** Compiles every pipeline that a frame can need. */
  static async create(
    gpu: Gpu,
    stats: FrameStats,
    report: (error: GloamError) => void,
  ): Promise<FrameRenderer> {
    const stores = new Stores(gpu, await Resampler.create(gpu), report);
    const { deform, silhouettes, maps } = await allOf({
      maps: MapPass.create(stores),
      deform: DeformPass.create(stores),
      silhouettes: SilhouettePass.create(stores),
    });
    const mask = await MaskPass.create(stores, silhouettes);
    const inputs = { ...stores.bindings, ...silhouettes.bindings, ...maps.bindings, ...mask.bindings };
    const shade = await ShadePass.create(stores, inputs, mask.bindings.sceneDepth);
    return new FrameRenderer(stores, { deform, silhouettes, maps, mask, shade }, inputs, stats);
  }

  /** The depth of the target that was drawn last. */
  get depth(): GpuTexture {
    return this.#passes.mask.bindings.sceneDepth;
  }

  render(scene: Scene, targets: readonly FrameTarget[], settings: FrameSettings): void {
    const start = performance.now();
    const { commands, plan } = this;
    const { deform, silhouettes, maps, mask, shade } = this.#passes;
    this.#upload(scene, settings);
    this.#plan(scene, targets, settings);

    commands.begin();
    deform.encode(commands);
    silhouettes.encode(commands);
    maps.encode(commands);
    for (const target of this.surfaces.targets) {
      mask.encode(commands, plan, target);
      shade.encode(commands, plan, target, this.#debugViews.get(settings.view));
      target.target.finish?.(commands, target.target, target.firstView);
    }
    commands.submit();
    plan.inventory.endFrame();

    const stats = this.#stats;
    silhouettes.collect(stats);
    maps.collect(stats);
    reportPlan(stats, plan);
    stats.gpuBytes = this.stores.gpu.bytes;
    stats.cpuMs = performance.now() - start;
  }

  /** Uploads the scene, and compiles the shaders that suit it. It draws nothing. */
  async prepare(scene: Scene, settings: FrameSettings): Promise<void> {
    this.#upload(scene, settings);
    const specialised = this.#passes.shade.specialise(scene, this.plan.inventory, settings);
    await Promise.all([specialised, this.#debugLoads.get(settings.view)]);
  }

  #upload(scene: Scene, settings: FrameSettings): void {
    const { inventory } = this.plan;
    this.#loadDebugView(settings.view);
    scene.update(this.stores.report);
    inventory.update(scene);
    this.stores.gpu.trimming = inventory.shrunk;
    this.stores.syncScene(inventory);
  }

  /** Decides the frame, then sizes and fills every buffer. No resource changes once encoding has begun. */
  #plan(scene: Scene, targets: readonly FrameTarget[], settings: FrameSettings): void {
    const { stores, plan } = this;
    const { deform, silhouettes, maps, mask, shade } = this.#passes;
    const { width, height } = targets[0];
    plan.update(scene, gatherViews(this.#views, targets), settings);
    stores.writePlan(plan, width, height);

    stores.drawLists.clear();
    deform.prepare(plan.inventory);
    silhouettes.prepare(plan);
    maps.prepare(plan);
    this.surfaces.prepare(plan, targets);
    mask.prepare(plan, width, height);
    shade.prepare(plan, width, height);
    stores.drawLists.upload();
  }

  /** Frames show the lit picture until the view has loaded. */
  #loadDebugView(view: DebugView): void {
    if (view === 'lit' || this.#debugLoads.has(view)) return;
    const load = import('./passes/debug.ts')
      .then(({ createDebugView }) => createDebugView(view, this.stores, this.#shadeInputs))
      .then(
        (override) => this.#debugViews.set(view, override),
        (cause) =>
          this.stores.report(
            new GloamError('gpu-error', `The ${view} view failed to load: ${cause.message}`, { cause }),
          ),
      );
    this.#debugLoads.set(view, load);
  }
}

function gatherViews(out: View[], targets: readonly FrameTarget[]): View[] {
  let count = 0;
  for (const { views } of targets) for (const view of views) out[count++] = view;
  out.length = count;
  return out;
}
