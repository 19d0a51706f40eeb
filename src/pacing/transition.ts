import { type Limits, rateWithin, type Workload } from './ladder.ts';

/** Longer than a cross-fade at 120 Hz. A runtime may decline a rate, so the wait must end. */
const MAX_FRAMES = 45;

/** Two changes take time: volumes fade out, and a display switches its rate. Until then, frames say nothing of them. */
export class Transition {
  #framesLeft = 0;
  #budgetMs = Number.NaN;
  /** The budget that a change of rate is to replace. */
  #outgoingBudgetMs = Number.NaN;
  #volumeLights = Infinity;
  #refreshHz = Infinity;
  #fewerVolumes = false;

  start({ volumeLights, refreshHz }: Readonly<Limits>, { refreshRates: rates }: Workload): void {
    const newRate = rateWithin(rates, refreshHz) !== rateWithin(rates, this.#refreshHz);
    this.#outgoingBudgetMs = newRate ? this.#budgetMs : Number.NaN;
    this.#fewerVolumes = volumeLights < this.#volumeLights;
    this.#volumeLights = volumeLights;
    this.#refreshHz = refreshHz;
    this.#framesLeft = MAX_FRAMES;
  }

  /** Takes each frame as it is drawn. Returns true if the change has yet to take effect. */
  covers(budgetMs: number, workload: Workload): boolean {
    this.#budgetMs = budgetMs;
    const waiting = budgetMs === this.#outgoingBudgetMs || (this.#fewerVolumes && workload.fadingVolumes);
    if (!waiting) this.#framesLeft = 0;
    return this.#framesLeft-- > 0;
  }
}
