import { GloamError } from '../errors.ts';
import { ENTRY_INSTANCE_BITS } from '../generated/layouts.ts';
import type { Geometry } from '../scene/geometry.ts';
import type { Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { Scene } from '../scene/scene.ts';
import type { Texture } from '../scene/texture.ts';
import { Item } from './item.ts';
import { ItemIndex } from './item-index.ts';

const MAX_ITEMS = 2 ** ENTRY_INSTANCE_BITS;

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
  /** Items came, went or changed material in this frame, and every slot may differ. */
  restructured = false;
  /** The scene has fewer triangles or lights than it had, so there may be memory to return. */
  shrunk = false;
  readonly index: ItemIndex = new ItemIndex();
  /** Which kinds of item the scene has, wherever they are, and hidden or not. */
  readonly contents = {
    blended: false,
    mapped: false,
    tinting: false,
    walls: false,
    flat: false,
    uvTransforms: false,
  };
  frame = 0;

  #scene: Scene | null = null;
  #treeRevision = -1;
  #size = 0;
  #entries = new Map<Mesh, Entry>();

  update(scene: Scene): void {
    const relist = scene !== this.#scene || scene.treeRevision !== this.#treeRevision || this.#swapped();
    if (relist) this.#list(scene);

    const { items, changed, frame } = this;
    const { contents } = this;
    contents.blended = contents.mapped = contents.tinting = contents.walls = false;
    contents.flat = contents.uvTransforms = false;
    let count = 0;
    let skinnedCount = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      item.update(frame);
      if (item.changedFrame === frame) changed[count++] = item;
      const casting = item.castingIfShown;
      if (item.alphaMode === 'blend' && !item.material.unlit) contents.blended = true;
      if (casting === 'mapped') contents.mapped = true;
      if (casting === 'tinting') contents.tinting = true;
      if (item.wall) contents.walls = true;
      if (item.prepared.flat && !item.isProxy) contents.flat = true;
      // Items of one material are mostly neighbours.
      if (i === 0 || item.material !== items[i - 1].material)
        contents.uvTransforms ||= hasUvTransform(item.material);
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
    this.#entries = entries;
    this.#scene = scene;
    this.#treeRevision = scene.treeRevision;
  }
}

/** By what is dearest to switch. Ranks go by first appearance, so equal scenes are drawn in equal order. */
function sortForBatching(items: Item[]): void {
  const ranks = new Map<unknown, number>();
  const rank = (thing: unknown): number => ranks.get(thing) ?? ranks.set(thing, ranks.size).size - 1;
  const keys = items.map(({ material, geometry, mirrored }, slot) => {
    items[slot].slot = slot;
    const state = Number(material.alphaMode !== 'opaque') * 4 + (material.doubleSided ? 2 : Number(mirrored));
    return [state, rank(material.colorTexture), rank(geometry), rank(material)];
  });
  items.sort((a, b) => {
    const [x, y] = [keys[a.slot], keys[b.slot]];
    return x[0] - y[0] || x[1] - y[1] || x[2] - y[2] || x[3] - y[3];
  });
  for (let slot = 0; slot < items.length; slot++) items[slot].slot = slot;
}

function hasUvTransform(material: Material): boolean {
  return (
    isTransformed(material.colorTexture) ||
    isTransformed(material.metallicRoughnessTexture) ||
    isTransformed(material.normalTexture) ||
    isTransformed(material.occlusionTexture) ||
    isTransformed(material.emissiveTexture)
  );
}

function isTransformed(texture: Texture | null): boolean {
  if (!texture) return false;
  const { uvSet, offset, rotation, scale } = texture;
  return (
    uvSet !== 0 || offset[0] !== 0 || offset[1] !== 0 || rotation !== 0 || scale[0] !== 1 || scale[1] !== 1
  );
}
