import type { Material as ThreeMaterial, Mesh as ThreeMesh } from 'three';
import { type AlphaMode, Material } from '../scene/material.ts';
import { type Context, copyColor } from './context.ts';
import { COLORED, FLAT, INSIDE_OUT } from './geometries.ts';
import { isFlipped } from './images.ts';
import { type AnyMaterial, BACK_SIDE, DOUBLE_SIDE, type Look, NORMAL_BLENDING, type Role } from './look.ts';
import type { ObjectOptions } from './options.ts';
import type { Textures } from './textures.ts';

const KINDS = ['Standard', 'Lambert', 'Phong', 'Basic'].map((kind) => `isMesh${kind}Material`);
const LOST_MAPS = ['bumpMap', 'displacementMap', 'envMap', 'lightMap', 'specularMap'] as const;
const PLAIN_GREY = 0.5;
/** Without refraction, wholly clear glass would not show at all. */
const GLASS_OPACITY = 0.2;

export class MaterialMirror implements Look {
  readonly source: AnyMaterial;
  readonly hasTangents: boolean;
  readonly material: Material;
  style = 0;
  readonly #context: Context;
  readonly #textures: Textures;
  #version = -1;
  #pass = -1;

  constructor(source: ThreeMaterial, hasTangents: boolean, context: Context, textures: Textures) {
    this.source = source;
    this.hasTangents = hasTangents;
    this.material = new Material({
      name: source.name,
      color: [PLAIN_GREY, PLAIN_GREY, PLAIN_GREY],
      unlit: 'isMeshBasicMaterial' in source,
    });
    this.#context = context;
    this.#textures = textures;
  }

  follow(): void {
    if (this.#pass === this.#context.pass) return;
    this.#pass = this.#context.pass;
    const { source, material } = this;
    if (source.version !== this.#version) this.#warn();
    this.#version = source.version;

    this.style =
      (source.side === BACK_SIDE ? INSIDE_OUT : 0) |
      (source.flatShading ? FLAT : 0) |
      (source.vertexColors ? COLORED : 0);
    material.doubleSided = source.side === DOUBLE_SIDE;
    if (source.color) copyColor(material.color, source.color);
    if (source.emissive) {
      copyColor(material.emissive, source.emissive);
      for (let i = 0; i < 3; i++) material.emissive[i] *= source.emissiveIntensity ?? 1;
    }
    material.metallic = source.metalness ?? 0;
    // The GGX lobe that is as wide as a Blinn-Phong one (Walter et al. 2007).
    material.roughness = source.roughness ?? Math.sqrt(Math.sqrt(2 / ((source.shininess ?? 0) + 2)));
    material.opacity = source.opacity * (1 - (source.transmission ?? 0) * (1 - GLASS_OPACITY));
    material.alphaMode = alphaModeOf(source);
    material.alphaCutoff = source.alphaTest;
    this.#followTextures();
  }

  roleOf(_: ThreeMesh, { shadowOnly = !this.source.colorWrite }: ObjectOptions): Role {
    return shadowOnly ? 'shadowOnly' : 'drawn';
  }

  #followTextures(): void {
    const { source, material } = this;
    const { roughnessMap, normalMap, normalScale } = source;
    const textures = this.#textures;
    material.colorTexture = textures.get('color', source.map, source.alphaMap);
    material.emissiveTexture = textures.get('color', source.emissiveMap);
    material.occlusionTexture = textures.get('data', source.aoMap);
    material.occlusionStrength = source.aoMapIntensity ?? 1;
    // With no metal to scale, a roughness map's blue does no harm, and need not be painted out.
    const metalnessMap = source.metalnessMap ?? (source.metalness === 0 ? roughnessMap : null);
    material.metallicRoughnessTexture = textures.get('surface', roughnessMap, metalnessMap);

    let inverted = false;
    if (normalMap && normalScale) {
      // Without tangents, green points along v in three.js, and to the top of the image in Gloam.
      inverted = normalScale.x * normalScale.y < 0 === (this.hasTangents || isFlipped(normalMap));
      material.normalScale = normalScale.x;
    }
    material.normalTexture = textures.get(inverted ? 'inverted green' : 'data', normalMap);
  }

  #warn(): void {
    const { source } = this;
    const warn = (problem: string): void => this.#context.warn(source, problem);
    if (!KINDS.some((kind) => kind in source)) {
      warn('is drawn as a plain material. Use a standard, physical, Lambert, Phong or basic one.');
      return;
    }
    const hasNodes = Object.entries(source).some(([field, value]) => field.endsWith('Node') && value);
    const lost = [
      (hasNodes || Object.hasOwn(source, 'onBeforeCompile')) && 'custom shader code',
      source.wireframe && 'wireframe',
      source.transparent && source.blending > NORMAL_BLENDING && 'blending mode',
      source.clippingPlanes?.length && 'clipping planes',
      ...LOST_MAPS.map((field) => (source as unknown as Record<string, unknown>)[field] && field),
    ].filter(Boolean);
    if (lost.length > 0) warn(`is drawn without its ${lost.join(', ')}.`);
  }
}

/** Much is marked `transparent` that has no alpha to show. As opaque it keeps its exact shadow. */
function alphaModeOf(source: AnyMaterial): AlphaMode {
  const blends = source.transparent || source.alphaHash;
  if (source.transmission || (blends && source.opacity < 1)) return 'blend';
  if (source.alphaTest > 0) return 'mask';
  return blends && (source.map || source.alphaMap || source.vertexColors) ? 'blend' : 'opaque';
}
