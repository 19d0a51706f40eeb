import type { GloamError } from '../../errors.ts';
import type { Inventory } from '../../frame/inventory.ts';
import type { Item } from '../../frame/item.ts';
import { TEXTURE_SLOTS } from '../../frame/materials.ts';
import type { Palette } from '../../frame/palette.ts';
import { MaterialLayout as Layout } from '../../generated/layouts.ts';
import type { Texture } from '../../scene/texture.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import type { Bindable, BindGroup, Program } from '../program.ts';
import type { Resampler } from '../resampler.ts';
import { CookieStore } from './cookie-store.ts';
import { TextureStore } from './texture-store.ts';

type Textures = readonly (Texture | null)[];

/** A material's images and samplers. Materials with the same set can share a draw. */
export class TextureSet {
  readonly bindings: Record<string, Bindable>;
  readonly #groups = new WeakMap<Program, BindGroup>();

  constructor(bindings: Record<string, Bindable>) {
    this.bindings = bindings;
  }

  /** Group 1 of any shader that includes lib/material.wgsl. */
  group(program: Program): GPUBindGroup {
    let group = this.#groups.get(program);
    if (!group) {
      group = program.bindGroup(1, this.bindings);
      this.#groups.set(program, group);
    }
    return group.current;
  }
}

/** Mirrors a palette on the GPU. */
export class MaterialStore {
  readonly bindings: { materials: StagedBuffer; cookies: Bindable };
  readonly #cookies: CookieStore;
  readonly #textures: TextureStore;
  /** By a material's index: its textures, and the set that was made of them. */
  #sources: Textures[] = [];
  #byIndex: TextureSet[] = [];
  #sets = new Map<string, TextureSet>();
  readonly #ids = new WeakMap<Bindable, number>();
  #nextId = 0;

  constructor(gpu: Gpu, resampler: Resampler, report: (error: GloamError) => void) {
    this.#cookies = new CookieStore(gpu, resampler, new TextureStore(gpu, resampler, report));
    this.bindings = {
      ...this.#cookies.bindings,
      materials: new StagedBuffer(gpu, 'materials', GPUBufferUsage.STORAGE),
    };
    this.#textures = new TextureStore(gpu, resampler, report);
  }

  sync({ materials, cookies }: Palette, { restructured, frame }: Inventory): void {
    this.#cookies.sync(cookies);
    const buffer = this.bindings.materials;
    if (restructured) buffer.fitWords(materials.length * Layout.WORDS);
    let changed = restructured;
    let retextured = restructured;
    for (let i = 0; i < materials.length; i++) {
      const { words, textures, changedFrame } = materials[i];
      if (!restructured && changedFrame !== frame) continue;
      changed = true;
      retextured ||= textures !== this.#sources[i];
      buffer.u32.set(words, i * Layout.WORDS);
      for (const texture of textures) if (texture) this.#textures.refresh(texture);
    }
    if (retextured) this.#bind(materials.map(({ textures }) => textures));
    if (changed) buffer.upload(materials.length * Layout.WORDS);
  }

  texturesOf({ materialIndex }: Item): TextureSet {
    return this.#byIndex[materialIndex];
  }

  /** Whether one pipeline and one set of textures serve both. */
  areAlike(a: Item, b: Item): boolean {
    return (
      a.alphaMode === b.alphaMode &&
      a.techniques === b.techniques &&
      a.materialState.features === b.materialState.features &&
      this.texturesOf(a) === this.texturesOf(b)
    );
  }

  /** For a shader that needs some set bound, and will read none of it. */
  plainTextures(): TextureSet {
    return this.#setOf([]);
  }

  /** Frees the images that none of the sources has. */
  #bind(sources: Textures[]): void {
    const known = new Map(this.#sources.map((textures, i) => [textures, this.#byIndex[i]]));
    this.#sources = sources;
    this.#byIndex = sources.map((textures) => known.get(textures) ?? this.#setOf(textures));
    const used = new Set(this.#byIndex);
    this.#sets = new Map([...this.#sets].filter(([, set]) => used.has(set)));
    this.#textures.sweep(new Set([...used].flatMap((set) => Object.values(set.bindings))));
  }

  #setOf(sources: Textures): TextureSet {
    const bindings: Record<string, Bindable> = {};
    TEXTURE_SLOTS.forEach(({ name, isColor }, slot) => {
      bindings[`${name}Texture`] = this.#textures.image(
        sources[slot],
        isColor ? 'rgba8unorm-srgb' : 'rgba8unorm',
      );
      bindings[`${name}Sampler`] = this.#textures.sampler(sources[slot]);
    });
    const key = Object.values(bindings)
      .map((handle) => this.#idOf(handle))
      .join();
    const set = this.#sets.get(key) ?? new TextureSet(bindings);
    this.#sets.set(key, set);
    return set;
  }

  #idOf(handle: Bindable): number {
    const id = this.#ids.get(handle) ?? this.#nextId++;
    this.#ids.set(handle, id);
    return id;
  }
}
