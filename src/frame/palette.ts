import { MAX_COOKIES } from '../limits.ts';
import type { Material } from '../scene/material.ts';
import type { Texture } from '../scene/texture.ts';
import type { LightInput } from './inputs.ts';
import type { Item } from './item.ts';
import { MaterialState } from './materials.ts';

/** The materials and projected images of an inventory. Solid casters and receivers need neither. */
export class Palette {
  /** By an item's `materialIndex`. */
  materials: MaterialState[] = [];
  hasUvTransforms = false;
  /** The images that spot lights project, by layer, and whether some found no layer. */
  readonly cookies: Texture[] = [];
  cookiesOverflow = false;

  /** Call when items have come, gone or changed material. */
  list(items: readonly Item[]): void {
    const known = new Map(this.materials.map((state) => [state.material, state]));
    const places = new Map<Material, number>();
    this.materials = [];
    for (const item of items) {
      const { material } = item.mesh;
      item.materialIndex =
        places.get(material) ?? this.materials.push(known.get(material) ?? new MaterialState(material)) - 1;
      item.materialState = this.materials[item.materialIndex];
      places.set(material, item.materialIndex);
    }
  }

  /** Call before the items' own update. */
  update(items: readonly Item[], lights: readonly LightInput[], frame: number): void {
    const { materials } = this;
    this.#listCookies(lights);
    this.hasUvTransforms = false;
    let restyled = false;
    for (let i = 0; i < materials.length; i++) {
      restyled = materials[i].update(frame) || restyled;
      this.hasUvTransforms ||= materials[i].hasUvTransform;
    }
    // Only these casters' shadows depend on their material.
    for (let i = 0; restyled && i < items.length; i++) {
      const item = items[i];
      if (item.alphaMode !== 'opaque' && item.materialState.changedFrame === frame) item.touch(frame);
    }
  }

  /** −1 for none. */
  cookieLayerOf({ texture }: LightInput): number {
    return texture ? this.cookies.indexOf(texture) : -1;
  }

  #listCookies(lights: readonly LightInput[]): void {
    const { cookies } = this;
    let count = 0;
    this.cookiesOverflow = false;
    for (const light of lights) {
      const layer = this.cookieLayerOf(light);
      if (!light.texture || (layer >= 0 && layer < count)) continue;
      this.cookiesOverflow ||= count === MAX_COOKIES;
      if (!this.cookiesOverflow) cookies[count++] = light.texture;
    }
    cookies.length = count;
  }
}
