import { checkChoice, checkNumber, checkVector } from '../check.ts';
import type { Color } from '../math.ts';
import type { Texture } from './texture.ts';

export type AlphaMode = 'opaque' | 'mask' | 'blend';
export type MaterialOptions = Partial<Material>;

/** glTF's metallic-roughness material. Any field may change between frames. Colours are linear. */
export class Material {
  name: string;
  color: Color;
  /** Multiplies the alpha of the colour texture and of the vertices. Opaque materials ignore it. */
  opacity: number;
  metallic: number;
  roughness: number;
  /** Radiance. It may exceed 1. */
  emissive: Color;
  colorTexture: Texture | null;
  /** Roughness in green, metalness in blue. */
  metallicRoughnessTexture: Texture | null;
  normalTexture: Texture | null;
  normalScale: number;
  /** Red scales ambient light. */
  occlusionTexture: Texture | null;
  occlusionStrength: number;
  emissiveTexture: Texture | null;
  /** Baked light, read as sRGB and usually with `uvSet: 1`. It adds to a lit surface's light, and multiplies an unlit colour. */
  lightMapTexture: Texture | null;
  /** The radiance that a white texel of the light map gives a white surface. */
  lightMapIntensity: number;
  /** 'mask' cuts holes in the surface and its shadow. 'blend' tints the light that passes. */
  alphaMode: AlphaMode;
  alphaCutoff: number;
  /** From 0 to 1: the share of the colour that is seen through, as glass is. It keeps its highlights, and tints its shadow. */
  transmission: number;
  /** Adds its colour, times its alpha, to what lies behind, as a flame does. It casts no shadow. */
  additive: boolean;
  /** False draws it on top of everything, as for a HUD. It then casts no shadow. */
  depthTest: boolean;
  /** Parts surfaces that lie in one plane. As in WebGL, negative is nearer: give a decal −1. */
  polygonOffset: number;
  /** Whether back faces are drawn. Both sides block light either way. */
  doubleSided: boolean;
  /** Shows the colour as it is, with no lighting or tone mapping. */
  unlit: boolean;
  /** From 0 to 1: how much shadows darken an unlit surface, or the light map of a lit one. */
  shadowOpacity: number;

  constructor(options: MaterialOptions = {}) {
    this.name = options.name ?? '';
    this.color = checkVector<Color>('Material.color', options.color ?? [1, 1, 1], 3, 0);
    this.opacity = checkNumber('Material.opacity', options.opacity ?? 1, 0, 1);
    this.metallic = checkNumber('Material.metallic', options.metallic ?? 0, 0, 1);
    this.roughness = checkNumber('Material.roughness', options.roughness ?? 0.8, 0, 1);
    this.emissive = checkVector<Color>('Material.emissive', options.emissive ?? [0, 0, 0], 3, 0);
    this.colorTexture = options.colorTexture ?? null;
    this.metallicRoughnessTexture = options.metallicRoughnessTexture ?? null;
    this.normalTexture = options.normalTexture ?? null;
    this.normalScale = checkNumber('Material.normalScale', options.normalScale ?? 1, -Number.MAX_VALUE);
    this.occlusionTexture = options.occlusionTexture ?? null;
    this.occlusionStrength = checkNumber('Material.occlusionStrength', options.occlusionStrength ?? 1, 0, 1);
    this.emissiveTexture = options.emissiveTexture ?? null;
    this.lightMapTexture = options.lightMapTexture ?? null;
    this.lightMapIntensity = checkNumber('Material.lightMapIntensity', options.lightMapIntensity ?? 1, 0);
    this.alphaMode = checkChoice('Material.alphaMode', options.alphaMode ?? 'opaque', [
      'opaque',
      'mask',
      'blend',
    ]);
    this.alphaCutoff = checkNumber('Material.alphaCutoff', options.alphaCutoff ?? 0.5, 0);
    this.transmission = checkNumber('Material.transmission', options.transmission ?? 0, 0, 1);
    this.additive = options.additive ?? false;
    this.depthTest = options.depthTest ?? true;
    this.polygonOffset = checkNumber('Material.polygonOffset', options.polygonOffset ?? 0, -Number.MAX_VALUE);
    this.doubleSided = options.doubleSided ?? false;
    this.unlit = options.unlit ?? false;
    this.shadowOpacity = checkNumber('Material.shadowOpacity', options.shadowOpacity ?? 0, 0, 1);
  }
}
