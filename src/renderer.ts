//   scene + views ─► plan ─► deform ─► silhouettes ─► maps ─► polar ─► (mask) ─► (effects) ─► picture
//                            └──────── once for all eyes ──────────┘   └──────── per target ───────┘
import type { GloamError } from './errors.ts';
import { possibleFeatures } from './frame/features.ts';
import { Inventory } from './frame/inventory.ts';
import { gatherSamples, type LightQueryOptions, type LightSample, planRays } from './frame/light-query.ts';
import { Plan } from './frame/plan.ts';
import { reportPlan } from './frame/report.ts';
import type { FrameSettings } from './frame/settings.ts';
import { createFrameStats, type FrameStats } from './frame/stats.ts';
import type { View } from './frame/view.ts';
import { Commands } from './gpu/commands.ts';
import type { Gpu } from './gpu/gpu.ts';
import { Resampler } from './gpu/resampler.ts';
import { Stores } from './gpu/stores/stores.ts';
import type { Vec3 } from './math.ts';
import { createDebugViews, type DebugViews } from './passes/debug-views.ts';
import { createPasses, type Passes } from './passes/passes.ts';
import { Surfaces } from './passes/surfaces.ts';
import type { FrameTarget } from './passes/target.ts';
import type { Scene } from './scene/scene.ts';

/** All that lives on one GPU device. */
export interface Backend {
  gpu: Gpu;
  frames: FrameRenderer;
}

/** Plans frames and runs their passes on one device. The preview, `shot` and XR differ only in their targets. */
export class FrameRenderer {
  readonly commands: Commands;
  readonly stores: Stores;
  readonly surfaces: Surfaces;
  readonly plan: Plan = new Plan(new Inventory());
  readonly #passes: Passes;
  readonly #debugViews: DebugViews;
  readonly #stats: FrameStats;
  /** For work between frames, which no frame's stats should count. */
  readonly #asideCommands: Commands;
  readonly #views: View[] = [];

  private constructor(stores: Stores, passes: Passes, stats: FrameStats) {
    this.commands = new Commands(stores.gpu, stats, true);
    this.stores = stores;
    this.surfaces = new Surfaces(stores);
    this.#passes = passes;
    this.#debugViews = createDebugViews(stores, passes.bindings, passes.silhouettes);
    this.#stats = stats;
    this.#asideCommands = new Commands(stores.gpu, createFrameStats(), false);
  }

  /** Compiles every pipeline that a frame cannot do without. */
  static async create(
    gpu: Gpu,
    stats: FrameStats,
    report: (error: GloamError) => void,
  ): Promise<FrameRenderer> {
    const stores = new Stores(gpu, await Resampler.create(gpu), report);
    return new FrameRenderer(stores, await createPasses(stores), stats);
  }

  render(scene: Scene, targets: readonly FrameTarget[], settings: FrameSettings): void {
    const start = performance.now();
    const { commands, stores, surfaces, plan } = this;
    const { deform, silhouettes, maps, polar, mask, effects, shade, picture } = this.#passes;
    const { width, height } = targets[0];

    stores.gpu.software.follow(settings.optimisations);
    this.#upload(scene);
    plan.update(scene, gatherViews(this.#views, targets), settings);
    for (const target of targets) target.settle?.(plan.readsScreen);

    // Every buffer and texture is sized and filled here. None changes once encoding has begun.
    stores.writePlan(plan, width, height);
    stores.drawLists.clear();
    deform.prepare(plan.inventory);
    silhouettes.prepare(plan);
    maps.prepare(plan);
    polar.prepare(plan);
    stores.lights.upload(plan);
    surfaces.prepare(plan, targets);
    for (const { target, firstView } of surfaces.targets) target.hiddenAreas?.prepare(target, firstView);
    mask.prepare(plan, width, height);
    effects.prepare(plan, width, height);
    picture.prepare(plan, width, height);
    shade.specialised = settings.optimisations.specialisedShaders;
    stores.drawLists.upload();

    commands.begin();
    deform.encode(commands);
    silhouettes.encode(commands);
    maps.encode(commands);
    polar.encode(commands);
    for (const target of surfaces.targets) {
      mask.encode(commands, plan, target);
      effects.encode(commands, plan, target);
      picture.encode(commands, plan, target, this.#debugViews[settings.view]?.get());
      target.target.finish?.(commands, target.target, target.firstView);
    }
    commands.submit();
    plan.inventory.endFrame();

    const stats = this.#stats;
    silhouettes.collect(stats);
    maps.collect(stats);
    polar.collect(stats);
    reportPlan(stats, plan);
    stats.gpuBytes = stores.gpu.bytes;
    stats.cpuMs = performance.now() - start;
  }

  /** Uploads the scene, and compiles the shaders that suit it. It draws nothing. */
  async prepare(scene: Scene, settings: FrameSettings, views?: readonly View[]): Promise<void> {
    this.#upload(scene);
    await this.compileFor(scene, settings, views);
  }

  /**
   * Only compiles, for a scene that need not be the one being drawn: shaders that serve it from anywhere, and the
   * leaner ones that a frame of these views would ask for.
   */
  async compileFor(scene: Scene, settings: FrameSettings, views?: readonly View[]): Promise<void> {
    const { gpu, report } = this.stores;
    const { shade } = this.#passes;
    gpu.software.follow(settings.optimisations);
    if (settings.optimisations.specialisedShaders && settings.view === 'lit') {
      const rehearsal = new Plan(new Inventory());
      const { inventory } = rehearsal;
      scene.update(report);
      inventory.update(scene);
      if (views) {
        rehearsal.update(scene, views, { ...settings, deltaSeconds: Infinity });
        shade.compileFor(rehearsal.draws);
      }
      const drawable = inventory.items.filter(({ isProxy, mesh }) => !isProxy && !mesh.shadowOnly);
      shade.compileStandIns(drawable, possibleFeatures(scene, inventory, settings));
    }
    await Promise.all([shade.settled(), this.load(scene, settings)]);
  }

  /** Fetches what loads on need. Returns a promise only while a frame would be drawn without some of it. */
  load(scene: Scene, settings: FrameSettings): Promise<unknown> | undefined {
    const view = this.#debugViews[settings.view]?.load();
    const effects = this.#passes.effects.load(scene, settings.quality);
    return (view ?? effects) && Promise.all([view, effects]);
  }

  /** Answers for the scene as it is at the call. */
  async queryLight(
    scene: Scene,
    points: readonly Vec3[],
    options: LightQueryOptions,
    settings: FrameSettings,
  ): Promise<LightSample[]> {
    const { deform, lightQuery } = this.#passes;
    const { inventory, viewer } = this.plan;
    this.#upload(scene);
    this.stores.placeInstances(inventory, viewer.origin);
    deform.prepare(inventory);
    this.#asideCommands.begin();
    deform.encode(this.#asideCommands);
    this.#asideCommands.submit();

    const rays = planRays(points, scene.lights, this.plan, settings, options);
    await lightQuery.cast(rays, viewer.origin);
    return gatherSamples(points.length, rays);
  }

  #upload(scene: Scene): void {
    const { inventory } = this.plan;
    scene.update(this.stores.report);
    inventory.update(scene);
    this.stores.gpu.trimming = inventory.shrunk;
    this.stores.syncScene(scene, inventory);
  }
}

function gatherViews(out: View[], targets: readonly FrameTarget[]): View[] {
  let count = 0;
  for (const { views } of targets) for (const view of views) out[count++] = view;
  out.length = count;
  return out;
}
