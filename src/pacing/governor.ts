// Holds a frame budget by moving along the ladder. A "load" is a frame's cost as a share of its budget.
import { checkChoice } from '../check.ts';
import { createWorkload, LADDER, type Limits, NO_LIMITS, RUNGS, type Rung, type Workload } from './ladder.ts';
import { Samples } from './samples.ts';

/** A hitch can spoil two frames: its own, and the one that queues behind it. Three in a row are a trend. */
const TREND_FRAMES = 3;
/** Slow decisions wait for this many frames at one level, and this long. */
const WINDOW_FRAMES = 60;
const WINDOW_MS = 750;
/** A ninth decile above this leaves too little room for noise. */
const CROWDED_LOAD = 0.95;
/** What a drop aims for, and the ninth decile that a climb must be expected to stay under. */
const DROP_TO_LOAD = 0.78;
const CLIMB_TO_LOAD = 0.88;
/** What a drop aims to leave of a load that is crowded, but not yet over budget. */
const MARGINAL_SHARE = 0.955;
const MAX_CLIMB_STEPS = 3;
/** A step that leaves this share of the cost, or more, did not help, or did harm. */
const NO_HELP_SHARE = 0.96;
const HARM_SHARE = 1.1;
/** A cost that differs by this much is a different scene. */
const NEW_LOAD_CHANGE = 0.3;
/** The load must fall to this share before a level that was given up is considered again. */
const RELIEF_SHARE = 0.92;

export interface QualityChange {
  rung: Rung;
  previous: Rung;
  /** 'no-help' gives back steps that saved nothing. 'set' is the app's doing, or a change of display. */
  reason: 'over-budget' | 'headroom' | 'no-help' | 'set';
}

/** Trades quality for frame rate. */
export interface GovernorControls {
  /** Off means full quality, whatever it costs. */
  enabled: boolean;
  /** Holds one rung, even while the governor is off. Null lets go. */
  pinned: Rung | null;
  readonly rung: Rung;
  /** The last rung that can help this scene on this display. */
  readonly lowestRung: Rung;
  /** Every rung, from full quality down. */
  readonly rungs: readonly Rung[];
}

export class Governor implements GovernorControls {
  readonly rungs: readonly Rung[] = RUNGS;
  readonly limits: Limits = { ...NO_LIMITS };
  /** The owner keeps this up to date. */
  readonly workload: Workload = createWorkload();
  /** Counts changes. Timings come late, so each is handed in with the epoch in which its frame was drawn. */
  epoch = 0;

  readonly #nowMs: () => number;
  readonly #onChange: (change: QualityChange) => void;
  #enabled = true;
  #pinned: Rung | null = null;
  #level = 0;
  /** The level's rung, or an earlier one if the level's own step was undone. */
  #rung: Rung = 'full';
  /** A bit for each step that was undone because it did not help. */
  #undone = 0;

  readonly #loads = new Samples(WINDOW_FRAMES);
  readonly #overruns = new Samples(TREND_FRAMES);
  #windowStartMs = 0;
  /** The last drop, as bits, until it has been judged. */
  #drop: { steps: number; costMs: number } | null = null;
  /** The last climb, until its level has held for a whole window. */
  #climb: { from: number; steps: number; load: number } | null = null;
  #maxClimbSteps = MAX_CLIMB_STEPS;
  /** No climb passes this level until the load there is under `load`. NaN: yet to be measured. */
  #barrier: { level: number; load: number } | null = null;
  #retriedAtMs = 0;

  constructor(nowMs: () => number, onChange: (change: QualityChange) => void) {
    this.#nowMs = nowMs;
    this.#onChange = onChange;
  }

