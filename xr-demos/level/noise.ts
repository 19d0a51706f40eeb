// Seeded randomness, so that the level is the same on every visit.

export type Random = (min?: number, max?: number) => number;

/** From 0 to 1, and always the same for the same two integers. */
export function hash(a: number, b = 0): number {
  let bits = Math.imul(a, 0x9e3779b1) ^ Math.imul(b + 0x7f4a7c15, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 13), 0x297a2d39);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export function createRandom(seed: number): Random {
  let count = 0;
  return (min = 0, max = 1) => mix(min, max, hash(count++, seed));
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

export function clamp(value: number, min = 0, max = 1): number {
  return Math.min(Math.max(value, min), max);
}

/** Eases from 0 at `from` to 1 at `to`, whichever is the greater. */
export function smoothstep(from: number, to: number, value: number): number {
  const share = clamp((value - from) / (to - from));
  return share * share * (3 - 2 * share);
}

export function approach(value: number, target: number, step: number): number {
  return clamp(target, value - step, value + step);
}

const LATTICE = 256;
const lattice = Float32Array.from({ length: LATTICE * LATTICE }, (_, i) => hash(i));

/** Value noise, from 0 to 1, that repeats when `u` or `v` grows by 1. The cell counts are powers of two. */
export function noise(u: number, v: number, cellsU: number, cellsV = cellsU): number {
  const x = Math.floor(u * cellsU);
  const y = Math.floor(v * cellsV);
  const across = smoothstep(0, 1, u * cellsU - x);
  const left = x & (cellsU - 1);
  const right = (x + 1) & (cellsU - 1);
  const top = (y & (cellsV - 1)) * LATTICE;
  const bottom = ((y + 1) & (cellsV - 1)) * LATTICE;
  return mix(
    mix(lattice[top + left], lattice[top + right], across),
    mix(lattice[bottom + left], lattice[bottom + right], across),
    smoothstep(0, 1, v * cellsV - y),
  );
}

/** Four octaves of `noise`, the coarsest with at most 32 cells. */
export function clouds(u: number, v: number, cells: number): number {
  return (
    0.46 * noise(u, v, cells) +
    0.27 * noise(u + 0.31, v + 0.17, cells * 2) +
    0.17 * noise(u + 0.59, v + 0.73, cells * 4) +
    0.1 * noise(u + 0.83, v + 0.41, cells * 8)
  );
}
