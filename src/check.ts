// Argument checks. Each returns its value, or throws an error that names the field.
import { GloamError } from './errors.ts';

export function invalid(field: string, wanted: string, value: unknown): GloamError {
  const shown = typeof value === 'string' ? `"${value}"` : String(value);
  return new GloamError('invalid-argument', `${field} must be ${wanted}, but is ${shown}.`);
}

/** Both ends are allowed. By default the value must be finite. */
export function checkNumber(field: string, value: number, min: number, max = Number.MAX_VALUE): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  if (max < Number.MAX_VALUE) throw invalid(field, `a number from ${min} to ${max}`, value);
  throw invalid(field, min > -Number.MAX_VALUE ? `a number of at least ${min}` : 'a finite number', value);
}

export function checkPositive(field: string, value: number, max = Number.MAX_VALUE): number {
  if (typeof value === 'number' && value > 0 && value <= max) return value;
  throw invalid(field, max < Number.MAX_VALUE ? `above 0 and at most ${max}` : 'a number above 0', value);
}

export function checkChoice<T>(field: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw invalid(field, `one of ${choices.join(', ')}`, value);
}

export function checkInstance<T>(
  field: string,
  value: T,
  type: abstract new (...args: never) => T,
  wanted: string,
): T {
  if (value instanceof type) return value;
  throw invalid(field, wanted, value);
}

/** Returns a copy, so that two objects made from one options literal do not share an array. */
export function checkVector<T extends number[]>(
  field: string,
  value: ArrayLike<number>,
  length: T['length'],
  min = -Number.MAX_VALUE,
): T {
  const copy = Array.from(value ?? []);
  requireVector(field, copy, length, min, value);
  return copy as T;
}

/** The same check with no copy, for values that come with every frame. */
export function requireVector(
  field: string,
  values: ArrayLike<number>,
  length: number,
  min = -Number.MAX_VALUE,
  given: unknown = values,
): void {
  let valid = values?.length === length;
  for (let i = 0; valid && i < length; i++) valid = Number.isFinite(values[i]) && values[i] >= min;
  if (valid) return;
  throw invalid(field, `${length} finite numbers${min === 0 ? ', none negative' : ''}`, given);
}
