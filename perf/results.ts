// What a run finds. It is saved as JSON in this shape.
import { median } from '../tools/statistics.ts';
import type { Counts } from './engines/player.ts';
import type { Entrant, Row } from './rows.ts';

export interface Timing {
  /** From the start of the frame until the GPU has finished it. */
  frameMs: number;
  /** The part of that which the main thread spent on it. */
  cpuMs: number;
}

/** Wrong pixels per million, at the tolerance for volumes and at that for maps. */
export interface Wrongness {
  quarterPixel: number;
  wholePixel: number;
}

/** JavaScript heap, per frame. */
export interface Allocation {
  bytes: number;
  /** The functions that allocate most, each with what it has inlined. */
  sources: [name: string, bytes: number][];
}

export interface Outcome extends Entrant {
  timings: Timing[];
  counts: Counts;
  wrong?: Wrongness;
  allocation?: Allocation;
}

export interface RowResult extends Omit<Row, 'entrants'> {
  outcomes: Outcome[];
}

export interface Preparation {
  triangles: number;
  ms: number[];
  shadowBytes: number;
}

export interface Results {
  date: string;
  machine: string;
  rows: RowResult[];
  preparation: Preparation[];
}

/** Like the functions below, it gives NaN for what was not measured. */
export function medianOf(outcome: Outcome | undefined, field: keyof Timing = 'frameMs'): number {
  return median(outcome?.timings.map((timing) => timing[field]) ?? []);
}

export function findOutcome(row: RowResult | undefined, wanted: Partial<Entrant>): Outcome | undefined {
  return row?.outcomes.find((outcome) =>
    Object.entries(wanted).every(([field, value]) => outcome[field as keyof Entrant] === value),
  );
}

/** The frame with shadows, less the same engine's frame without. */
export function shadowCostMs(row: RowResult | undefined, outcome: Outcome | undefined): number {
  return medianOf(outcome) - medianOf(findOutcome(row, { engine: outcome?.engine, shadows: 'off' }));
}

/** The least that any of these engines' shadowed entrants measures. */
export function bestOf(
  row: RowResult | undefined,
  engines: readonly string[],
  measure: (outcome: Outcome) => number,
): number {
  const rivals =
    row?.outcomes.filter(({ engine, shadows }) => engines.includes(engine) && shadows !== 'off') ?? [];
  return rivals.length > 0 ? Math.min(...rivals.map(measure)) : Number.NaN;
}
