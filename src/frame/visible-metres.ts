import type { PlannedLight } from './planned-light.ts';
import type { FrameSettings } from './settings.ts';

/** After exposure, a white surface under this many lux is one level above black, out of 255. */
const FAINTEST_LUX = 1e-3;

/**
 * How far a light can be seen to shine. Cached shadows hold for one range, so it is a power of two, and a flicker
 * does not bring it down again. Views other than the lit one show where light arrives, however little.
 */
export function visibleMetres(
  { light: { color, candela }, emitter: { range } }: PlannedLight,
  exposure: number,
  settings: FrameSettings,
): number {
  if (settings.view !== 'lit') return Infinity;
  const exposed = candela * Math.max(color[0], color[1], color[2], 1e-6) * exposure;
  const metres = 2 ** Math.ceil(Math.log2(exposed / FAINTEST_LUX) / 2);
  return range === 2 * metres && settings.deltaSeconds < Infinity ? range : metres;
}
