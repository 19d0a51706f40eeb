import { candleFlicker, faultyBulbFlicker } from 'gloam';
import { describe, expect, test } from 'vitest';

const HZ = 200;

describe.each([
  ['a candle', candleFlicker, 0.3],
  ['a faulty bulb', faultyBulbFlicker, 0.85],
])('%s', (_, flicker, depth) => {
  const trace = (options) => Array.from({ length: 120 * HZ }, (_, i) => flicker(i / HZ - 20, options));

  /** A flash is a pair of opposing changes. Every reversal counts here, however faint. */
  function mostFlashesInASecond(values: number[]): number {
    const reversals: number[] = [];
    for (let i = 1, heading = 0; i < values.length; i++) {
      const next = Math.sign(values[i] - values[i - 1]) || heading;
      if (next !== heading) reversals.push(i);
      heading = next;
    }
    return (
      Math.max(
        ...reversals.map((start, i) => reversals.slice(i, i + 40).filter((at) => at < start + HZ).length),
      ) / 2
    );
  }

  test('flashes under three times in any second, unless sped up', () => {
    for (const seed of [0, 1, 2.5, -7]) expect(mostFlashesInASecond(trace({ seed }))).toBeLessThan(3);
    expect(mostFlashesInASecond(trace({ rate: 4 }))).toBeGreaterThan(3);
  });

  test('uses its depth and no more, and differs by seed alone', () => {
    const values = trace({});
    expect(Math.max(...values)).toBeLessThanOrEqual(1);
    expect(Math.min(...values)).toBeGreaterThanOrEqual(1 - depth);
    expect(Math.min(...values)).toBeLessThan(1 - depth * 0.9);
    expect(trace({ seed: 0 }).join()).toBe(values.join());
    expect(trace({ seed: 1 }).join()).not.toBe(values.join());
  });

  test('names a bad argument', () => {
    expect(() => flicker(Number.NaN)).toThrow(/^timeSeconds must/);
    expect(() => flicker(0, { seed: Number.NaN })).toThrow(/^seed must/);
    expect(() => flicker(0, { depth: 2 })).toThrow(/^depth must/);
    expect(() => flicker(0, { rate: 0 })).toThrow(/^rate must/);
  });
});
