import { GloamError } from '../errors.ts';
import { MAX_ITEMS } from '../limits.ts';
import { admitItems } from './capacity.ts';
import type { GeometryInput, MeshInput, SceneInput } from './inputs.ts';
import { Item } from './item.ts';
import { ItemIndex } from './item-index.ts';
import type { Palette } from './palette.ts';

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
  };
  frame = 0;

  #palette: Palette | null = null;
  #scene: SceneInput | null = null;
  #treeRevision = -1;
  #size = 0;
  #entries = new Map<MeshInput, Entry>();

  readonly #maxBufferBytes: number;

  constructor(maxBufferBytes: number = Infinity) {
    this.#maxBufferBytes = maxBufferBytes;
  }

  /** Null where all surfaces are solid, and none is shaded. */
  get palette(): Palette | null {
    return this.#palette;
  }

  /** The next update lists every item again, to give it its material. */
  usePalette(palette: Palette): this {
    this.#palette = palette;
    this.#scene = null;
    return this;
  }

  update(scene: SceneInput, report?: (error: GloamError) => void): void {
    scene.update?.(report);
    const relist = scene !== this.#scene || scene.treeRevision !== this.#treeRevision || this.#swapped();
    if (relist) {
      this.#list(scene);
      for (const error of admitItems(this.items, this.#maxBufferBytes, this.frame)) report?.(error);
    }
    this.#palette?.update(this.items, scene.lights, this.frame);

    const { items, changed, frame, contents } = this;
    contents.mapped = contents.tinting = contents.walls = contents.insets = contents.flat = false;
    contents.overlays = this.sprites.length > 0;
    let count = 0;
    let skinnedCount = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      item.update(frame);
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

  #list(scene: SceneInput): void {
    const entries = new Map<MeshInput, Entry>();
    const items: Item[] = [];
    for (const mesh of scene.meshes) {
      const old = this.#entries.get(mesh);
      const reuse = (item: Item | null | undefined, geometry: GeometryInput, isProxy: boolean): Item =>
        item?.geometry === geometry ? item : new Item(mesh, geometry, isProxy, this.frame);
      const item = reuse(old?.item, mesh.geometry, false);
      const proxy = mesh.shadowProxy ? reuse(old?.proxy, mesh.shadowProxy, true) : null;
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
    this.#palette?.list(items);
    this.#entries = entries;
    this.#scene = scene;
    this.#treeRevision = scene.treeRevision;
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
