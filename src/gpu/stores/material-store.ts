import type { Inventory } from '../../frame/inventory.ts';
import {
  FEATURE_COLOR_TEXTURE,
  FEATURE_EMISSIVE,
  FEATURE_LIT,
  FEATURE_METALLIC_ROUGHNESS_TEXTURE,
  FEATURE_NORMAL_TEXTURE,
  FEATURE_OCCLUSION_TEXTURE,
  MaterialLayout as Layout,
  MATERIAL_DOUBLE_SIDED,
  MATERIAL_NORMAL_MAPPED,
  MATERIAL_UNLIT,
  SLOT_COLOR,
  SLOT_EMISSIVE,
  SLOT_METALLIC_ROUGHNESS,
  SLOT_NORMAL,
  SLOT_OCCLUSION,
  UvTransformLayout,
} from '../../generated/layouts.ts';
import type { Material } from '../../scene/material.ts';
import type { Texture } from '../../scene/texture.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import type { Bindable, BindGroup, Program } from '../program.ts';
import type { TextureStore } from './texture-store.ts';

const SLOTS = [
  { name: 'color', index: SLOT_COLOR, feature: FEATURE_COLOR_TEXTURE, format: 'rgba8unorm-srgb' },
  {
    name: 'metallicRoughness',
    index: SLOT_METALLIC_ROUGHNESS,
    feature: FEATURE_METALLIC_ROUGHNESS_TEXTURE,
    format: 'rgba8unorm',
  },
  { name: 'normal', index: SLOT_NORMAL, feature: FEATURE_NORMAL_TEXTURE, format: 'rgba8unorm' },
  { name: 'occlusion', index: SLOT_OCCLUSION, feature: FEATURE_OCCLUSION_TEXTURE, format: 'rgba8unorm' },
  { name: 'emissive', index: SLOT_EMISSIVE, feature: FEATURE_EMISSIVE, format: 'rgba8unorm-srgb' },
] as const;
const FIELDS = SLOTS.map(({ name }) => `${name}Texture` as const);

/** A material's images and samplers. Materials with the same set can share a draw. */
export class TextureSet {
  readonly bindings: Record<string, Bindable>;
  readonly #groups = new Map<Program, BindGroup>();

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

export interface MaterialRecord {
  readonly material: Material;
  readonly index: number;
  /** The textures that `textures` was made from, by slot. */
  readonly sources: (Texture | null)[];
  /** The material as it was last uploaded. */
  readonly words: Int32Array;
  textures: TextureSet;
  features: number;
  /** How often its images have been painted over. */
  repaints: number;
  changed: boolean;
}

const packed = new Float32Array(Layout.WORDS);
const packedBits = new Int32Array(packed.buffer);

/** Mirrors the scene's materials on the GPU. They are plain objects, so changes are found by comparison. */
export class MaterialStore {
  readonly bindings: { materials: StagedBuffer };
  /** By item slot. */
  records: MaterialRecord[] = [];
  readonly #textures: TextureStore;
  #distinct: MaterialRecord[] = [];
  #sets = new Map<string, TextureSet>();
  readonly #ids = new WeakMap<Bindable, number>();
  #nextId = 0;

  constructor(gpu: Gpu, textures: TextureStore) {
    this.bindings = { materials: new StagedBuffer(gpu, 'materials', GPUBufferUsage.STORAGE) };
    this.#textures = textures;
  }

