// Light that was worked out beforehand, in a light map or in an unlit colour, and the shadows that fall on it now.
import type { Plan } from '../plan.ts';
import type { TechniquePlanner } from '../technique.ts';
import { isBaked } from './wanted.ts';

export class BakedPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
  }

  /** Items out of view are marked too, so that their shaders can be compiled ahead. */
  update(): void {
    const { items } = this.#plan.inventory;
    for (let i = 0; i < items.length; i++) {
      if (isBaked(items[i].material)) items[i].techniques |= this.#bit;
      else items[i].techniques &= ~this.#bit;
    }
  }

  possibleFeatures(): number {
    return 0;
  }
}
