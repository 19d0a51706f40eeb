// The masks that other engines read. A mask is one or more images, the planes, each below the last.
//
// In a plain mask every channel is a light: the share of it that reaches the pixel.
//
// A keyed mask also says which surface a pixel is about, so that no other takes its shadow. Alpha stays 1, since
// a canvas may not hold a colour above its alpha.
//
//   plane 0:  key, high byte | key, low byte | light 0
//   plane 1:  light 1        | light 2       | light 3     ...
//
// The key is the logarithm of the nearest surface's distance along the view's axis, or 0 where there is none.
// With KEY_SPLIT, the pixel's samples show two surfaces. A light's byte then has the nearer one's share in its high
// half, and the farther one's in its low half.
//
// At one sample and with no maps, a light either arrives or does not. Up to PACKED_LIGHTS then take a bit each of
// plane 0's third byte, and there is no other plane to draw, copy or read.

// One bit each of the narrow stored mask.
const MASK_LIGHTS = 8u;
const MASK_PLANES = 4u;
const PLAIN_CHANNELS = 4u;
const KEYED_CHANNELS = 3u;
const KEY_CHANNELS = 2u;
const PACKED_LIGHTS = 4u;

// Fifteen bits span a quarter of a millimetre to a thousand kilometres, in steps of 0.07%.
const KEY_STEPS_PER_OCTAVE = 1024.0;
const KEY_OF_ONE_METRE = 12288.0;
const KEY_SPLIT = 0x8000u;
// Samples whose distances differ by a smaller share than this count as one surface.
const SURFACE_GAP = 0.004;
