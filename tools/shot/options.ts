import { DEBUG_VIEWS, OPTIMISATIONS, type Optimisations } from '../../src/frame/settings.ts';
import { OPTIONAL_FEATURES } from '../../src/gpu/device.ts';
import type { Vec2, Vec3 } from '../../src/math.ts';
import { SHADOW_FILTERS, SHADOW_MODES } from '../../src/scene/shadow-settings.ts';
import {
  choiceFlag,
  type Flag,
  type FlagValues,
  listFlag,
  numberFlag,
  switchFlag,
  textFlag,
  toNumber,
  toVector,
} from '../flags.ts';

/** The largest texture that every WebGPU device allows. */
export const MAX_SIDE_PIXELS = 8192;
export const DEFAULT_SIZE: Vec2 = [960, 540];

export type LightSpec =
  | { type: 'point'; position: Vec3; range: number }
  | { type: 'spot'; position: Vec3; direction: Vec3; degrees: number; range: number }
  | { type: 'rect'; position: Vec3; direction: Vec3; width: number; height: number; range: number }
  | { type: 'sun'; direction: Vec3 };

function toRange(text: string | undefined): number | undefined {
  const range = text === undefined || /^inf(inity)?$/i.test(text) ? Infinity : toNumber(text);
  return range !== undefined && range > 0 ? range : undefined;
}

function toDirection(text: string | undefined): Vec3 | undefined {
  const vector = toVector(text);
  const length = Math.hypot(...(vector ?? []));
  return length > 0 ? (vector?.map((value) => value / length) as Vec3) : undefined;
}

function toLight(text: string): LightSpec | undefined {
  const [type, ...fields] = text.split(':');
  const position = toVector(fields[0]);
  if (type === 'sun' && fields.length === 1) {
    const direction = toDirection(fields[0]);
    return direction && { type, direction };
  }
  if (type === 'point' && fields.length <= 2) {
    const range = toRange(fields[1]);
    if (position && range) return { type, position, range };
  }
  if (type === 'spot' && fields.length <= 4) {
    const [direction, degrees, range] = [
      toDirection(fields[1]),
      toNumber(fields[2]) ?? 0,
      toRange(fields[3]),
    ];
    if (position && direction && degrees > 0 && degrees <= 90 && range) {
      return { type, position, direction, degrees, range };
    }
  }
  if (type === 'rect' && fields.length <= 4) {
    const [direction, range] = [toDirection(fields[1]), toRange(fields[3])];
    const [width = 0, height = 0, ...rest] = fields[2]?.split(/[x×]/i).map(toNumber) ?? [];
    if (position && direction && width > 0 && height > 0 && rest.length === 0 && range)
      return { type, position, direction, width, height, range };
  }
  return undefined;
}

const light: Flag<LightSpec[]> = {
  form: 'point:X,Y,Z:RANGE or spot:X,Y,Z:DX,DY,DZ:DEG:RANGE or rect:X,Y,Z:DX,DY,DZ:WxH:RANGE or sun:DX,DY,DZ',
  help: "RANGE, the width W and the height H are above 0, DEG at most 90, and a direction not zero. It repeats, and replaces the file's lights.",
  parse(text, earlier = []) {
    const spec = toLight(text);
    return spec && [...earlier, spec];
  },
};

const size: Flag<Vec2> = {
  form: 'WxH',
  help: `Pixels per eye, each from 1 to ${MAX_SIDE_PIXELS}.`,
  parse(text) {
    const sides = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number);
    return sides?.every((side) => side >= 1 && side <= MAX_SIDE_PIXELS) ? (sides as Vec2) : undefined;
  },
};

const namesFlag = (help: string): Flag<RegExp> => ({
  form: 'REGEX',
  help,
  alone: /^/,
  parse(text) {
    try {
      return new RegExp(text, 'i');
    } catch {
      return undefined;
    }
  },
});

const positive = (value: number): boolean => value > 0;
const notNegative = (value: number): boolean => value >= 0;
const point = (help: string): Flag<Vec3> => ({ form: 'X,Y,Z', help, parse: toVector });

