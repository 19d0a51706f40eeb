import type { Texture as ThreeTexture } from 'three';
import { Texture, type TextureOptions } from '../scene/texture.ts';
import type { Context } from './context.ts';
import { imageFor, isFlipped, isLoaded, isUnreadable, type Use } from './images.ts';

// By the values of three.js's constants.
const WRAPS: Record<number, TextureOptions['wrapU']> = {
  1000: 'repeat',
  1001: 'clamp-to-edge',
  1002: 'mirror-repeat',
};
const FILTERS: Record<number, [TextureOptions['minFilter'], TextureOptions['mipFilter']]> = {
  1003: ['nearest', 'none'],
  1004: ['nearest', 'nearest'],
  1005: ['nearest', 'linear'],
  1006: ['linear', 'none'],
  1007: ['linear', 'nearest'],
  1008: ['linear', 'linear'],
};

/** One of Gloam's textures, made of one or two of three.js's. */
class TextureMirror {
  readonly use: Use;
  readonly main: ThreeTexture | null;
  readonly second: ThreeTexture | null;
  readonly #context: Context;
  #texture: Texture | null = null;
  /** The source that says how the image lies on a surface. */
  #leader: ThreeTexture | null = null;
  #flipped = false;
  #sheared = false;
  #versions = -1;
  #pass = -1;

  constructor(use: Use, main: ThreeTexture | null, second: ThreeTexture | null, context: Context) {
    this.use = use;
    this.main = main;
    this.second = second;
    this.#context = context;
  }

  follow(): Texture | null {
    if (this.#pass === this.#context.pass) return this.#texture;
    this.#pass = this.#context.pass;
    const versions = versionOf(this.main) + versionOf(this.second);
    if (versions !== this.#versions) this.#texture = this.#convert();
    this.#versions = versions;
    if (this.#texture && this.#leader) this.#followTransform(this.#texture, this.#leader);
    return this.#texture;
  }

  #convert(): Texture | null {
    const main = this.#usable(this.main);
    const second = this.#usable(this.second);
    const leader = main ?? second;
    if (!leader) return null;
    this.#leader = leader;
    this.#flipped = isFlipped(leader);
    if (leader.channel > 1) this.#context.warn(leader, 'is laid out by `uv`. Set its channel to 0 or 1.');

    const old = this.#texture;
    const options = {
      image: imageFor(this.use, main, second, old?.image),
      wrapU: WRAPS[leader.wrapS],
      wrapV: WRAPS[leader.wrapT],
      magFilter: FILTERS[leader.magFilter]?.[0],
      minFilter: FILTERS[leader.minFilter]?.[0],
      mipFilter: FILTERS[leader.minFilter]?.[1],
    };
    const same = old && Object.entries(options).every(([key, value]) => old[key as keyof Texture] === value);
    const texture = same ? old : new Texture({ name: leader.name, ...options });
    if (old?.image === texture.image) texture.update();
    return texture;
  }

  #usable(source: ThreeTexture | null): ThreeTexture | null {
    if (!source || !isUnreadable(source)) return source && isLoaded(source) ? source : null;
    this.#context.warn(source, 'is left out. Use an image, a canvas, a video, or data in bytes or floats.');
    return null;
  }

  /** Splits three.js's matrix, followed by its flip, into a scale, a rotation and an offset. */
  #followTransform(texture: Texture, source: ThreeTexture): void {
    if (source.matrixAutoUpdate) source.updateMatrix();
    const m = source.matrix.elements;
    const down = this.#flipped ? -1 : 1;
    const scaleU = Math.sqrt(m[0] * m[0] + m[1] * m[1]);
    const scaleV = Math.sqrt(m[3] * m[3] + m[4] * m[4]);
    texture.uvSet = source.channel === 1 ? 1 : 0;
    texture.rotation = Math.atan2(-down * m[1], m[0]);
    texture.scale[0] = scaleU;
    texture.scale[1] = m[0] * m[4] < m[1] * m[3] ? -down * scaleV : down * scaleV;
    texture.offset[0] = m[6];
    texture.offset[1] = this.#flipped ? 1 - m[7] : m[7];

    const sheared = Math.abs(m[0] * m[3] + m[1] * m[4]) > 1e-4 * scaleU * scaleV;
    if (sheared && !this.#sheared)
      this.#context.warn(source, 'is drawn without its shear. Rotate it only with equal repeats.');
    this.#sheared = sheared;
  }
}

/** Clones share a source, and an update to one is an update to all. */
export function versionOf(texture: ThreeTexture | null): number {
  return texture ? texture.version + texture.source.version : 0;
}

export class Textures {
  readonly #context: Context;
  readonly #mirrors = new WeakMap<ThreeTexture, TextureMirror[]>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** Null while there is nothing to show, as when an image is still loading. */
  get(use: Use, main: ThreeTexture | null = null, second: ThreeTexture | null = null): Texture | null {
    const key = main ?? second;
    if (!key) return null;
    const mirrors = this.#mirrors.get(key) ?? [];
    for (let i = 0; i < mirrors.length; i++) {
      const mirror = mirrors[i];
      if (mirror.use === use && mirror.main === main && mirror.second === second) return mirror.follow();
    }
    const mirror = new TextureMirror(use, main, second, this.#context);
    this.#mirrors.set(key, [...mirrors, mirror]);
    return mirror.follow();
  }
}
