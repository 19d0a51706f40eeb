import type { Group, Object3D, Material as ThreeMaterial, Mesh as ThreeMesh } from 'three';
import { clamp } from '../math.ts';
import { type AlphaMode, Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import { type Context, copyColor } from './context.ts';
import { COLORED, FLAT, INSIDE_OUT } from './geometries.ts';
import { warnOfMaterial } from './ignored.ts';
import { isFlipped } from './images.ts';
import {
  ADDITIVE_BLENDING,
  type AnyMaterial,
  BACK_SIDE,
  DOUBLE_SIDE,
  type Look,
  NO_BLENDING,
  type Role,
} from './look.ts';
import type { ObjectOptions } from './options.ts';
import type { Textures } from './textures.ts';

const UNLIT_KINDS = ['MeshBasic', 'LineBasic', 'Sprite', 'Shadow'].map((kind) => `is${kind}Material`);
const PLAIN_GREY = 0.5;
/** Units of offset are steps of a depth buffer, so apps give hundreds. Here a step is a quarter of a pixel's slope. */
const MAX_OFFSET_UNITS = 4;
/** A group's order and an object's own are each kept within this, so that one number holds both. */
const MAX_ORDER = 2 ** 20;

export class MaterialMirror implements Look {
  readonly source: AnyMaterial;
  readonly hasTangents: boolean;
  readonly material: Material;
  style = 0;
  readonly #context: Context;
  readonly #textures: Textures;
  readonly #catchesShadows: boolean;
  #isBlended = false;
  #wasBackdrop = false;
  #version = -1;
  #pass = -1;

  constructor(source: ThreeMaterial, hasTangents: boolean, context: Context, textures: Textures) {
    this.source = source;
    this.hasTangents = hasTangents;
    this.material = new Material({
      name: source.name,
      color: [PLAIN_GREY, PLAIN_GREY, PLAIN_GREY],
      unlit: UNLIT_KINDS.some((kind) => kind in source),
    });
    this.#catchesShadows = 'isShadowMaterial' in source;
    this.#context = context;
    this.#textures = textures;
  }

  follow(): void {
    if (this.#pass === this.#context.pass) return;
    this.#pass = this.#context.pass;
    const { source, material } = this;
    if (source.version !== this.#version) warnOfMaterial(source, this.#context);
    this.#version = source.version;

    this.style = this.styleOf(source);
    material.doubleSided = source.side === DOUBLE_SIDE;
    material.additive = source.blending === ADDITIVE_BLENDING;
    material.depthTest = source.depthTest;
    material.polygonOffset = source.polygonOffset
      ? source.polygonOffsetFactor + clamp(source.polygonOffsetUnits, -MAX_OFFSET_UNITS, MAX_OFFSET_UNITS)
      : 0;
    if (this.#catchesShadows) this.#followCatcher();
    else this.#followSurface();
    this.#isBlended =
      material.alphaMode === 'blend' || material.transmission > 0 || material.additive || !material.depthTest;
  }

  roleOf(_: ThreeMesh, { shadowOnly = !this.source.colorWrite }: ObjectOptions): Role {
    return shadowOnly ? 'shadowOnly' : 'drawn';
  }

  /** three.js sorts by the order of an object's nearest group, and then by its own. */
  order(mesh: Mesh, object: Object3D): void {
    if (!this.#isBlended && !mesh.geometry.isLines) return;
    let group = object.parent;
    while (group && !(group as Group).isGroup) group = group.parent;
    const groupOrder = group ? clamp(group.renderOrder, -MAX_ORDER, MAX_ORDER) : 0;
    const order = groupOrder * 4 * MAX_ORDER + clamp(object.renderOrder, -MAX_ORDER, MAX_ORDER);
    // Storing a fraction or a large number boxes it, so here and below only a change is stored.
    if (mesh.renderOrder !== order) mesh.renderOrder = order;

    // three.js draws such an object before the rest, which then covers it.
    if (this.#wasBackdrop || mesh.renderOrder >= 0 || this.source.depthTest || this.source.transparent)
      return;
    this.#wasBackdrop = true;
    this.#context.warn(
      object,
      'is drawn on top, whatever its renderOrder. For a backdrop, leave depthTest on.',
    );
  }

  protected styleOf({ side, flatShading, vertexColors }: AnyMaterial): number {
    return (side === BACK_SIDE ? INSIDE_OUT : 0) | (flatShading ? FLAT : 0) | (vertexColors ? COLORED : 0);
  }

  /** Clear, unlit glass shows nothing but the shadows on it. */
  #followCatcher(): void {
    const { material } = this;
    material.color.fill(1);
    material.transmission = 1;
    material.shadowOpacity = this.source.opacity;
  }

  #followSurface(): void {
    const { source, material } = this;
    if (source.color) copyColor(material.color, source.color);
    if (source.emissive) {
      copyColor(material.emissive, source.emissive);
      for (let i = 0; i < 3; i++) material.emissive[i] *= source.emissiveIntensity ?? 1;
    }
    material.metallic = source.metalness ?? 0;
    // The GGX lobe that is as wide as a Blinn-Phong one (Walter et al. 2007).
    material.roughness = source.roughness ?? Math.sqrt(Math.sqrt(2 / ((source.shininess ?? 0) + 2)));
    material.opacity = source.opacity;
    material.transmission = source.transmission ?? 0;
    material.alphaMode = alphaModeOf(source);
    material.alphaCutoff = source.alphaTest;
    this.followTextures();
  }

  protected followTextures(): void {
    const { source, material } = this;
    const { roughnessMap, normalMap, normalScale } = source;
    const textures = this.#textures;
    material.colorTexture = textures.get('color', source.map, source.alphaMap);
    material.emissiveTexture = textures.get('color', source.emissiveMap);
    material.lightMapTexture = textures.get('color', source.lightMap);
    // three.js gives irradiance, and Gloam the radiance of a white surface.
    const radiance = source.lightMap ? (source.lightMapIntensity as number) / Math.PI : 1;
    if (material.lightMapIntensity !== radiance) material.lightMapIntensity = radiance;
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
}

/** Much is marked `transparent` that has no alpha to show. As opaque it keeps its exact shadow. */
function alphaModeOf(source: AnyMaterial): AlphaMode {
  const blends =
    (source.transparent && source.blending !== NO_BLENDING) || source.alphaHash || source.alphaToCoverage;
  if (blends && source.opacity < 1) return 'blend';
  if (source.alphaTest > 0) return 'mask';
  return blends && (source.map || source.alphaMap || source.vertexColors) ? 'blend' : 'opaque';
}