/** What decides the scene and the frame. `budget` takes these too. */
export const STAGE_FLAGS = {
  eye: point("Where the camera is. By default, at the file's camera, or else where it sees everything."),
  target: point('What the camera looks at, with Y up.'),
  fov: numberFlag('DEG', 'The vertical field of view, above 0 and at most 179.', (n) => n > 0 && n <= 179),
  size,
  ipd: numberFlag('METRES', 'Draws two parallel eyes this far apart, the left one first.', notNegative),
  light,
  shadows: choiceFlag(SHADOW_MODES, 'The technique of every light.'),
  samples: choiceFlag([1, 4], 'Samples per pixel. The default is 4, or 1 for the mask.'),
  clip: textFlag('NAME', 'The animation that poses each model that has it.'),
  time: numberFlag('SECONDS', 'The moment in the clip, from 0.', notNegative),
  filter: choiceFlag(SHADOW_FILTERS, 'How shadow maps are read.'),
  radius: numberFlag('METRES', "Every light's size, for PCSS. A sun's is in radians.", notNegative),
  'map-size': choiceFlag([64, 128, 256, 512, 1024, 2048], 'Texels along a side of each face or cascade.'),
  cascades: choiceFlag([1, 2, 3, 4], "How many maps cover the view for a sun's shadows."),
  'shadow-distance': numberFlag('METRES', "Where a sun's cascades end. It is above 0.", positive),
  'far-shadows': switchFlag("Turns on distance-field shadows past a sun's cascades."),
  exposure: numberFlag(
    'FACTOR',
    "Multiplies all light. It is above 0. By default it suits the files' lights.",
    positive,
  ),
  ambient: numberFlag('RADIANCE', 'The light from everywhere, from 0.', notNegative),
  fog: numberFlag('DENSITY', 'Extinction per metre, from 0.', notNegative),
  beams: {
    ...numberFlag(
      'SHARE',
      'Shows beams: the share of light that fog scatters, from 0 to 1.',
      (n) => n >= 0 && n <= 1,
    ),
    alone: 0.5,
  },
  'unlit-shadows': {
    ...numberFlag(
      'SHARE',
      'Shadows darken unlit surfaces by this share, from 0 to 1.',
      (n) => n >= 0 && n <= 1,
    ),
    alone: 0.6,
  },
  'no-repair': switchFlag(
    'Leaves the files as they are: bulbs, skies and outlines cast shadows, and BLEND blends.',
  ),
  ao: switchFlag('Turns on ambient occlusion.'),
  contact: switchFlag('Turns on contact shadows.'),
  capsules: switchFlag('Turns on capsule shadows for skinned meshes.'),
  walls: namesFlag('Makes the meshes of matching nodes, or all meshes, walls for polar shadows.'),
  inset: namesFlag('Gives the meshes of matching nodes, or all meshes, inset shadows.'),
  features: listFlag(OPTIONAL_FEATURES, 'The optional GPU features that may be used.'),
  without: listFlag(Object.keys(OPTIMISATIONS) as (keyof Optimisations)[], 'Optimisations to switch off.'),
};

export const SHOT_FLAGS = {
  out: textFlag('FILE.png', 'Where the picture goes.'),
  view: choiceFlag(DEBUG_VIEWS, "What to show. 'mask' is black where something blocks the first light."),
  ...STAGE_FLAGS,
  environment: textFlag(
    'FILE|studio|none',
    'Light and a background from an equirectangular image. Polished metal with no lights gets the studio.',
  ),
  frames: numberFlag(
    'N',
    'How many frames to time, a whole number from 1.',
    (n) => Number.isInteger(n) && n > 0,
  ),
  moving: switchFlag('Shifts every light in each timed frame, so that no cache applies.'),
  stats: switchFlag('Prints one JSON object on stdout.'),
};

export type StageOptions = FlagValues<typeof STAGE_FLAGS>;
export type ShotOptions = FlagValues<typeof SHOT_FLAGS>;

/** What no single flag can check. */
export function checkStageOptions({ eye, target, size, ipd }: StageOptions): void {
  if (eye && target && eye.every((value, axis) => value === target[axis])) {
    throw new Error('--eye and --target are the same point. Move one of them.');
  }
  if (size && ipd !== undefined && size[0] * 2 > MAX_SIDE_PIXELS) {
    throw new Error(`Two eyes of that --size are wider than ${MAX_SIDE_PIXELS} pixels. Make it smaller.`);
  }
}
