// Turns the plan's draws into batches for each target's views. Every pass that draws surfaces walks these lists.
import type { Draw, DrawPlan } from '../frame/draw.ts';
import type { Plan } from '../frame/plan.ts';
import type { Viewport } from '../frame/view.ts';
import { type BatchRun, cullModeOf } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { FrameTarget } from './target.ts';

/** Batches that share a scissor: those of one view, or those that serve both of a pair. */
export interface ViewGroup {
  readonly scissor: Viewport;
  /** The immediate batches, then the deferred ones. */
  readonly opaque: BatchRun;
  readonly immediate: BatchRun;
  readonly deferred: BatchRun;
  readonly blended: BatchRun;
}

/** A target, with where its views lie among the frame's, and its surfaces. */
export interface TargetBatches {
  target: FrameTarget;
  firstView: number;
  /** One for each view, and after them perhaps one for both. */
  readonly groups: ViewGroup[];
  /** For each of its views, a run for each of the draw plan's `lit` lists. */
  readonly lit: BatchRun[][];
}

export function setScissor(pass: GPURenderPassEncoder, { x, y, width, height }: Viewport): void {
  pass.setScissorRect(x, y, width, height);
}

export function isEmpty({ width, height }: Viewport): boolean {
  return width <= 0 || height <= 0;
}

/** Of a pair's draws: those that serve both eyes, or those that do not. */
type Which = 'all' | 'shared' | 'apart';

const createRun = (): BatchRun => ({ first: 0, end: 0 });

export class Batches {
  readonly targets: TargetBatches[] = [];
  readonly #stores: Stores;

  constructor(stores: Stores) {
    this.#stores = stores;
  }

  prepare({ viewer, draws, settings }: Plan, targets: readonly FrameTarget[]): void {
    this.targets.length = targets.length;
    for (let t = 0, firstView = 0; t < targets.length; firstView += targets[t++].views.length) {
      const target = targets[t];
      this.targets[t] ??= { target, firstView, groups: [], lit: [] };
      const planned = this.targets[t];
      planned.target = target;
      planned.firstView = firstView;
      const isPaired = settings.optimisations.instancedStereo && target.views.length === 2 && viewer.isPair;
      planned.groups.length = target.views.length + Number(isPaired);
      for (let i = 0; i < target.views.length; i++) {
        const view = firstView + i;
        const { viewport, mirrored } = viewer.eyes[view];
        this.#listGroup(planned, i, draws, 1 << view, mirrored, isPaired ? 'apart' : 'all');
        Object.assign(planned.groups[i].scissor, viewport);
        planned.lit[i] ??= draws.lit.map(createRun);
        for (let list = 1; list < draws.lit.length; list++)
          this.#list(planned.lit[i][list], draws.lit[list], 1 << view, mirrored, 'all');
      }
      if (!isPaired) continue;
      const [left, right] = viewer.eyes;
      this.#listGroup(planned, 2, draws, 0b11, left.mirrored, 'shared');
      Object.assign(planned.groups[2].scissor, left.viewport).width =
        right.viewport.x + right.viewport.width - left.viewport.x;
    }
  }

  #listGroup(
    { groups }: TargetBatches,
    g: number,
    draws: DrawPlan,
    views: number,
    mirrored: boolean,
    which: Which,
  ): void {
    groups[g] ??= {
      scissor: { x: 0, y: 0, width: 0, height: 0 },
      opaque: createRun(),
      immediate: createRun(),
      deferred: createRun(),
      blended: createRun(),
    };
    const { opaque, immediate, deferred, blended } = groups[g];
    this.#list(immediate, draws.immediate, views, mirrored, which);
    this.#list(deferred, draws.deferred, views, mirrored, which);
    this.#list(blended, draws.blended, views, mirrored, which);
    opaque.first = immediate.first;
    opaque.end = deferred.end;
  }

  /** `views` has a bit for each. */
  #list(run: BatchRun, draws: readonly Draw[], views: number, mirrored: boolean, which: Which): void {
    const { drawLists } = this.#stores;
    drawLists.open(run);
    for (let d = 0; d < draws.length; d++) {
      const draw = draws[d];
      if (which !== 'all' && draw.servesBothEyes !== (which === 'shared')) continue;
      for (let i = draw.first; i < draw.end; i++) {
        const item = draw.items[i];
        const cullMode = cullModeOf(item, item.material.doubleSided, mirrored);
        for (let view = 0, seeing = item.seenBy & views; seeing !== 0; view++, seeing >>= 1)
          if (seeing & 1) drawLists.add(run, item, view, cullMode, draw);
      }
    }
  }
}
