import { COOKIE_SIZE } from '../../limits.ts';
import type { Texture } from '../../scene/texture.ts';
import type { Gpu } from '../gpu.ts';
import type { Resampler } from '../resampler.ts';
import { GpuTexture } from '../texture.ts';
import type { TextureStore } from './texture-store.ts';

const FORMAT = 'rgba8unorm-srgb';

/** The textures that spot lights project, resampled into one array so that any number of lights take one binding. */
export class CookieStore {
  readonly bindings: { cookies: GpuTexture };
  readonly #resampler: Resampler;
  /** Holds an image only while it is resampled. */
  readonly #staging: TextureStore;
  readonly #layers: Texture[] = [];
  readonly #revisions: number[] = [];

  constructor(gpu: Gpu, resampler: Resampler, staging: TextureStore) {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.RENDER_ATTACHMENT;
    this.bindings = {
      cookies: new GpuTexture(gpu, {
        label: 'projected textures',
        format: FORMAT,
        usage,
        viewDimension: '2d-array',
      }),
    };
    this.#resampler = resampler;
    this.#staging = staging;
  }

  sync(layers: readonly Texture[]): void {
    const revisions = this.#revisions;
    const { cookies } = this.bindings;
    const size = layers.length > 0 ? COOKIE_SIZE : 1;
    if (cookies.resize(size, size, layers.length || 1)) this.#layers.length = 0;
    for (let layer = 0; layer < layers.length; layer++) {
      if (this.#layers[layer] === layers[layer] && revisions[layer] === layers[layer].revision) continue;
      this.#layers[layer] = layers[layer];
      revisions[layer] = layers[layer].revision;
      const target = cookies.texture.createView({
        dimension: '2d',
        baseArrayLayer: layer,
        arrayLayerCount: 1,
      });
      this.#resampler.draw(FORMAT, [{ source: this.#staging.image(layers[layer], FORMAT).view, target }]);
      this.#staging.sweep(new Set());
    }
  }
}
