// The pace and the curve of every cross-fade.

const FADE_SECONDS = 0.3;
/** However slow the frames, a fade takes enough of them not to pop. */
const MAX_FADE_STEP = 0.045;

/** The part of a whole fade that this frame makes. */
export function fadeStep(deltaSeconds: number): number {
  return deltaSeconds === Infinity ? 1 : Math.min(deltaSeconds / FADE_SECONDS, MAX_FADE_STEP);
}

/**
 * Moves a share towards 0 or 1 along a squared sine. The first light into a dark region shows the most, so
 * even steps would pop on a display at one end of the fade or the other.
 */
export function approach(share: number, on: boolean, step: number): number {
  if (share === Number(on)) return share;
  const progress = Math.asin(Math.sqrt(Math.min(share, 1))) / (Math.PI / 2) + (on ? step : -step);
  return progress <= 0 ? 0 : progress >= 1 ? 1 : Math.sin((progress * Math.PI) / 2) ** 2;
}
