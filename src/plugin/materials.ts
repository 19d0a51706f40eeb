// What a three.js material means for shadows. Only surfaces that take shadows are drawn into the mask: three.js's
// own depth test hides them where anything else is in front.
import type { Material as ThreeMaterial, Mesh as ThreeMesh } from 'three';
import { Material } from '../scene/material.ts';
import type { Context } from '../three/context.ts';
import { COLORED, FLAT, INSIDE_OUT } from '../three/geometries.ts';
import {
  type AnyMaterial,
  BACK_SIDE,
  DOUBLE_SIDE,
  type Look,
  NORMAL_BLENDING,
  type Role,
} from '../three/look.ts';
import type { Textures } from '../three/textures.ts';

type HostMaterial = AnyMaterial & {
  lights?: boolean;
  positionNode?: unknown;
  vertexNode?: unknown;
  opacityNode?: unknown;
};

const LIT_KINDS = ['MeshStandard', 'MeshLambert', 'MeshPhong', 'MeshToon', 'Shadow'].map(
  (kind) => `is${kind}Material`,
);
/** As three.js cuts the shadow of a material with `alphaToCoverage`. */
const COVERAGE_CUTOFF = 0.5;

/** Materials whose own shader code has been seen to move vertices. */
export const displacing: WeakSet<ThreeMaterial> = new WeakSet();

export function isLit(material: HostMaterial): boolean {
  // A basic node material runs the light loop for its light map alone.
  if (material.lights) return !('isMeshBasicNodeMaterial' in material);
  return LIT_KINDS.some((kind) => kind in material);
}

/** Whether the mask can hold its surfaces: they lie where their geometry says, and hide what is behind them. */
export function fitsMask(material: HostMaterial): boolean {
  const { positionNode, vertexNode, displacementMap } = material;
  if (positionNode || vertexNode || displacementMap || displacing.has(material)) return false;
  if (!material.colorWrite || material.wireframe) return false;
  // A shadow catcher is see-through, but its shadow is all that it is for.
  return 'isShadowMaterial' in material || 'isShadowNodeMaterial' in material || !isSeeThrough(material);
}

/** Much is marked `transparent` that has no alpha to show. */
function isSeeThrough(material: HostMaterial): boolean {
  if (material.transmission || (material.transparent && material.blending > NORMAL_BLENDING)) return true;
  if (!material.transparent && !material.alphaHash) return false;
  if (material.opacity < 1 || material.opacityNode || 'isShaderMaterial' in material) return true;
  return material.alphaTest === 0 && Boolean(material.map || material.alphaMap || material.vertexColors);
}

export class CasterLook implements Look {
  readonly source: HostMaterial;
  readonly hasTangents: boolean;
  readonly material: Material;
  style = 0;
  readonly #context: Context;
  readonly #textures: Textures;
  readonly #isLit: boolean;
  #receives = false;
  #pass = -1;

  constructor(source: ThreeMaterial, hasTangents: boolean, context: Context, textures: Textures) {
    this.source = source;
    this.hasTangents = hasTangents;
    this.material = new Material({ name: source.name });
    this.#context = context;
    this.#textures = textures;
    this.#isLit = isLit(source);
  }

  follow(): void {
    if (this.#pass === this.#context.pass) return;
    this.#pass = this.#context.pass;
    const { source, material } = this;
    const cutoff = source.alphaTest || (source.alphaToCoverage ? COVERAGE_CUTOFF : 0);
    const isCutout = cutoff > 0 && Boolean(source.map || source.alphaMap || source.vertexColors);
    this.#receives = this.#isLit && fitsMask(source);
    // Nothing is shaded, so no normals are copied.
    this.style =
      FLAT | (source.side === BACK_SIDE ? INSIDE_OUT : 0) | (isCutout && source.vertexColors ? COLORED : 0);
    material.doubleSided = source.side === DOUBLE_SIDE;
    // As in three.js, a transparent caster blocks all the light.
    material.alphaMode = isCutout ? 'mask' : 'opaque';
    material.alphaCutoff = cutoff;
    material.opacity = isCutout ? source.opacity : 1;
    material.colorTexture = isCutout ? this.#textures.get('color', source.map, source.alphaMap) : null;
  }

  roleOf({ castShadow, receiveShadow }: ThreeMesh): Role {
    if (receiveShadow && this.#receives) return 'drawn';
    return castShadow ? 'shadowOnly' : 'absent';
  }
}
