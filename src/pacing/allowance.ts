// A session starts with two volume lights, and has to earn the others. They are held apart from the ladder, where
// they come after the effects and the refresh rate: starting on their rung would give those up as well.
import { stepOf, type Workload } from './ladder.ts';
import { CLIMB_TO_LOAD, RELIEF_SHARE } from './position.ts';

/** The most that one pass an eye can draw. One more needs a stored mask, which moves ten times the bytes. */
const ONE_PASS_LIGHTS = 2;
/** An overload this soon after a light was granted is put down to that light. */
const TRIAL_MS = 10_000;

/** The third light, and then all the rest: the step that withholds each, and a guess at the load without it. */
const GRANTS = [
  { step: stepOf('volumes-2'), share: 0.85 },
  { step: stepOf('volumes-3'), share: 0.94 },
];

export const SESSION_START_STEPS: number = GRANTS[0].step | GRANTS[1].step;

/** How many volume lights a session may have, whatever its level. */
export class Allowance {
  /** The grants that are in force. Without a session, all of them are. */
  #granted = GRANTS.length;
  readonly #trials = GRANTS.map(() => ({ endsMs: -Infinity, load: 0, retryUnderLoad: Infinity }));

  /** The steps that withhold the rest. */
  get held(): number {
    let steps = 0;
    for (let i = this.#granted; i < GRANTS.length; i++) steps |= GRANTS[i].step;
    return steps;
  }

  reset(limited: boolean): void {
    this.#granted = limited ? 0 : GRANTS.length;
    for (const trial of this.#trials) {
      trial.endsMs = -Infinity;
      trial.retryUnderLoad = Infinity;
    }
  }

  /** Back to two lights, with no blame on the others. */
  withdraw(): void {
    this.#granted = 0;
  }

  /** Allows one more light, if the scene has one waiting and the load leaves room for it. */
  grant(load: number, workload: Workload, nowMs: number): boolean {
    const next = this.#granted;
    if (next === GRANTS.length || workload.volumeLights <= ONE_PASS_LIGHTS + next) return false;
    const trial = this.#trials[next];
    if (load >= trial.retryUnderLoad) return false;
    if (load > CLIMB_TO_LOAD * GRANTS[next].share) {
      trial.retryUnderLoad = load * RELIEF_SHARE;
      return false;
    }
    trial.endsMs = nowMs + TRIAL_MS;
    trial.load = load;
    this.#granted++;
    return true;
  }

  onTrial(nowMs: number): boolean {
    return this.#granted > 0 && nowMs < this.#trials[this.#granted - 1].endsMs;
  }

  /** Takes back the light on trial. The third is never tried again: no load at two says what the mask will cost. */
  revoke(): void {
    const trial = this.#trials[--this.#granted];
    trial.retryUnderLoad = this.#granted === 0 ? 0 : trial.load * RELIEF_SHARE ** 2;
  }
}
