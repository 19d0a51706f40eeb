export function candleFlicker(t: number, { seed = 0, depth = 0.3 }): number {
  return 1 - depth * (0.5 + 0.5 * Math.sin(t * 7 + seed * 3) * Math.sin(t * 3.1 + seed));
}
export const faultyBulbFlicker = candleFlicker;
