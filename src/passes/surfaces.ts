// What each target draws of the scene's surfaces. The depth, shading and motion passes all walk these lists.
import type { Item } from '../frame/item.ts';
import type { Plan } from '../frame/plan.ts';
import type { Optimisations } from '../frame/settings.ts';
import type { Viewport } from '../frame/view.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { BatchRun, DrawLists } from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { FrameTarget } from './target.ts';

/** Views that one set of draws serves: a stereo pair, or a single view. */
export interface ViewGroup {
  readonly scissor: Viewport;
  readonly opaque: BatchRun;
  readonly blended: BatchRun;
}

/** A target, with where its views lie among the frame's, and its surfaces. */
export interface TargetPlan {
  target: FrameTarget;
  firstView: number;
  readonly groups: ViewGroup[];
  /** Whether one group holds two views, which clip distances must then keep apart. */
  paired: boolean;
}

export function setScissor(pass: GPURenderPassEncoder, { x, y, width, height }: Viewport): void {
  pass.setScissorRect(x, y, width, height);
}

export class Surfaces {
  readonly targets: TargetPlan[] = [];
  readonly #stores: Stores;

  constructor(stores: Stores) {
    this.#stores = stores;
  }

  prepare(plan: Plan, targets: readonly FrameTarget[]): void {
    const { gpu } = this.#stores;
    const { optimisations } = plan.settings;
    this.targets.length = targets.length;
    for (let t = 0, firstView = 0; t < targets.length; firstView += targets[t++].views.length) {
      const target = targets[t];
      this.targets[t] ??= { target, firstView, groups: [], paired: false };
      const planned = this.targets[t];
      planned.target = target;
      planned.firstView = firstView;

      planned.paired = canPair(gpu, optimisations) && isPair(target);
      this.#list(planned, plan);
    }
  }

  #list({ target, firstView, groups, paired }: TargetPlan, plan: Plan): void {
    const groupSize = paired ? 2 : 1;
    const { drawLists } = this.#stores;
    groups.length = target.views.length / groupSize;
    for (let g = 0; g < groups.length; g++) {
      groups[g] ??= {
        scissor: { x: 0, y: 0, width: 0, height: 0 },
        opaque: { first: 0, end: 0 },
        blended: { first: 0, end: 0 },
      };
      const { scissor, opaque, blended } = groups[g];
      Object.assign(scissor, plan.viewer.eyes[firstView + g].viewport);
      if (paired) scissor.width = target.views[1].viewport.x + target.views[1].viewport.width;
      list(drawLists, opaque, plan.opaque, firstView + g, groupSize);
      list(drawLists, blended, plan.blended, firstView + g, groupSize);
    }
  }
}

export function canPair({ features, software }: Gpu, { instancedStereo }: Optimisations): boolean {
  return features.has('clip-distances') && instancedStereo && !software.avoidsClipDistances;
}

/** One clip plane can part two views only if they lie side by side. */
function isPair({ views }: FrameTarget): boolean {
  if (views.length !== 2) return false;
  const left = views[0].viewport;
  const right = views[1].viewport;
  return left.x === 0 && right.x >= left.width && left.y === right.y && left.height === right.height;
}

function list(
  drawLists: DrawLists,
  run: BatchRun,
  items: readonly Item[],
  firstView: number,
  viewCount: number,
): void {
  drawLists.open(run);
  for (let i = 0; i < items.length; i++) {
    for (let view = firstView; view < firstView + viewCount; view++) {
      if (items[i].seenBy & (1 << view)) drawLists.add(run, items[i], view);
    }
  }
}
