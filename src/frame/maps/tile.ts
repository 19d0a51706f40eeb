import { createMat4, type Mat4 } from '../../math.ts';
import { copyChanges } from '../../scene/changes.ts';
import { createFrustum, type Frustum, planesOutside, setFrustum } from '../frustum.ts';
import type { Item } from '../item.ts';
import type { Atlas, Square } from './atlas.ts';

/** A caster that has kept still this long joins the cached ones. */
const SETTLE_FRAMES = 30;
const NOTHING = -1;

/** The same for the same items in the same states, in any order. */
export function signatureOf(items: readonly Item[]): number {
  let signature = 0;
  for (let i = 0; i < items.length; i++) {
    const mixed = Math.imul(items[i].revision, 0x9e3779b1);
    signature += Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0;
  }
  return signature;
}

/** One view from a light, in the atlas: a spot's, a cube's face, or a cascade. It remembers what it holds. */
export class Tile {
  readonly square: Square;
  /** Reversed Z, like the eyes'. */
  readonly clipFromWorld: Mat4 = createMat4();
  readonly frustum: Frustum = createFrustum();
  /** Its place among the tiles that shaders see. */
  index = -1;

  /** What this frame does: nothing, draw `casters`, or draw them over a copy of the cached square. */
  action: 'keep' | 'draw' | 'restore' = 'keep';
  readonly casters: Item[] = [];
  /** The still casters' depth, kept apart while others move. `stillCasters` are drawn into it if it is stale. */
  cacheSquare: Square | null = null;
  cacheStale = false;
  /** This frame draws it whole only because the cache is full. */
  cacheRefused = false;
  readonly stillCasters: Item[] = [];

  readonly #atlas: Atlas;
  #epoch = NOTHING;
  #aimHeld = false;
  /** Signatures: of all the light's casters when last checked, of those drawn here, and of those cached. */
  #checked = NOTHING;
  #drawn = NOTHING;
  #cached = NOTHING;
  #cacheEpoch = NOTHING;
  #restoredFrame = 0;

  constructor(atlas: Atlas, square: Square) {
    this.#atlas = atlas;
    this.square = square;
  }

  /** True if the texture holds something that a later frame may rely on. */
  get isKept(): boolean {
    return this.action === 'keep' && this.#drawn !== NOTHING && this.#epoch === this.#atlas.epoch;
  }

  /** The same of its square in the cache. */
  isCached(cache: Atlas): boolean {
    return !this.cacheStale && this.#cached !== NOTHING && this.#cacheEpoch === cache.epoch;
  }

  /** Returns true if the view has moved. */
  aim(clipFromWorld: Mat4): boolean {
    this.#aimHeld = copyChanges(this.clipFromWorld, 0, clipFromWorld, 16) === 0;
    if (this.#aimHeld) return false;
    setFrustum(this.frustum, clipFromWorld);
    this.forget();
    return true;
  }

  forget(): void {
    this.#checked = this.#drawn = this.#cached = NOTHING;
  }

  /** Decides what must be drawn. `candidates` are the light's casters, and `signature` is theirs. */
  plan(candidates: readonly Item[], signature: number, frame: number, cache: Atlas | null): void {
    if (this.#epoch !== this.#atlas.epoch) this.#checked = this.#drawn = NOTHING;
    this.#epoch = this.#atlas.epoch;
    if (signature === this.#checked) return;
    this.#checked = signature;

    const { casters } = this;
    let count = 0;
    let moving = 0;
    for (let i = 0; i < candidates.length; i++) {
      if (planesOutside(this.frustum, candidates[i].box) !== 0) continue;
      casters[count++] = candidates[i];
      if (isMoving(candidates[i], frame)) moving++;
    }
    casters.length = count;
    const drawn = signatureOf(casters);
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;
    this.action = 'draw';

    if (cache && this.#aimHeld && moving > 0 && moving < count) this.#useCache(cache, frame);
    else if (cache) this.releaseCache(cache);
  }

  /** Call once the cache is arranged, since one that grew for any tile has lost all that it held. */
  checkCache(cache: Atlas, frame: number): void {
    if (this.action === 'restore') {
      this.cacheStale ||= cache.epoch !== this.#cacheEpoch;
      this.#cacheEpoch = cache.epoch;
      this.#restoredFrame = frame;
    } else if (this.cacheSquare && frame - this.#restoredFrame > SETTLE_FRAMES) {
      this.releaseCache(cache);
    }
  }

  releaseCache(cache: Atlas): void {
    if (this.cacheSquare) cache.free(this.cacheSquare);
    this.cacheSquare = null;
    this.#cached = NOTHING;
  }

  /** If the cache is full, the tile is simply drawn whole. */
  #useCache(cache: Atlas, frame: number): void {
    this.cacheRefused = !this.cacheSquare && cache.room < this.square.size ** 2;
    if (this.cacheRefused) return;
    this.cacheSquare ??= cache.allocate(this.square.size);
    const { casters, stillCasters } = this;
    let moving = 0;
    let still = 0;
    for (let i = 0; i < casters.length; i++) {
      if (isMoving(casters[i], frame)) casters[moving++] = casters[i];
      else stillCasters[still++] = casters[i];
    }
    casters.length = moving;
    stillCasters.length = still;
    const signature = signatureOf(stillCasters);
    this.cacheStale = signature !== this.#cached;
    this.#cached = signature;
    this.action = 'restore';
  }
}

export function isMoving(item: Item, frame: number): boolean {
  return item.changedFrame > item.addedFrame && frame - item.changedFrame < SETTLE_FRAMES;
}
