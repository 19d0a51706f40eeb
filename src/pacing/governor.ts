// Decides when to move along the ladder. A "load" is a frame's cost as a share of its budget.
import { checkChoice } from '../check.ts';
import { Allowance, SESSION_START_STEPS } from './allowance.ts';
import {
  createWorkload,
  LADDER,
  type Limits,
  NO_LIMITS,
  RUNGS,
  type Rung,
  stepOf,
  type Workload,
} from './ladder.ts';
import { Misses } from './misses.ts';
import {
  CLIMB_TO_LOAD,
  LAST_CHEAP_LEVEL,
  Position,
  RELIEF_SHARE,
  stepsDownTo,
  withSameKnob,
} from './position.ts';
import { Samples } from './samples.ts';
import { Transition } from './transition.ts';

/** A hitch can spoil two frames: its own, and the one that queues behind it. Three in a row are a trend. */
const TREND_FRAMES = 3;
/** Slow decisions wait for this many frames at one level, and this long. */
const WINDOW_FRAMES = 60;
const WINDOW_MS = 750;
/** A ninth decile above this leaves too little room for noise. */
const CROWDED_LOAD = 0.95;
/** What a drop aims for. */
const DROP_TO_LOAD = 0.78;
/** What a drop aims to leave of a load that is crowded, but not yet over budget. */
const MARGINAL_SHARE = 0.955;
const MAX_CLIMB_STEPS = 3;
/** A step that leaves this share of the cost, or more, did not help, or did harm. */
const NO_HELP_SHARE = 0.96;
const HARM_SHARE = 1.1;
/** A cost that differs by this much is a different scene. */
const NEW_LOAD_CHANGE = 0.3;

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

  readonly #nowMs: () => number;
  readonly #onChange: (change: QualityChange) => void;
  #enabled = true;
  #pinned: Rung | null = null;
  #inSession = false;
  #rung: Rung = 'full';
  /** Counts moves. Timings come late, so each is handed in with the epoch in which its frame was drawn. */
  #epoch = 0;
  readonly #position = new Position(this.workload);
  readonly #allowance = new Allowance();
  readonly #transition = new Transition();

  readonly #loads = new Samples(WINDOW_FRAMES);
  readonly #overruns = new Samples(TREND_FRAMES);
  readonly #misses = new Misses();
  #windowStartMs = 0;
  /** The last drop, until it has been judged. */
  #drop: { steps: number; costMs: number; budgetMs: number } | null = null;
  /** The last climb, until its level has held for a whole window. */
  #climb: { from: number; undone: number; steps: number; load: number } | null = null;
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
    return RUNGS[LADDER.findLastIndex((step, level) => level === 0 || step.share(this.workload) < 1)];
  }

  get #active(): boolean {
    return this.#enabled && !this.#pinned;
  }

  /** The limits that `reset(true)` would set. */
  sessionLimits(): Limits {
    const start = new Position(this.workload);
    start.level = RUNGS.indexOf(this.#pinned ?? 'full');
    start.held = this.#active ? SESSION_START_STEPS : 0;
    return start.writeLimits({ ...NO_LIMITS });
  }

  /** Starts again, as for another display. */
  reset(inSession: boolean = this.#inSession): void {
    this.#inSession = inSession;
    this.#barrier = null;
    this.#retriedAtMs = 0;
    this.#maxClimbSteps = MAX_CLIMB_STEPS;
    this.#misses.reset();
    this.#allowance.reset(inSession && this.#active);
    this.#move(RUNGS.indexOf(this.#pinned ?? 'full'), 0, 'set');
  }

  /** Call for each frame as it is drawn. Returns the epoch to `record` it with. */
  stamp(budgetMs: number): number {
    // A light that is held back may have only now come into view.
    const level = this.#position.held ? this.#position.lowestTaken : 0;
    if (level > RUNGS.indexOf(this.#rung)) this.#announce(RUNGS[level], 'set');
    return this.#transition.covers(budgetMs, this.workload) ? -1 : this.#epoch;
  }

  /** Takes the cost of one frame. It is `late` if the display went without a frame just before it. */
  record(costMs: number, budgetMs: number, epoch: number, late: boolean): void {
    if (epoch !== this.#epoch || !this.#active) return;
    const loads = this.#loads;
    const overruns = this.#overruns;
    if (loads.count === 0) this.#windowStartMs = this.#nowMs();
    loads.add(costMs / budgetMs);
    if (costMs > budgetMs) overruns.add(costMs / budgetMs);
    else overruns.clear();
    const missingOften = this.#misses.add(late);

    // A thin margin is no reason to give up shadows or pixels in a headset, where each miss can be counted.
    const patient =
      this.#inSession && !this.#position.hasCheapSteps && !this.#allowance.onTrial(this.#nowMs());
    // Straight after a drop the trend is known already, and each frame of waiting is a frame missed.
    const trend = this.#drop && overruns.count === loads.count ? TREND_FRAMES - 1 : TREND_FRAMES;
    if (overruns.count >= trend && (!patient || this.#misses.repeatedWithin(WINDOW_FRAMES))) {
      this.#relieve((overruns.quantile(0) + overruns.quantile(0.6)) / 2, budgetMs);
    } else if (missingOften) {
      this.#cureMisses();
    } else if (loads.count === WINDOW_FRAMES) {
      const high = loads.quantile(0.9);
      if (high > CROWDED_LOAD && !patient) this.#relieve(high, budgetMs);
      else if (this.#nowMs() - this.#windowStartMs >= WINDOW_MS) this.#recover(high, budgetMs);
    }
  }

  /** Frames come late though their timings fit. Nothing says by how much, so it trims, and looks again. */
  #cureMisses(): void {
    if (this.#retreat(1)) return;
    const position = this.#position;
    const start = this.#misses.futileSince(position.level, this.#loads.quantile(0.25));
    const level = start ?? position.levelBelow(1, MARGINAL_SHARE, position.undone);
    if (level === position.level) return;
    this.#move(level, position.undone & stepsDownTo(level), start === null ? 'over-budget' : 'no-help');
    this.#barrier = start === null ? { level, load: Number.NaN } : null;
  }

  /** Takes back a climb that is still on trial, if there is one. */
  #retreat(load: number): boolean {
    const climb = this.#climb;
    if (climb) {
      if (climb.steps > 1) this.#maxClimbSteps = 1;
      // The climb showed what the step costs. The floor is in case the load rose just then.
      else this.#barrier = { level: climb.from, load: climb.load * Math.max(CLIMB_TO_LOAD / load, 0.7) };
    } else if (this.#allowance.onTrial(this.#nowMs())) this.#allowance.revoke();
    else return false;
    this.#move(climb?.from ?? this.#position.level, climb?.undone ?? this.#position.undone, 'over-budget');
    return true;
  }

  #relieve(load: number, budgetMs: number): void {
    if (this.#retreat(load)) return;
    const position = this.#position;
    const from = position.level;
    const costMs = load * budgetMs;
    const drop = this.#drop;
    let useless = drop && costMs >= drop.costMs * NO_HELP_SHARE ? drop.steps : 0;
    // Where maps turn out dearer than volumes, say, more maps will be dearer still.
    if (drop && costMs >= drop.costMs * HARM_SHARE) useless = withSameKnob(useless);
    let undone = position.undone | useless;

    // A load that is only just too high is trimmed. Any other gets as many steps as it looks like needing.
    const expected = drop && useless ? load * Math.min(1, drop.costMs / costMs) : load;
    const marginal = expected <= 1;
    const goal = marginal ? expected * MARGINAL_SHARE : DROP_TO_LOAD;
    let level = position.levelBelow(expected, goal, undone);
    let steps = position.savingsDownTo(level, undone);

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
    // Effects that once cost nothing are not kept at the price of shadows without another try.
    if (!drop && from <= LAST_CHEAP_LEVEL && level > LAST_CHEAP_LEVEL) undone = 0;
    this.#move(level, undone, useless ? 'no-help' : 'over-budget');
    this.#drop = { steps, costMs: drop && useless ? Math.min(costMs, drop.costMs) : costMs, budgetMs };
    if (marginal) this.#barrier = { level, load: Number.NaN };
  }

  /** A whole window has held. */
  #recover(load: number, budgetMs: number): void {
    const position = this.#position;
    const { level, undone } = position;
    const drop = this.#drop;
    this.#drop = this.#climb = null;
    const costMs = this.#loads.quantile(0.5) * budgetMs;
    const cheap = level <= LAST_CHEAP_LEVEL;
    if (cheap && drop?.steps && budgetMs > drop.budgetMs && costMs >= drop.costMs * NO_HELP_SHARE) {
      // It was the lower rate that made room, and the effects went for nothing.
      this.#move(level, undone | drop.steps, 'no-help');
      this.#climb = { from: level, undone, steps: 1, load };
    } else if (!this.#tryClimb(load) && cheap && this.#allowance.grant(load, this.workload, this.#nowMs())) {
      this.#move(level, undone, 'headroom');
    }
  }

  #tryClimb(load: number): boolean {
    const position = this.#position;
    const { level: from, undone } = position;
    if (from === 0) return false;

    const barrier = this.#barrier;
    if (barrier && barrier.level >= from) {
      if (Number.isNaN(barrier.load)) barrier.load = load * RELIEF_SHARE;
      if (barrier.level === from && load >= barrier.load) return false;
      this.#barrier = null;
      this.#maxClimbSteps = MAX_CLIMB_STEPS;
    }

    // A session that is down to two lights gets the third back last, and on trial, as when it began.
    const toTwoLights = stepOf('volumes-2');
    if (this.#inSession && stepsDownTo(from) & ~undone & toTwoLights) {
      this.#allowance.withdraw();
      position.held = this.#allowance.held;
    }
    const top = this.#barrier?.level ?? 0;
    let { level, steps } = position.levelAbove(load, this.#maxClimbSteps, top);
    if (steps === 0 && this.#inSession && level > LAST_CHEAP_LEVEL && top <= LAST_CHEAP_LEVEL) {
      // Shadows and pixels were given up only for misses, so they come back as soon as the typical frame fits.
      const expected = this.#loads.quantile(0.5) / Math.sqrt(position.shareBetween(LAST_CHEAP_LEVEL, from));
      if (expected < 1) [level, steps] = [LAST_CHEAP_LEVEL, 1];
    }
    if (steps === 0 && level > 0) {
      // Deciding once, rather than every frame, keeps noise from ever tipping the balance.
      this.#barrier = { level: from, load: load * RELIEF_SHARE };
      return false;
    }
    this.#move(level, undone & stepsDownTo(level), 'headroom');
    if (steps > 0) this.#climb = { from, undone, steps, load };
    return true;
  }

  #move(level: number, undone: number, reason: QualityChange['reason']): void {
    const position = this.#position;
    const changed = level !== position.level || undone !== position.undone || reason !== 'set';
    position.level = level;
    position.undone = undone;
    position.held = this.#allowance.held;
    this.#transition.start(position.writeLimits(this.limits), this.workload);
    this.#epoch++;
    this.#loads.clear();
    this.#overruns.clear();
    this.#misses.clear();
    this.#drop = this.#climb = null;
    const rung = this.#pinned ?? RUNGS[position.lowestTaken];
    if (changed || rung !== this.#rung) this.#announce(rung, reason);
  }

  #announce(rung: Rung, reason: QualityChange['reason']): void {
    const previous = this.#rung;
    this.#rung = rung;
    this.#onChange({ rung, previous, reason });
  }
}
