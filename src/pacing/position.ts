// A place on the ladder, and the guesswork of choosing the next. A "load" is a frame's cost as a share of its budget.
import { LADDER, type Limits, NO_LIMITS, RUNGS, type Workload } from './ladder.ts';

/** The ninth decile that a climb must be expected to stay under. */
export const CLIMB_TO_LOAD = 0.88;
/** The load must fall to this share before a climb that had no room is considered again. */
export const RELIEF_SHARE = 0.92;
/** The level past which every step costs shadows or pixels. */
export const LAST_CHEAP_LEVEL: number = RUNGS.indexOf('refresh-72');

/** The level past which the last volume light goes. */
const LAST_VOLUME_LEVEL = RUNGS.indexOf('volumes-0') - 1;
/** A drop halts at either of those if it expects at most this load there, though that is short of its goal. */
const HALT_LOAD = 0.97;

/** Every step down to `level` is taken, but for those `undone`. Sets of steps have a bit for each level. */
export class Position {
  level = 0;
  /** Steps that were given back because they did not help. */
  undone = 0;
  /** Steps that are taken whatever the level, and that no move along the ladder gives back. */
  held = 0;
  readonly #workload: Workload;

  constructor(workload: Workload) {
    this.#workload = workload;
  }

  /** The level of the lowest step that takes something away. */
  get lowestTaken(): number {
    let level = LADDER.length - 1;
    while (level > 0 && !(this.#takes(level) && LADDER[level].share(this.#workload) < 1)) level--;
    return level;
  }

  /** True while there is an effect or some refresh rate left to give up. */
  get hasCheapSteps(): boolean {
    return this.shareBetween(this.level, LAST_CHEAP_LEVEL) < 1;
  }

  /** A guess at the share of the load that a step leaves. Exactly 1 if moving past it changes nothing. */
  share(level: number, undone: number = this.undone): number {
    return (undone | this.held) & (1 << level) ? 1 : LADDER[level].share(this.#workload);
  }

  shareBetween(upper: number, lower: number): number {
    let share = 1;
    for (let i = upper + 1; i <= lower; i++) share *= this.share(i);
    return share;
  }

  /** The first level that looks like bringing a load down to `goal`, or else the last that helps. */
  levelBelow(load: number, goal: number, undone: number): number {
    let level = this.level;
    let expected = load;
    // What is left if only the steps that are no guess help at all.
    let certain = load;
    for (let i = level + 1; i < LADDER.length && expected > goal; i++) {
      const share = this.share(i, undone);
      if (share < 1) level = i;
      expected *= share;
      if (isRefresh(i)) certain *= share;
      if (level === this.level) continue;
      if (i === LAST_CHEAP_LEVEL && certain < load && certain <= HALT_LOAD) break;
      if (i === LAST_VOLUME_LEVEL && this.share(i + 1, undone) < 1 && expected <= HALT_LOAD) break;
    }
    return level;
  }

  /** The highest level that looks like having room for a load, and how many steps it gives back. */
  levelAbove(load: number, maxSteps: number, top: number): { level: number; steps: number } {
    let { level } = this;
    let steps = 0;
    for (let expected = load; level > top; level--) {
      const share = this.share(level);
      if (share === 1) continue;
      // A guess must not bar a step that is really free, so the first is given the benefit of the doubt.
      expected /= isRefresh(level) ? share : steps === 0 ? Math.sqrt(share) : share ** 3;
      if (expected > CLIMB_TO_LOAD || steps === maxSteps) break;
      steps++;
    }
    return { level, steps };
  }

  /** The steps on the way down to a level that should make a frame cheaper. A lower rate only gives it longer. */
  savingsDownTo(level: number, undone: number): number {
    let steps = 0;
    for (let i = this.level + 1; i <= level; i++)
      if (this.share(i, undone) < 1 && !isRefresh(i)) steps |= 1 << i;
    return steps;
  }

  writeLimits(out: Limits): Limits {
    Object.assign(out, NO_LIMITS);
    for (let i = 1; i < LADDER.length; i++) if (this.#takes(i)) Object.assign(out, LADDER[i].limits);
    return out;
  }

  #takes(level: number): boolean {
    const taken = (stepsDownTo(this.level) & ~this.undone) | this.held;
    return (taken & (1 << level)) !== 0;
  }
}

export const stepsDownTo = (level: number): number => (2 << level) - 1;

const knobOf = (level: number): string => Object.keys(LADDER[level].limits)[0];
const isRefresh = (level: number): boolean => LADDER[level].limits.refreshHz !== undefined;

/** Adds to some steps the later ones that turn the same knob. */
export function withSameKnob(steps: number): number {
  let all = steps;
  for (let i = 1; i < LADDER.length; i++) {
    if (!(steps & (1 << i))) continue;
    for (let later = i + 1; later < LADDER.length; later++)
      if (knobOf(later) === knobOf(i)) all |= 1 << later;
  }
  return all;
}
