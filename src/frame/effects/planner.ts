// Beams, ambient occlusion and contact shadows: the effects that read the surfaces' depth.
import { FEATURE_BEAMS } from '../../generated/layouts.ts';
import type { Plan } from '../plan.ts';
import type { TechniquePlanner } from '../technique.ts';
import { effectsOf } from './wanted.ts';

declare module '../plan.ts' {
  interface Plan {
    /** The FEATURE_ bit of each that is drawn. */
    effects: number;
  }
}

export class EffectsPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
  }

  begin(): void {
    const plan = this.#plan;
    plan.effects = effectsOf(plan.scene, plan.settings);
    plan.lightsAir = (plan.effects & FEATURE_BEAMS) !== 0;
  }

  update(): void {
    const plan = this.#plan;
    if (plan.effects === 0) return;
    plan.features |= plan.effects;
    plan.techniques |= this.#bit;
    plan.readsScreen = true;
  }

  possibleFeatures(): number {
    return this.#plan.effects;
  }
}
