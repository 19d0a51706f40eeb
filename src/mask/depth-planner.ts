import { aim, createDraw } from '../frame/draw.ts';
import type { Plan } from '../frame/plan.ts';
import type { TechniquePlanner } from '../frame/technique.ts';
import { checkLightCount } from './limits.ts';

/** A mask is made from the stored depth. So every surface is deferred, even in a frame with no volumes. */
export class DepthPlanner implements TechniquePlanner {
  readonly #plan: Plan;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  update(): void {
    const { volumes, opaque, viewer } = this.#plan;
    const { deferred } = this.#plan.draws;
    const { isPair } = viewer;
    checkLightCount(volumes.lights.length);
    volumes.isMasked = true;
    let count = 0;
    for (let i = 0; i < opaque.length; i++) {
      const { prepared, box, seenBy } = opaque[i];
      if (i === 0 || prepared !== opaque[i - 1].prepared) {
        deferred[count] ??= createDraw();
        aim(deferred[count], opaque, i, 0, prepared.indices.length / 3);
        deferred[count++].servesBothEyes = isPair;
      }
      const draw = deferred[count - 1];
      draw.end = i + 1;
      draw.servesBothEyes &&= viewer.keepsApart(box, seenBy);
    }
    deferred.length = count;
  }

  possibleFeatures(): number {
    return 0;
  }
}
