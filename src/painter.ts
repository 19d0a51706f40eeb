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

export class Painter<S extends SceneInput = SceneInput> {
  readonly gpu: Gpu;
  readonly planner: Planner<S>;
  readonly backend: Backend;
  readonly #stats: FrameStats;
  readonly #views: View[] = [];

  constructor(backend: Backend, Front: new (inventory: Inventory) => Planner<S>, stats: FrameStats) {
    this.gpu = backend.stores.gpu;
    this.planner = new Front(new Inventory(this.gpu.maxBufferBytes));
    this.backend = backend;
    this.#stats = stats;
  }

  /** Of the last frame, or of the one being drawn. */
  get plan(): Plan {
    return this.planner.plan;
  }

  paint(scene: S, targets: readonly FrameTarget[], settings: FrameSettings, output: Output): void {
    const start = performance.now();
    const { inventory } = this.plan;
    inventory.update(scene, this.backend.stores.report);
    this.fetch?.(scene, settings);
    const plan = this.planner.update(scene, gatherViews(this.#views, targets), settings);
    for (const target of targets) target.settle?.(plan.readsScreen);
    this.backend.draw(plan, targets, output);
    inventory.endFrame();
    reportPlan(this.#stats, plan);
    this.#stats.cpuMs = performance.now() - start;
  }

  /** Starts to load what the scene wants. It is called in each frame, once the inventory is up to date. */
  protected fetch?(scene: S, settings: FrameSettings): void;

  /** Brings the scene to the GPU, ahead of the frame that would. */
  upload(scene: S): void {
    const { stores } = this.backend;
    this.plan.inventory.update(scene, stores.report);
    stores.syncScene(this.plan.inventory);
  }
}

function gatherViews(out: View[], targets: readonly FrameTarget[]): View[] {
  let count = 0;
  for (const { views } of targets) for (const view of views) out[count++] = view;
  out.length = count;
  return out;
}
