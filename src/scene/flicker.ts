// Factors for a light's intensity. They are functions of time alone, so both eyes and every frame rate agree.
// At the default rate neither flashes three times in any second, the limit of WCAG 2.3.1.
import { checkNumber, checkPositive } from '../check.ts';

export interface FlickerOptions {
  /** Lights with different seeds flicker apart. */
  seed?: number;
  /** How far the light can dim, from 0 (not at all) to 1 (to black). */
  depth?: number;
  /** Multiplies the speed. Above 1 the light can flash three times a second or more. */
  rate?: number;
}

const DEFAULTS: FlickerOptions = {};
/** A flash is a rise and a fall, so this many turning points a second make at most half as many flashes. */
const CANDLE_TURNS_PER_SECOND = 4;
/** A bulb drops out at most once in a slot. */
const BULB_SLOTS_PER_SECOND = 1.5;

/** From 0 to 1. */
function random(index: number, seed: number): number {
  let bits = Math.imul(index | 0, 0x9e3779b1) ^ Math.imul(Math.round(seed * 4096) + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function ease(t: number): number {
  const clamped = Math.min(Math.max(t, 0), 1);
  return clamped * clamped * (3 - 2 * clamped);
}

function stepsAt(timeSeconds: number, perSecond: number, { seed = 0, rate = 1 }: FlickerOptions): number {
  checkNumber('timeSeconds', timeSeconds, -Number.MAX_VALUE);
  checkNumber('seed', seed, -Number.MAX_VALUE);
  return timeSeconds * perSecond * checkPositive('rate', rate) + random(-1, seed);
}

/** A flame's soft wavering, with the odd deeper gutter. */
export function candleFlicker(timeSeconds: number, options: FlickerOptions = DEFAULTS): number {
  const { seed = 0, depth = 0.3 } = options;
  const steps = stepsAt(timeSeconds, CANDLE_TURNS_PER_SECOND, options);
  const step = Math.floor(steps);
  const from = random(step, seed) ** 2;
  return (
    1 - checkNumber('depth', depth, 0, 1) * (from + (random(step + 1, seed) ** 2 - from) * ease(steps - step))
  );
}

/** A bulb that burns steadily, and now and then drops out. */
export function faultyBulbFlicker(timeSeconds: number, options: FlickerOptions = DEFAULTS): number {
  const { seed = 0, depth = 0.85 } = options;
  const slots = stepsAt(timeSeconds, BULB_SLOTS_PER_SECOND, options);
  const slot = Math.floor(slots);
  const length = random(slot, seed) < 0.25 ? 0.2 + 0.7 * random(slot, seed + 1) : 0;
  const t = slots - slot;
  return 1 - checkNumber('depth', depth, 0, 1) * ease(t / 0.04) * ease((length - t) / 0.12);
}
