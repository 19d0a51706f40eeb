import { GloamError } from '../errors.ts';
import { MAX_COOKIES, MAX_ITEMS } from '../limits.ts';
import type { Geometry } from '../scene/geometry.ts';
import { type Light, SpotLight } from '../scene/lights.ts';
import type { Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { Scene } from '../scene/scene.ts';
import type { Texture } from '../scene/texture.ts';
import { admitItems } from './capacity.ts';
import { Item } from './item.ts';
import { ItemIndex } from './item-index.ts';
import { MaterialState } from './materials.ts';

interface Entry {
  item: Item;
  proxy: Item | null;
}

/** The scene's meshes as a flat list of items, and what has changed since the last frame. */
export class Inventory {
  /** Sorted so that items which can share a draw are neighbours, in this list and any selection from it. */
  items: Item[] = [];
  /** The items that changed in this frame. */
  readonly changed: Item[] = [];
  readonly skinned: Item[] = [];
  sprites: Item[] = [];
  /** By their `index`. */
  materials: MaterialState[] = [];
  /** The images that spot lights project, by layer, and whether some found no layer. */
  readonly cookies: Texture[] = [];
  cookiesOverflow = false;
  /** Items came, went or changed material in this frame, and every slot may differ. */
  restructured = false;
  /** The scene has fewer triangles or lights than it had, so there may be memory to return. */
  shrunk = false;
  readonly index: ItemIndex = new ItemIndex();
  /** Which kinds of item the scene has, wherever they are, and hidden or not. */
  readonly contents = {
    /** Sprites, lines, glass, or closed meshes that are blended. */
    overlays: false,
    mapped: false,
    tinting: false,
    walls: false,
    insets: false,
    flat: false,
    uvTransforms: false,
  };
  frame = 0;

  #scene: Scene | null = null;
  #treeRevision = -1;
  #size = 0;
  #entries = new Map<Mesh, Entry>();

  readonly #maxBufferBytes: number;

  constructor(maxBufferBytes: number = Infinity) {
    this.#maxBufferBytes = maxBufferBytes;
  }

  update(scene: Scene, report?: (error: GloamError) => void): void {
    scene.update(report);
    const relist = scene !== this.#scene || scene.treeRevision !== this.#treeRevision || this.#swapped();
    if (relist) {
      this.#list(scene);
      for (const error of admitItems(this.items, this.#maxBufferBytes, this.frame)) report?.(error);
    }
    this.#listCookies(scene.lights);

    const { items, changed, frame, contents } = this;
    contents.mapped = contents.tinting = contents.walls = contents.insets = false;
    contents.flat = contents.uvTransforms = false;
    contents.overlays = this.sprites.length > 0;
    let restyled = false;
    for (let i = 0; i < this.materials.length; i++) {
      restyled = this.materials[i].update(frame) || restyled;
      contents.uvTransforms ||= this.materials[i].hasUvTransform;
    }
    let count = 0;
    let skinnedCount = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      item.update(frame);
      // Only these casters' shadows depend on their material.
      if (restyled && item.alphaMode !== 'opaque' && item.materialState.changedFrame === frame)
        item.touch(frame);
      if (item.changedFrame === frame) changed[count++] = item;
      const casting = item.castingIfShown;
      if (item.alphaMode === 'blend')
        contents.overlays ||= item.geometry.isLines || item.prepared.closed || item.material.transmission > 0;
      if (casting === 'mapped') contents.mapped = true;
      if (casting === 'tinting') contents.tinting = true;
      if (item.wall) contents.walls = true;
      if (item.mesh.shadowTechnique === 'inset') contents.insets = true;
      if (item.prepared.flat && !item.isProxy) contents.flat = true;
      if (item.pose?.skinned) this.skinned[skinnedCount++] = item;
    }
    changed.length = count;
    this.skinned.length = skinnedCount;

    if (relist) {
      sortForBatching(items);
      this.index.build(items);
    } else this.index.refit(changed);
  }

  /** Changes pile up over any number of updates, until a frame has shown them. */
  endFrame(): void {
    this.frame++;
    this.restructured = this.shrunk = false;
  }

  #swapped(): boolean {
    const { items } = this;
    let proxiesMissing = 0;
    for (let i = 0; i < items.length; i++) {
      const { mesh, material, geometry, isProxy } = items[i];
      if (material !== mesh.material || geometry !== (isProxy ? mesh.shadowProxy : mesh.geometry))
        return true;
      if (mesh.shadowProxy) proxiesMissing += isProxy ? -1 : 1;
    }
    return proxiesMissing > 0;
  }

  #list(scene: Scene): void {
    const entries = new Map<Mesh, Entry>();
    const items: Item[] = [];
    for (const mesh of scene.meshes) {
      const old = this.#entries.get(mesh);
      const reuse = (item: Item | null | undefined, geometry: Geometry, isProxy: boolean): Item =>
        item?.geometry === geometry ? item : new Item(mesh, geometry, isProxy, this.frame);
      const item = reuse(old?.item, mesh.geometry, false);
      const proxy = mesh.shadowProxy && reuse(old?.proxy, mesh.shadowProxy, true);
      entries.set(mesh, { item, proxy });
      items.push(item);
      if (proxy) items.push(proxy);
    }
    if (items.length > MAX_ITEMS) {
      throw new GloamError(
        'limit-exceeded',
        `The scene has ${items.length} meshes, and the limit is ${MAX_ITEMS}. Merge some.`,
      );
    }
    const size = items.reduce((sum, item) => sum + 1 + item.geometry.triangleCount, scene.lights.length);
    this.restructured = true;
    this.shrunk ||= size < this.#size;
    this.#size = size;
    this.items = items;
    this.sprites = items.filter(({ mesh }) => mesh.isSprite);
    this.#listMaterials();
    this.#entries = entries;
    this.#scene = scene;
    this.#treeRevision = scene.treeRevision;
  }

  #listMaterials(): void {
    const known = new Map(this.materials.map((state) => [state.material, state]));
    const states = new Map<Material, MaterialState>();
    for (const item of this.items) {
      const { material } = item.mesh;
      item.materialState = states.get(material) ?? known.get(material) ?? new MaterialState(material);
      states.set(material, item.materialState);
    }
    this.materials = [...states.values()];
    for (const [index, state] of this.materials.entries()) state.index = index;
  }

  #listCookies(lights: readonly Light[]): void {
    const { cookies } = this;
    let count = 0;
    this.cookiesOverflow = false;
    for (const light of lights) {
      const layer = cookieLayerOf(light, cookies);
      if (!(light instanceof SpotLight) || !light.texture || (layer >= 0 && layer < count)) continue;
      this.cookiesOverflow ||= count === MAX_COOKIES;
      if (!this.cookiesOverflow) cookies[count++] = light.texture;
    }
    cookies.length = count;
  }
}

/** By what is dearest to switch. Ranks go by first appearance, so equal scenes are drawn in equal order. */
function sortForBatching(items: Item[]): void {
  const ranks = new Map<unknown, number>();
  const rank = (thing: unknown): number => ranks.get(thing) ?? ranks.set(thing, ranks.size).size - 1;
  const keys = items.map(({ material, geometry, mirrored, alphaMode }, slot) => {
    items[slot].slot = slot;
    const state = Number(alphaMode !== 'opaque') * 4 + (material.doubleSided ? 2 : Number(mirrored));
    return [state, rank(material.colorTexture), rank(geometry), rank(material)];
  });
  items.sort((a, b) => {
    const [x, y] = [keys[a.slot], keys[b.slot]];
    return x[0] - y[0] || x[1] - y[1] || x[2] - y[2] || x[3] - y[3];
  });
  for (let slot = 0; slot < items.length; slot++) items[slot].slot = slot;
}

/** −1 for none. */
export function cookieLayerOf(light: Light, cookies: readonly Texture[]): number {
  return light instanceof SpotLight && light.texture ? cookies.indexOf(light.texture) : -1;
}
