// A planner and the back end that draws its plans, on one device:
//
//   scene + views ─► planner ─► plan ─► back end ─► targets
//
// The canvas, `shot` and both kinds of headset layer differ only in their views and their targets.

import type { SceneInput } from './frame/inputs.ts';
import { Inventory } from './frame/inventory.ts';
import type { Plan } from './frame/plan.ts';
import type { Planner } from './frame/planner.ts';
import { reportPlan } from './frame/report.ts';
import type { FrameSettings } from './frame/settings.ts';
import type { FrameStats } from './frame/stats.ts';
import type { View } from './frame/view.ts';
import type { Gpu } from './gpu/gpu.ts';
import type { Backend, Output } from './passes/backend.ts';
import type { FrameTarget } from './passes/target.ts';
import type { TechniqueEntry, TechniqueModule } from './passes/technique.ts';

export class Painter<S extends SceneInput = SceneInput> {
  readonly gpu: Gpu;
  readonly planner: Planner<S>;
  readonly backend: Backend;
  readonly #stats: FrameStats;
  readonly #views: View[] = [];
  #unloaded: readonly TechniqueEntry<S>[];
  protected readonly installed: { module: TechniqueModule; bit: number }[] = [];
  #loading: Promise<unknown> | undefined;

  constructor(
    backend: Backend,
    Front: new (inventory: Inventory) => Planner<S>,
    onNeed: readonly TechniqueEntry<S>[],
    stats: FrameStats,
  ) {
    this.gpu = backend.stores.gpu;
    this.planner = new Front(new Inventory(this.gpu.maxBufferBytes));
    this.backend = backend;
    this.#stats = stats;
    this.#unloaded = onNeed;
  }

  /** Of the last frame, or of the one being drawn. */
  get plan(): Plan {
    return this.planner.plan;
  }

  paint(scene: S, targets: readonly FrameTarget[], settings: FrameSettings, output: Output): void {
    const start = performance.now();
    const { inventory } = this.plan;
    inventory.update(scene, this.backend.stores.report);
    this.load(scene, settings, inventory);
    const plan = this.planner.update(scene, gatherViews(this.#views, targets), settings);
    for (const target of targets) target.settle?.(plan.readsScreen);
    this.backend.draw(plan, targets, output);
    inventory.endFrame();
    reportPlan(this.#stats, plan);
    this.#stats.cpuMs = performance.now() - start;
  }

  /** Brings the scene to the GPU, ahead of the frame that would. */
  upload(scene: S): void {
    const { stores } = this.backend;
    this.plan.inventory.update(scene, stores.report);
    stores.syncScene(this.plan.inventory);
  }

  /**
   * Fetches the techniques that a scene wants. Frames go on without each until it is ready, and it returns a promise
   * only while some are not. One that fails is reported once, and not tried again.
   */
  load(scene: S, settings: FrameSettings, inventory: Inventory): Promise<unknown> | undefined {
    for (const entry of this.#unloaded)
      if (entry.isWanted(scene, settings, inventory)) return this.#fetch(scene, settings, inventory);
    return this.#loading;
  }

  /** Planners hear of them last, once any draw can be given their WGSL. */
  async install(modules: readonly TechniqueModule[]): Promise<void> {
    const { backend } = this;
    const { linker } = backend;
    const passes = await Promise.all(modules.map((module) => module.createPass(backend)));
    const added = modules.map((module, i) => ({ module, bit: linker.add(module.wgsl, passes[i].bindings) }));
    await linker.catchUp().catch((error) => {
      for (const { bit } of added) linker.drop(bit);
      throw error;
    });
    backend.techniques.push(...passes);
    this.installed.push(...added);
    for (const { module, bit } of added) this.planner.add(module.Planner, bit);
  }

  /** All that are wanted come together, since each arrival compiles the general shaders again. */
  #fetch(scene: S, settings: FrameSettings, inventory: Inventory): Promise<unknown> {
    const wanted = this.#unloaded.filter((entry) => entry.isWanted(scene, settings, inventory));
    const names = wanted.map(({ name }) => name).join(' and ');
    this.#unloaded = this.#unloaded.filter((entry) => !wanted.includes(entry));
    const loading = Promise.all([Promise.all(wanted.map((entry) => entry.load())), this.#loading])
      .then(([modules]) => this.install(modules))
      .catch((cause) =>
        this.backend.stores.fail(`The code for ${names} failed to load`, cause, 'Reload the page.'),
      )
      .finally(() => {
        if (this.#loading === loading) this.#loading = undefined;
      });
    this.#loading = loading;
    return loading;
  }
}

function gatherViews(out: View[], targets: readonly FrameTarget[]): View[] {
  let count = 0;
  for (const { views } of targets) for (const view of views) out[count++] = view;
  out.length = count;
  return out;
}
