// Materials are plain objects, so their changes are found by comparison with what shaders were last given.
import {
  FEATURE_COLOR_TEXTURE,
  FEATURE_EMISSIVE,
  FEATURE_LIT,
  FEATURE_METAL,
  FEATURE_METALLIC_ROUGHNESS_TEXTURE,
  FEATURE_NORMAL_TEXTURE,
  FEATURE_OCCLUSION_TEXTURE,
  MaterialLayout as Layout,
  MATERIAL_ADDITIVE,
  MATERIAL_BLENDS,
  MATERIAL_DOUBLE_SIDED,
  MATERIAL_LIGHT_MAPPED,
  MATERIAL_NORMAL_MAPPED,
  MATERIAL_ON_TOP,
  MATERIAL_UNLIT,
  NO_CUTOFF,
  SLOT_COLOR,
  SLOT_EMISSIVE,
  SLOT_LIGHT_MAP,
  SLOT_METALLIC_ROUGHNESS,
  SLOT_NORMAL,
  SLOT_OCCLUSION,
  UvTransformLayout,
} from '../generated/layouts.ts';
import type { Material } from '../scene/material.ts';
import type { Texture } from '../scene/texture.ts';

/** `isColor` says that the image is sRGB. */
export const TEXTURE_SLOTS = [
  { name: 'color', index: SLOT_COLOR, feature: FEATURE_COLOR_TEXTURE, isColor: true },
  {
    name: 'metallicRoughness',
    index: SLOT_METALLIC_ROUGHNESS,
    feature: FEATURE_METALLIC_ROUGHNESS_TEXTURE,
    isColor: false,
  },
  { name: 'normal', index: SLOT_NORMAL, feature: FEATURE_NORMAL_TEXTURE, isColor: false },
  { name: 'occlusion', index: SLOT_OCCLUSION, feature: FEATURE_OCCLUSION_TEXTURE, isColor: false },
  { name: 'emissive', index: SLOT_EMISSIVE, feature: FEATURE_EMISSIVE, isColor: true },
  // Its code is linked in, so it needs no feature.
  { name: 'lightMap', index: SLOT_LIGHT_MAP, feature: 0, isColor: true },
] as const;
const FIELDS = TEXTURE_SLOTS.map(({ name }) => `${name}Texture` as const);

const packed = new Float32Array(Layout.WORDS);
const packedBits = new Int32Array(packed.buffer);

/** A material as of the last update. */
export class MaterialState {
  readonly material: Material;
  /** As the `Material` of lib/material.wgsl. */
  readonly words: Int32Array = new Int32Array(Layout.WORDS);
  /** By slot. The array is replaced when any slot has another texture. */
  textures: readonly (Texture | null)[] = [];
  /** The FEATURE_ bits that it needs of a shader. */
  features = 0;
  hasUvTransform = false;
  /** The last frame in which anything of it changed, the paint on its images included. */
  changedFrame = -1;
  #paint = 0;

  constructor(material: Material) {
    this.material = material;
  }

  /** Returns true if it has changed. */
  update(frame: number): boolean {
    const { material, words } = this;
    const glows = material.emissive[0] + material.emissive[1] + material.emissive[2] !== 0;
    const isLit = !material.unlit || material.shadowOpacity > 0;
    this.features = (isLit ? FEATURE_LIT : 0) | (glows ? FEATURE_EMISSIVE : 0);
    if (isLit && material.metallic > 0) this.features |= FEATURE_METAL;
    this.hasUvTransform = false;
    let changed = false;
    let paint = 0;
    for (let slot = 0; slot < FIELDS.length; slot++) {
      const texture = material[FIELDS[slot]] ?? null;
      changed ||= texture !== this.textures[slot];
      if (!texture) continue;
      this.features |= TEXTURE_SLOTS[slot].feature;
      this.hasUvTransform ||= isTransformed(texture);
      paint += texture.revision;
    }
    if (changed) this.textures = texturesOf(material);

    pack(material, this.textures);
    changed ||= paint !== this.#paint;
    for (let i = 0; i < Layout.WORDS && !changed; i++) changed = packedBits[i] !== words[i];
    if (!changed) return false;
    words.set(packedBits);
    this.#paint = paint;
    this.changedFrame = frame;
    return true;
  }
}

function texturesOf(material: Material): (Texture | null)[] {
  return FIELDS.map((field) => material[field] ?? null);
}

function isTransformed({ uvSet, offset, rotation, scale }: Texture): boolean {
  return (
    uvSet !== 0 || offset[0] !== 0 || offset[1] !== 0 || rotation !== 0 || scale[0] !== 1 || scale[1] !== 1
  );
}

function pack(material: Material, sources: readonly (Texture | null)[]): void {
  packed.fill(0);
  for (let i = 0; i < 3; i++) {
    packed[Layout.color + i] = material.color[i];
    packed[Layout.emissive + i] = material.emissive[i];
  }
  const isOpaque = material.alphaMode === 'opaque' && !material.additive;
  packed[Layout.color + 3] = isOpaque ? 1 : material.opacity;
  packed[Layout.metallic] = material.metallic;
  packed[Layout.roughness] = material.roughness;
  packed[Layout.normalScale] = material.normalScale;
  packed[Layout.occlusionStrength] = material.occlusionStrength;
  packed[Layout.alphaCutoff] = isOpaque ? NO_CUTOFF : material.alphaCutoff;
  packed[Layout.transmission] = material.transmission;
  packed[Layout.polygonOffset] = material.polygonOffset;
  packed[Layout.lightMapIntensity] = material.lightMapIntensity;
  packed[Layout.shadowOpacity] = material.shadowOpacity;
  packedBits[Layout.flags] =
    (material.doubleSided ? MATERIAL_DOUBLE_SIDED : 0) |
    (material.unlit ? MATERIAL_UNLIT : 0) |
    (material.alphaMode === 'blend' || material.additive ? MATERIAL_BLENDS : 0) |
    (material.additive ? MATERIAL_ADDITIVE : 0) |
    (material.depthTest ? 0 : MATERIAL_ON_TOP) |
    (material.lightMapTexture ? MATERIAL_LIGHT_MAPPED : 0) |
    (material.normalTexture ? MATERIAL_NORMAL_MAPPED : 0);

  for (let slot = 0; slot < TEXTURE_SLOTS.length; slot++) {
    const texture = sources[slot];
    if (!texture) continue;
    const word = Layout.uvTransforms + TEXTURE_SLOTS[slot].index * UvTransformLayout.WORDS;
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
