// What the page draws. It is plain data, from which one thread builds a scene and another casts rays.
import type { Vec3 } from 'gloam';

export interface Box {
  min: Vec3;
  max: Vec3;
  /** A level sheet instead, with every other square of a chequer cut out of it. */
  isLattice?: boolean;
}

/** Spots and suns shine towards the origin. */
export interface Lamp {
  kind: 'point' | 'spot' | 'sun';
  position: Vec3;
  intensity: number;
}

export interface Stage {
  boxes: Box[];
  /** At most three, since each is judged in a colour channel of its own. */
  lamps: Lamp[];
  shadows: 'volume' | 'map' | 'polar';
}

export interface Trial extends Stage {
  name: string;
  samples: 1 | 4;
  /** How far an edge may lie from where the rays put it. */
  tolerancePixels: number;
}

export const EYE: Vec3 = [0.3, 2.6, 4.5];
export const RANGE_METRES = 30;
export const CONE_RADIANS = { inner: 0.7, outer: 0.9 };
export const LATTICE_SQUARES = 4;

function around([x, y, z]: number[], [width, height, depth]: Vec3): Box {
  return {
    min: [x - width / 2, y - height / 2, z - depth / 2],
    max: [x + width / 2, y + height / 2, z + depth / 2],
  };
}

const point = (position: Vec3, intensity: number): Lamp => ({ kind: 'point', position, intensity });

const FLOOR = around([0, -0.1, 0], [12, 0.2, 12]);
/** One stands in the floor, two overlap, and one floats. */
const PROPS = [
  FLOOR,
  around([-1.3, 0.6, 0.4], [0.5, 1.4, 0.5]),
  around([1.1, 0.3, -0.4], [0.9, 0.8, 0.9]),
  around([1.4, 0.8, -0.2], [1.1, 0.3, 0.3]),
  around([-0.1, 1, -0.9], [1.2, 0.1, 0.8]),
];
const LATTICE: Box = { ...around([0, 1.5, 0.6], [2, 0, 2]), isLattice: true };
/** They rise past the lamp, as polar shadows assume. */
const WALLS = [
  FLOOR,
  around([-1.3, 1.1, 0.9], [0.7, 2.4, 0.3]),
  around([1.4, 1.1, 0.5], [0.3, 2.4, 0.9]),
  around([0.4, 1.1, -1.6], [0.8, 2.4, 0.3]),
];

/** No shadow of theirs comes near the eye, so volumes are counted by z-pass. */
const AHEAD = [point([-0.7, 3.6, -2.4], 12), point([2.9, 3.4, -1.1], 12), point([-3.1, 3.8, -0.6], 12)];
/** A shield hides each of these from the eye, which is then inside a volume: only z-fail counts that rightly. */
const BEHIND = [point([0.5, 4.4, 7.1], 45), point([-0.8, 4.5, 6.7], 45), point([1.5, 4.3, 6.9], 45)];

function shieldFrom({ position }: Lamp): Box {
  return around(
    position.map((value, axis) => (value + EYE[axis]) / 2),
    [0.24, 0.16, 0.16],
  );
}

export function zPassStage(lights: number): Stage {
  return { boxes: PROPS, lamps: AHEAD.slice(0, lights), shadows: 'volume' };
}

function zFailStage(lights: number): Stage {
  const lamps = BEHIND.slice(0, lights);
  return { boxes: [...PROPS, ...lamps.map(shieldFrom)], lamps, shadows: 'volume' };
}

/** Frames with one, with two and with more volume lights are each drawn in a way of their own. */
function volumeTrials(samples: 1 | 4): Trial[] {
  return Object.entries({ 'z-pass': zPassStage, 'z-fail': zFailStage }).flatMap(([counting, stageOf]) =>
    [1, 2, 3].map((lights) => ({
      name: `${counting}, ${lights} ${lights === 1 ? 'light' : 'lights'}, ${samples}×`,
      ...stageOf(lights),
      samples,
      tolerancePixels: samples === 1 ? 0.25 : 0.5,
    })),
  );
}

function filtered(name: string, shadows: Stage['shadows'], boxes: Box[], ...lamps: Lamp[]): Trial {
  return { name, shadows, boxes, lamps, samples: 4, tolerancePixels: 1 };
}

const SPOT: Lamp = { kind: 'spot', position: [-0.9, 4.2, -1.2], intensity: 14 };

export const TRIALS: readonly Trial[] = [
  ...volumeTrials(1),
  ...volumeTrials(4),
  filtered('maps, spot and point', 'map', PROPS, SPOT, AHEAD[1]),
  filtered('cascades', 'map', PROPS, { kind: 'sun', position: [-3, 4, -2.5], intensity: 1.5 }),
  filtered('polar', 'polar', WALLS, point([0.1, 1.7, -0.1], 5)),
  filtered('cut-outs, volume light', 'volume', [...PROPS, LATTICE], SPOT),
  filtered('cut-outs, map light', 'map', [...PROPS, LATTICE], SPOT),
];
