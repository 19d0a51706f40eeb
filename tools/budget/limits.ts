// A budget: a path for the head, and limits on what any frame along it may count.
import type { Vec2, Vec3 } from '../../src/math.ts';
import { formatTable } from '../table.ts';

export const COUNTS = [
  'drawCalls',
  'dispatches',
  'passes',
  'triangles',
  'volumeTriangles',
  'mapTriangles',
  'volumeFragmentsPerPixel',
  'bytesLoaded',
  'bytesStored',
  'gpuBytes',
] as const;
export type Count = (typeof COUNTS)[number];

export interface Stop {
  eye: Vec3;
  target: Vec3;
}

export interface Budget {
  /** Pixels per eye. The limits on bytes hold for this size. */
  size: Vec2;
  /** Without it, the head turns once round where the camera is. */
  path?: Stop[];
  limits: Partial<Record<Count, number>>;
}

/** Something that adds to a flight's shadow work, as a mean over its stops. */
export interface Cost {
  name: string;
  /** A light's techniques, or how many meshes share a caster's name. */
  note: string;
  triangles: number;
}

/** Each fragment of a volume has the first of these that fits it. */
export const CAUSES = ['behind a surface', 'over nothing lit', 'inside another shadow', 'needed'] as const;
export type Cause = (typeof CAUSES)[number];

/** A part of the volumes' fragments, and how many of them could have changed the picture. */
export interface Share {
  name: string;
  fragmentsPerPixel: number;
  neededPerPixel: number;
}

export type Fill = Record<'causes' | 'lights' | 'casters', Share[]>;

export interface Flight {
  /** Each count's highest value, and the index of the stop that had it. */
  peaks: Record<Count, { value: number; stop: number }>;
  /** The costliest first. */
  lights: Cost[];
  casters: Cost[];
  fill?: Fill;
}

const LISTED_COSTS = 5;

function isNumbers(value: unknown, length: number): value is number[] {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}

/** Throws a sentence about the first thing that is wrong. */
export function parseBudget(text: string): Budget {
  const { size = [512, 512], path, limits, ...others } = JSON.parse(text.replace(/^\uFEFF/, '')) ?? {};
  const [unknown] = Object.keys(others);
  if (unknown) throw new Error(`"${unknown}" is not one of size, path and limits.`);
  if (!isNumbers(size, 2) || !size.every((side) => Number.isInteger(side) && side > 0)) {
    throw new Error('"size" must be [width, height], in pixels.');
  }
  const isStop = (stop: Stop): boolean => isNumbers(stop?.eye, 3) && isNumbers(stop.target, 3);
  if (path !== undefined && !(Array.isArray(path) && path.length > 0 && path.every(isStop))) {
    throw new Error('"path" must be a list of { "eye": [x, y, z], "target": [x, y, z] }.');
  }
  if (Object.keys(limits ?? {}).length === 0)
    throw new Error(`"limits" must hold some of: ${COUNTS.join(', ')}.`);
  for (const [name, limit] of Object.entries(limits)) {
    if (!COUNTS.includes(name as Count))
      throw new Error(`The limit "${name}" is not one of: ${COUNTS.join(', ')}.`);
    if (typeof limit !== 'number' || limit < 0)
      throw new Error(`The limit "${name}" must be a number from 0.`);
  }
  return { size: size as Vec2, path, limits };
}

export function overruns({ peaks }: Flight, { limits }: Budget): Count[] {
  return COUNTS.filter((count) => !(peaks[count].value <= (limits[count] ?? Infinity)));
}

function formatFill({ causes, lights, casters }: Fill): string[] {
  const largest = (title: string, all: Share[]): string =>
    formatTable(
      [title, 'Fragments a pixel', 'Needed'],
      all.slice(0, LISTED_COSTS).map((share) => [share.name, share.fragmentsPerPixel, share.neededPerPixel]),
    );
  return [
    formatTable(
      ['Volume fill by cause', 'Fragments a pixel'],
      causes.map((share) => [share.name, share.fragmentsPerPixel]),
    ),
    largest('Volume fill by light', lights),
    largest('Volume fill by caster', casters),
  ];
}

export function formatFlight(flight: Flight, budget: Budget): string {
  const over = overruns(flight, budget);
  const counts = COUNTS.map((count) => {
    const { value, stop } = flight.peaks[count];
    return [count, value, stop + 1, budget.limits[count], over.includes(count) ? 'OVER' : ''];
  });
  const costs = (header: string[], all: Cost[]): string =>
    formatTable(
      header,
      all.slice(0, LISTED_COSTS).map(({ name, note, triangles }) => [name, note, Math.round(triangles)]),
    );
  return [
    formatTable(['Count', 'Peak', 'At stop', 'Limit', ''], counts),
    costs(['Costliest lights', 'Technique', 'Caster triangles'], flight.lights),
    costs(['Costliest casters', 'Meshes', 'Triangles × lights in reach'], flight.casters),
    ...(flight.fill ? formatFill(flight.fill) : []),
  ].join('\n\n');
}
