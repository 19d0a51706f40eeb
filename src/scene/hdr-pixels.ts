/** Linear red, green, blue and an unused alpha, top row first. A `Uint16Array` holds half floats. */
export interface HdrPixels {
  width: number;
  height: number;
  data: Float32Array | Uint16Array;
}

/** The bits of 65,504. Those above it are infinity, NaN and all that is negative. */
export const LARGEST_HALF = 0x7bff;

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** The bits of the nearest half float. Light cannot be negative or NaN, so those become 0. */
export function toHalf(radiance: number): number {
  if (!(radiance > 0)) return 0;
  // This moves the exponent's bias from 127 to 15, so the half is the float's leading bits, subnormals included.
  float[0] = radiance * 2 ** -112;
  return Math.min((floatBits[0] + 0x1000) >>> 13, LARGEST_HALF);
}
