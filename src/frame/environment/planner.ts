import type { Plan } from '../plan.ts';
import type { TechniquePlanner } from '../technique.ts';

export class EnvironmentPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
  }

  update(): void {
    const plan = this.#plan;
    const { environment } = plan.scene;
    plan.showsBackdrop = environment !== null && environment.backgroundIntensity > 0;
    if (environment && environment.intensity > 0) plan.techniques |= this.#bit;
  }

  possibleFeatures(): number {
    return 0;
  }
}
