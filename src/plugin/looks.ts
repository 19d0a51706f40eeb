import type { Material } from '../scene/material.ts';
import { COLORED, FLAT, INSIDE_OUT } from '../three/geometries.ts';
import { type AnyMaterial, BACK_SIDE, DOUBLE_SIDE } from '../three/look.ts';
import type { Extras } from './extras.ts';
import { fitsMask, isLit } from './materials.ts';

/** As three.js cuts the shadow of a material with `alphaToCoverage`. */
const COVERAGE_CUTOFF = 0.5;

/** These two stand for every material without holes. As in three.js, a transparent caster blocks all the light. */
const ONE_SIDED: Material = {
  name: '',
  color: [1, 1, 1],
  opacity: 1,
  metallic: 0,
  roughness: 1,
  emissive: [0, 0, 0],
  colorTexture: null,
  metallicRoughnessTexture: null,
  normalTexture: null,
  normalScale: 1,
  occlusionTexture: null,
  occlusionStrength: 1,
  emissiveTexture: null,
  lightMapTexture: null,
  lightMapIntensity: 1,
  alphaMode: 'opaque',
  alphaCutoff: 0,
  transmission: 0,
  additive: false,
  depthTest: true,
  polygonOffset: 0,
  doubleSided: false,
  unlit: false,
  shadowOpacity: 0,
};
const TWO_SIDED: Material = { ...ONE_SIDED, doubleSided: true };

/** As much of a three.js material as shapes shadows. */
export class CasterLook {
  /** Undefined for a cut-out whose code is still loading. */
  material: Material | undefined;
  isCutout = false;
  /** The bits of the geometry that it needs. */
  style = 0;
  /** Whether its surfaces can take shadows from the mask. */
  receives = false;
  readonly #source: AnyMaterial;
  readonly #isLit: boolean;
  #pass = -1;

  constructor(source: AnyMaterial) {
    this.#source = source;
    this.#isLit = isLit(source);
  }

  follow(pass: number, { cutouts }: Extras): void {
    if (this.#pass === pass) return;
    this.#pass = pass;
    const source = this.#source;
    const cutoff = source.alphaTest || (source.alphaToCoverage ? COVERAGE_CUTOFF : 0);
    this.isCutout = cutoff > 0 && Boolean(source.map || source.alphaMap || source.vertexColors);
    this.receives = this.#isLit && fitsMask(source);
    // Nothing is shaded, so no normals are copied.
    this.style =
      FLAT |
      (source.side === BACK_SIDE ? INSIDE_OUT : 0) |
      (this.isCutout && source.vertexColors ? COLORED : 0);
    if (this.isCutout) this.material = cutouts.get()?.follow(source, cutoff);
    else this.material = source.side === DOUBLE_SIDE ? TWO_SIDED : ONE_SIDED;
  }
}