  get enabled(): boolean {
    return this.#enabled;
  }
  set enabled(value: boolean) {
    if (checkChoice('governor.enabled', value, [true, false]) === this.#enabled) return;
    this.#enabled = value;
    this.reset();
  }

  get pinned(): Rung | null {
    return this.#pinned;
  }
  set pinned(value: Rung | null) {
    if (value === this.#pinned) return;
    this.#pinned = value === null ? null : checkChoice('governor.pinned', value, RUNGS);
    this.reset();
  }

  get rung(): Rung {
    return this.#rung;
  }

  get lowestRung(): Rung {
    return RUNGS[this.#settle(LADDER.length - 1, 0)];
  }

  /** Starts again from the top, as for another display. */
  reset(): void {
    this.#barrier = null;
    this.#retriedAtMs = 0;
    this.#maxClimbSteps = MAX_CLIMB_STEPS;
    this.#move(RUNGS.indexOf(this.#pinned ?? 'full'), 0, 'set');
  }

  /** Takes the cost of one frame. */
  record(costMs: number, budgetMs: number, epoch: number): void {
    if (epoch !== this.epoch || !this.#enabled || this.#pinned) return;
    const loads = this.#loads;
    const overruns = this.#overruns;
    if (loads.count === 0) this.#windowStartMs = this.#nowMs();
    loads.add(costMs / budgetMs);
    if (costMs > budgetMs) overruns.add(costMs / budgetMs);
    else overruns.clear();

    // Straight after a drop the trend is known already, and each frame of waiting is a frame missed.
    const trend = this.#drop && overruns.count === loads.count ? TREND_FRAMES - 1 : TREND_FRAMES;
    if (overruns.count >= trend) {
      const load = (overruns.quantile(0) + overruns.quantile(0.6)) / 2;
      this.#relieve(load, load * budgetMs);
    } else if (loads.count === WINDOW_FRAMES) {
      const high = loads.quantile(0.9);
      if (high > CROWDED_LOAD) this.#relieve(high, high * budgetMs);
      else if (this.#nowMs() - this.#windowStartMs >= WINDOW_MS) this.#recover(high);
    }
  }

  #relieve(load: number, costMs: number): void {
    const from = this.#level;
    const climb = this.#climb;
    if (climb) {
      this.#move(climb.from, this.#undone, 'over-budget');
      if (climb.steps > 1) this.#maxClimbSteps = 1;
      // The climb showed what the step costs. The floor is in case the load rose just then.
      else this.#barrier = { level: climb.from, load: climb.load * Math.max(CLIMB_TO_LOAD / load, 0.7) };
      return;
    }

    const drop = this.#drop;
    let useless = drop && costMs >= drop.costMs * NO_HELP_SHARE ? drop.steps : 0;
    // Where maps turn out dearer than volumes, say, more maps will be dearer still.
    if (drop && costMs >= drop.costMs * HARM_SHARE) useless = withSameKind(useless);
    let undone = this.#undone | useless;

    // A load that is only just too high is trimmed. Any other gets as many steps as it looks like needing.
    let level = from;
    let steps = 0;
    let expected = drop && useless ? load * Math.min(1, drop.costMs / costMs) : load;
    const marginal = expected <= 1;
    const goal = marginal ? expected * MARGINAL_SHARE : DROP_TO_LOAD;
    for (let i = from + 1; i < LADDER.length && expected > goal; i++) {
      const share = this.#share(i, undone);
      if (share === 1) continue;
      expected *= share;
      level = i;
      // A lower refresh rate helps by lengthening the budget, so a cost cannot judge it.
      if (!LADDER[i].limits.refreshHz) steps |= 1 << i;
    }

    // With nothing left to try there is no hurry, so the last drop gets a fairer hearing.
    if (level === from && this.#loads.count < 2 * TREND_FRAMES) return;
    if (level === from && !useless) {
      this.#drop = null;
      // Steps that did not help then, or not alone, may now. They get one more try for each new load.
      if (!undone || Math.abs(costMs - this.#retriedAtMs) < NEW_LOAD_CHANGE * this.#retriedAtMs) return;
      this.#retriedAtMs = costMs;
      level = Math.max(level, 31 - Math.clz32(undone));
      steps = undone;
      undone = 0;
    }
    this.#move(level, undone, useless ? 'no-help' : 'over-budget');
    this.#drop = { steps, costMs: drop && useless ? Math.min(costMs, drop.costMs) : costMs };
    if (marginal) this.#barrier = { level, load: Number.NaN };
  }

  #recover(load: number): void {
    const from = this.#level;
    this.#drop = this.#climb = null;
    if (from === 0) return;

    const barrier = this.#barrier;
    if (barrier && barrier.level >= from) {
      if (Number.isNaN(barrier.load)) barrier.load = load * RELIEF_SHARE;
      if (barrier.level === from && load >= barrier.load) return;
      this.#barrier = null;
      this.#maxClimbSteps = MAX_CLIMB_STEPS;
    }

    let level = from;
    let steps = 0;
    for (let expected = load; level > (this.#barrier?.level ?? 0); level--) {
      const share = this.#share(level, this.#undone);
      if (share === 1) continue;
      // A guess must not bar a step that is really free, so the first is given the benefit of the doubt.
      const exact = LADDER[level].limits.refreshHz !== undefined;
      expected /= exact ? share : steps === 0 ? Math.sqrt(share) : share ** 3;
      if (expected > CLIMB_TO_LOAD || steps === this.#maxClimbSteps) break;
      steps++;
    }
    if (steps === 0 && level > 0) {
      // Deciding once, rather than every frame, keeps noise from ever tipping the balance.
      this.#barrier = { level: from, load: load * RELIEF_SHARE };
      return;
    }
    this.#move(level, this.#undone & ((2 << level) - 1), 'headroom');
    if (steps > 0) this.#climb = { from, steps, load };
  }

  #share(level: number, undone: number): number {
    return undone & (1 << level) ? 1 : LADDER[level].share(this.workload);
  }

  /** The nearest level, at or before this one, whose own step takes something away. */
  #settle(level: number, undone: number): number {
    while (level > 0 && this.#share(level, undone) === 1) level--;
    return level;
  }

  #move(level: number, undone: number, reason: QualityChange['reason']): void {
    const previous = this.#rung;
    const changed = level !== this.#level || undone !== this.#undone;
    this.#level = level;
    this.#undone = undone;
    this.#rung = this.#pinned ?? RUNGS[this.#settle(level, undone)];
    Object.assign(this.limits, NO_LIMITS);
    for (let i = 1; i <= level; i++) if (!(undone & (1 << i))) Object.assign(this.limits, LADDER[i].limits);
    this.epoch++;
    this.#loads.clear();
    this.#overruns.clear();
    this.#drop = this.#climb = null;
    if (changed) this.#onChange({ rung: this.rung, previous, reason });
  }
}

/** Adds to some steps the later ones that turn the same knob. */
function withSameKind(steps: number): number {
  const knob = (level: number): string => Object.keys(LADDER[level].limits)[0];
  let all = steps;
  for (let i = 1; i < LADDER.length; i++) if (all & (1 << (i - 1)) && knob(i) === knob(i - 1)) all |= 1 << i;
  return all;
}
