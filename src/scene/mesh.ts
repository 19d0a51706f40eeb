import { checkChoice, checkInstance } from '../check.ts';
import { Geometry } from './geometry.ts';
import { Material } from './material.ts';
import { type Copies, type NodeOptions, SceneNode } from './node.ts';
import type { Skin } from './pose.ts';
import { SHADOW_TECHNIQUES, type ShadowTechnique } from './shadow-settings.ts';

export interface MeshOptions extends NodeOptions {
  geometry: Geometry;
  material?: Material;
  castShadow?: boolean;
  receiveShadow?: boolean;
  shadowOnly?: boolean;
  shadowProxy?: Geometry | null;
  shadowTechnique?: ShadowTechnique;
  wall?: boolean;
  renderOrder?: number;
  skin?: Skin | null;
  morphWeights?: ArrayLike<number>;
}

/** A geometry in a material. Meshes that share a geometry and textures share a draw call. */
export class Mesh extends SceneNode {
  castShadow: boolean;
  receiveShadow: boolean;
  /** Casts a shadow but is not drawn, like the player's own body. */
  shadowOnly: boolean;
  /** Marks the mesh as a blocker for polar shadows, which see only walls. */
  wall: boolean;
  /** Of meshes that are blended or drawn on top, those with a lower one are drawn first, whatever their distance. */
  renderOrder: number;
  skin: Skin | null;
  /** One weight per morph target of the geometry. */
  morphWeights: number[];
  /** @internal A flag, so that an app without sprites need not bundle their class. */
  isSprite = false;
  #geometry!: Geometry;
  #material!: Material;
  #shadowProxy: Geometry | null = null;
  #shadowTechnique: ShadowTechnique = 'auto';

  constructor(options: MeshOptions) {
    super(options);
    this.geometry = options?.geometry;
    this.material = options.material ?? new Material();
    this.castShadow = options.castShadow ?? true;
    this.receiveShadow = options.receiveShadow ?? true;
    this.shadowOnly = options.shadowOnly ?? false;
    this.shadowProxy = options.shadowProxy ?? null;
    this.shadowTechnique = options.shadowTechnique ?? 'auto';
    this.wall = options.wall ?? false;
    this.renderOrder = options.renderOrder ?? 0;
    this.skin = options.skin ?? null;
    this.morphWeights = Array.from(
      this.geometry.data.morphTargets ?? [],
      (_, i) => options.morphWeights?.[i] ?? 0,
    );
  }

  get geometry(): Geometry {
    return this.#geometry;
  }
  set geometry(value: Geometry) {
    this.#geometry = checkInstance('Mesh.geometry', value, Geometry, 'a Geometry');
  }

  get material(): Material {
    return this.#material;
  }
  set material(value: Material) {
    this.#material = checkInstance('Mesh.material', value, Material, 'a Material');
  }

  /** A simpler shape that casts in the geometry's place. It should lie just inside the visible one. */
  get shadowProxy(): Geometry | null {
    return this.#shadowProxy;
  }
  set shadowProxy(value: Geometry | null) {
    this.#shadowProxy =
      value === null
        ? null
        : checkInstance('Mesh.shadowProxy', value, Geometry, 'a Geometry or null (is an await missing?)');
  }

  /**
   * 'auto' follows each light. 'map' keeps a very dense mesh out of the volumes.
   * 'capsules' casts soft shadows from capsules fitted to the skin's joints.
   * 'inset' gives it a small, sharp map of its own under each light that uses maps.
   */
  get shadowTechnique(): ShadowTechnique {
    return this.#shadowTechnique;
  }
  set shadowTechnique(value: ShadowTechnique) {
    this.#shadowTechnique = checkChoice('Mesh.shadowTechnique', value, SHADOW_TECHNIQUES);
  }

  /** @internal */
  protected override copy(): Mesh {
    return new Mesh(this);
  }

  /** @internal */
  protected override relink(copies: Copies): void {
    this.skin &&= { ...this.skin, joints: this.skin.joints.map((joint) => copies.get(joint) ?? joint) };
  }
}