  sync({ items, restructured, frame }: Inventory): void {
    const { materials } = this.bindings;
    if (restructured) {
      const records = new Map<Material, MaterialRecord>();
      const old = new Map(this.#distinct.map((record) => [record.material, record]));
      this.records = items.map(({ material }) => {
        const record = records.get(material) ?? this.#createRecord(material, records.size, old.get(material));
        records.set(material, record);
        return record;
      });
      this.#distinct = [...records.values()];
      materials.fitWords(records.size * Layout.WORDS);
    }

    let retextured = restructured;
    let changed = false;
    for (let i = 0; i < this.#distinct.length; i++) {
      const record = this.#distinct[i];
      retextured = this.#followTextures(record) || retextured;
      this.#followFactors(record, restructured);
      changed ||= record.changed;
    }
    if (retextured) this.#sweep();
    if (changed || restructured) materials.upload(this.#distinct.length * Layout.WORDS);
    for (let slot = 0; changed && slot < items.length; slot++) {
      // Only these casters' shadows depend on their material.
      if (this.records[slot].changed && items[slot].alphaMode !== 'opaque') items[slot].touch(frame);
    }
  }

  /** For a shader that needs some set bound, and will read none of it. */
  plainTextures(): TextureSet {
    return this.#setOf(FIELDS.map(() => null));
  }

  #createRecord(material: Material, index: number, old: MaterialRecord | undefined): MaterialRecord {
    const sources = old?.sources ?? FIELDS.map((field) => material[field]);
    const words = old?.words ?? new Int32Array(Layout.WORDS);
    return {
      material,
      index,
      sources,
      words,
      textures: old?.textures ?? this.#setOf(sources),
      features: 0,
      repaints: old?.repaints ?? 0,
      changed: false,
    };
  }

  /** Returns true if a slot has another texture. */
  #followTextures(record: MaterialRecord): boolean {
    const { material, sources } = record;
    let swapped = false;
    let repaints = 0;
    for (let slot = 0; slot < SLOTS.length; slot++) {
      const texture = material[FIELDS[slot]] ?? null;
      swapped ||= texture !== sources[slot];
      sources[slot] = texture;
      if (texture) repaints += this.#textures.refresh(texture);
    }
    record.features = materialFeatures(material);
    if (swapped) record.textures = this.#setOf(sources);
    record.changed = swapped || repaints !== record.repaints;
    record.repaints = repaints;
    return swapped;
  }

  #followFactors(record: MaterialRecord, moved: boolean): void {
    pack(record.material, record.sources);
    for (let i = 0; i < Layout.WORDS && !record.changed; i++)
      record.changed = packedBits[i] !== record.words[i];
    if (!record.changed && !moved) return;
    record.words.set(packedBits);
    this.bindings.materials.u32.set(packedBits, record.index * Layout.WORDS);
  }

  #setOf(sources: (Texture | null)[]): TextureSet {
    const bindings: Record<string, Bindable> = {};
    SLOTS.forEach(({ name, format }, slot) => {
      bindings[`${name}Texture`] = this.#textures.image(sources[slot], format);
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

  #sweep(): void {
    const used = new Set(this.#distinct.map((record) => record.textures));
    this.#sets = new Map([...this.#sets].filter(([, set]) => used.has(set)));
    this.#textures.sweep(new Set([...used].flatMap((set) => Object.values(set.bindings))));
  }
}

/** The FEATURE_ bits that a material needs of a shader. */
export function materialFeatures(material: Material): number {
  const glows = material.emissive[0] + material.emissive[1] + material.emissive[2] !== 0;
  let features = (material.unlit ? 0 : FEATURE_LIT) | (glows ? FEATURE_EMISSIVE : 0);
  for (let slot = 0; slot < SLOTS.length; slot++) {
    const texture = material[FIELDS[slot]];
    if (texture) features |= SLOTS[slot].feature;
  }
  return features;
}

function pack(material: Material, sources: (Texture | null)[]): void {
  packed.fill(0);
  for (let i = 0; i < 3; i++) {
    packed[Layout.color + i] = material.color[i];
    packed[Layout.emissive + i] = material.emissive[i];
  }
  packed[Layout.color + 3] = material.opacity;
  packed[Layout.metallic] = material.metallic;
  packed[Layout.roughness] = material.roughness;
  packed[Layout.normalScale] = material.normalScale;
  packed[Layout.occlusionStrength] = material.occlusionStrength;
  packed[Layout.alphaCutoff] = material.alphaCutoff;
  packedBits[Layout.flags] =
    (material.doubleSided ? MATERIAL_DOUBLE_SIDED : 0) |
    (material.unlit ? MATERIAL_UNLIT : 0) |
    (material.normalTexture ? MATERIAL_NORMAL_MAPPED : 0);

  for (let slot = 0; slot < SLOTS.length; slot++) {
    const texture = sources[slot];
    if (!texture) continue;
    const word = Layout.uvTransforms + SLOTS[slot].index * UvTransformLayout.WORDS;
    const matrix = word + UvTransformLayout.matrix + texture.uvSet * 2;
    const cosine = Math.cos(texture.rotation);
    const sine = Math.sin(texture.rotation);
    packed[matrix] = cosine * texture.scale[0];
    packed[matrix + 1] = sine * texture.scale[1];
    packed[matrix + 4] = -sine * texture.scale[0];
    packed[matrix + 5] = cosine * texture.scale[1];
    packed[word + UvTransformLayout.offset] = texture.offset[0];
    packed[word + UvTransformLayout.offset + 1] = texture.offset[1];
  }
}
