import { GloamError } from '../errors.ts';

/** What one load may ask for. Each is far beyond what a headset can draw, and short of what kills a tab. */
export const LIMITS = {
  /** The file and everything it refers to. */
  'bytes of files': 2 ** 30,
  /** Parsed JSON takes several times its size. */
  'bytes of JSON': 2 ** 28,
  /** Vertices, indices and keyframes, once decompressed and widened to 32 bits. */
  'bytes of decoded data': 2 ** 31,
  /** A mesh counts once, however many nodes show it. */
  triangles: 20_000_000,
  /** Each primitive and each GPU instance becomes a node. */
  nodes: 500_000,
  'levels of nodes': 1024,
  'animation tracks': 1_000_000,
  /** The largest texture that any WebGPU device takes. */
  'pixels along a side of a texture': 16_384,
  /** 64 textures of 4096 × 4096. */
  'pixels of textures': 2 ** 30,
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, amount: number, subject = 'it'): void {
  if (amount <= LIMITS[limit]) return;
  const [needed, allowed] = [amount, LIMITS[limit]].map((n) => n.toLocaleString('en'));
  throw new GloamError(
    'limit-exceeded',
    `${subject} needs at least ${needed} ${limit}, and the limit is ${allowed}. Simplify or split the model.`,
  );
}

/** Running totals for one load. Spend first, allocate after. */
export class Budget {
  readonly #spent = new Map<Limit, number>();

  spend(limit: Limit, amount: number): void {
    const total = (this.#spent.get(limit) ?? 0) + amount;
    checkLimit(limit, total);
    this.#spent.set(limit, total);
  }
}
