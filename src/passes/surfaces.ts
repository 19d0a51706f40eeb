// Turns the plan's draws into batches for each target's views. Every pass that draws surfaces walks these lists.
import type { Draw } from '../frame/draw-plan.ts';
import type { Plan } from '../frame/plan.ts';
import type { Optimisations } from '../frame/settings.ts';
import type { Viewport } from '../frame/view.ts';
import type { Eye } from '../frame/viewer.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type BatchRun, cullModeOf } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { FrameTarget } from './target.ts';

/** Views that one set of draws serves: a stereo pair, or a single view. */
export interface ViewGroup {
  readonly scissor: Viewport;
  /** The immediate batches, then the deferred ones. */
  readonly opaque: BatchRun;
  readonly immediate: BatchRun;
  readonly deferred: BatchRun;
  readonly blended: BatchRun;
}

/** A target, with where its views lie among the frame's, and its surfaces. */
export interface TargetPlan {
  target: FrameTarget;
  firstView: number;
  readonly groups: ViewGroup[];
  /** Whether one group holds two views, which clip distances must then keep apart. */
  paired: boolean;
  /** For each of its views, a run for each of the draw plan's `lit` lists. */
  readonly lit: BatchRun[][];
}

export function setScissor(pass: GPURenderPassEncoder, { x, y, width, height }: Viewport): void {
  pass.setScissorRect(x, y, width, height);
}

export function isEmpty({ width, height }: Viewport): boolean {
  return width <= 0 || height <= 0;
}

const createRun = (): BatchRun => ({ first: 0, end: 0 });

export class Surfaces {
  readonly targets: TargetPlan[] = [];
  readonly #stores: Stores;

  constructor(stores: Stores) {
    this.#stores = stores;
  }

  prepare(plan: Plan, targets: readonly FrameTarget[]): void {
    const { eyes } = plan.viewer;
    const mayPair = canPair(this.#stores.gpu, plan.settings.optimisations);
    this.targets.length = targets.length;
    for (let t = 0, firstView = 0; t < targets.length; firstView += targets[t++].views.length) {
      const target = targets[t];
      this.targets[t] ??= { target, firstView, groups: [], paired: false, lit: [] };
      const planned = this.targets[t];
      planned.target = target;
      planned.firstView = firstView;
      planned.paired = mayPair && target.views.length === 2 && isPair(eyes[firstView], eyes[firstView + 1]);
      this.#listGroups(planned, plan);
      this.#listLit(planned, plan);
    }
  }

  #listGroups({ target, firstView, groups, paired }: TargetPlan, { viewer, draws }: Plan): void {
    const size = paired ? 2 : 1;
    groups.length = target.views.length / size;
    for (let g = 0; g < groups.length; g++) {
      groups[g] ??= {
        scissor: { x: 0, y: 0, width: 0, height: 0 },
        opaque: createRun(),
        immediate: createRun(),
        deferred: createRun(),
        blended: createRun(),
      };
      const { scissor, opaque, immediate, deferred, blended } = groups[g];
      const view = firstView + g;
      const { viewport, mirrored } = viewer.eyes[view];
      Object.assign(scissor, viewport);
      if (paired) scissor.width = target.views[1].viewport.x + target.views[1].viewport.width;
      this.#list(immediate, draws.immediate, view, size, mirrored);
      this.#list(deferred, draws.deferred, view, size, mirrored);
      this.#list(blended, draws.blended, view, size, mirrored);
      opaque.first = immediate.first;
      opaque.end = deferred.end;
    }
  }

  #listLit({ target, firstView, lit }: TargetPlan, { viewer, draws }: Plan): void {
    for (let i = 0; i < target.views.length; i++) {
      lit[i] ??= draws.lit.map(createRun);
      for (let list = 1; list < draws.lit.length; list++)
        this.#list(lit[i][list], draws.lit[list], firstView + i, 1, viewer.eyes[firstView + i].mirrored);
    }
  }

  #list(
    run: BatchRun,
    draws: readonly Draw[],
    firstView: number,
    viewCount: number,
    mirrored: boolean,
  ): void {
    const { drawLists } = this.#stores;
    drawLists.open(run);
    for (let d = 0; d < draws.length; d++) {
      const draw = draws[d];
      for (let i = draw.first; i < draw.end; i++) {
        const item = draw.items[i];
        const cullMode = cullModeOf(item, item.material.doubleSided, mirrored);
        for (let view = firstView; view < firstView + viewCount; view++)
          if (item.seenBy & (1 << view)) drawLists.add(run, item, view, cullMode, draw);
      }
    }
  }
}

export function canPair({ features, software }: Gpu, { instancedStereo }: Optimisations): boolean {
  return features.has('clip-distances') && instancedStereo && !software.avoidsClipDistances;
}

/** One clip plane can part two views only if they lie side by side, and one cull mode must suit both. */
export function isPair({ viewport: left, mirrored }: Eye, other: Eye): boolean {
  const right = other.viewport;
  const isBeside =
    left.x === 0 && right.x >= left.width && left.y === right.y && left.height === right.height;
  return isBeside && mirrored === other.mirrored;
}
