// How a fragment of three.js's finds itself in a keyed mask (shaders/mask/format.wgsl). The GLSL and the WGSL that
// do so are pasted into three.js's shaders, so each is a string beside its plug-in. Both follow these steps.
//
// 1. Its pixel comes from its clip position, and not from the rasteriser. A foveated pass, a layer of an array and
//    a smaller pass for refraction then all find the right one.
// 2. If that pixel's key is its own distance, the shadow is its own.
// 3. If the pixel is split and it lies behind the key, it is the farther surface.
// 4. Otherwise the two rasterisers disagree about an outline, and a neighbour with its key stands in.
// 5. Failing that, the mask is about some other surface, and it takes no shadow.
//
// A surface that is known not to be in the mask, such as glass, skips steps 3 and 4. It takes a shadow only where it
// lies on one that is, as a decal does.
import {
  KEY_CHANNELS,
  KEY_OF_ONE_METRE,
  KEY_SPLIT,
  KEY_STEPS_PER_OCTAVE,
  KEYED_CHANNELS,
  SURFACE_GAP,
} from '../generated/layouts.ts';

/** Keys go by the logarithm, so a small share of a distance is this many times as many steps. */
const STEPS_PER_SHARE = KEY_STEPS_PER_OCTAVE / Math.LN2;
/** The key is taken at a sample, which is up to 3/8 of a pixel from the centre along each axis. */
const SLOPE_PIXELS = 0.5;
/** The pixel itself, then its four nearest neighbours, then the corners. Two bits each hold an offset plus 1. */
const TAPS = { x: [0, 1, -1, 0, 0, 1, -1, 1, -1], y: [0, 0, 0, 1, -1, 1, -1, -1, 1] };

const float = (value: number): string => value.toFixed(3);
const pack = (offsets: number[]): number => offsets.reduce((bits, by, i) => bits | ((by + 1) << (2 * i)), 0);

/** Literals that suit both languages. */
export const LOOKUP = {
  stepsPerOctave: float(KEY_STEPS_PER_OCTAVE),
  keyOfOneMetre: float(KEY_OF_ONE_METRE),
  split: float(KEY_SPLIT),
  /** How many steps a key may be off by: for rounding and for one surface's depth, and for each share of slope. */
  slack: float(1 + SURFACE_GAP * STEPS_PER_SHARE),
  slackPerSlope: float(SLOPE_PIXELS * STEPS_PER_SHARE),
  /** A neighbour is a pixel farther down the slope. */
  neighbourSlack: float(1 + 1 / SLOPE_PIXELS),
  taps: TAPS.x.length,
  tapsX: pack(TAPS.x),
  tapsY: pack(TAPS.y),
  firstChannel: KEY_CHANNELS,
  channels: KEYED_CHANNELS,
  /** Which part of each light's byte is the fragment's. */
  none: 0,
  whole: 1,
  nearer: 2,
  farther: 3,
};
