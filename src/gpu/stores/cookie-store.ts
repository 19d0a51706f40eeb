import { type Light, SpotLight } from '../../scene/lights.ts';
import type { Texture } from '../../scene/texture.ts';
import type { Gpu } from '../gpu.ts';
import type { Resampler } from '../resampler.ts';
import { GpuTexture } from '../texture.ts';
import type { TextureStore } from './texture-store.ts';

const SIZE = 512;
const FORMAT = 'rgba8unorm-srgb';
const MAX_COOKIES = 16;
export const COOKIE_NOTICE: string = `Spot lights can project ${MAX_COOKIES} different textures. The rest shine plain.`;

/** The textures that spot lights project, resampled into one array so that any number of lights take one binding. */
export class CookieStore {
  readonly bindings: { cookies: GpuTexture };
  overflowed = false;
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

  /** −1 for none. */
  layerOf(light: Light): number {
    return light instanceof SpotLight && light.texture ? this.#layers.indexOf(light.texture) : -1;
  }

  sync(lights: readonly Light[]): void {
    const layers = this.#layers;
    const revisions = this.#revisions;
    let count = 0;
    this.overflowed = false;
    for (const light of lights) {
      const layer = this.layerOf(light);
      if (!(light instanceof SpotLight) || !light.texture || (layer >= 0 && layer < count)) continue;
      this.overflowed ||= count === MAX_COOKIES;
      if (this.overflowed) break;
      if (layer !== count) revisions[count] = -1;
      layers[count++] = light.texture;
    }
    layers.length = count;

    const { cookies } = this.bindings;
    if (cookies.resize(count > 0 ? SIZE : 1, count > 0 ? SIZE : 1, count || 1)) revisions.fill(-1);
    for (let layer = 0; layer < count; layer++) {
      if (revisions[layer] === layers[layer].revision) continue;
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
