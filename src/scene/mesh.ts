import { invalid } from '../check.ts';
import type { Mat4 } from '../math.ts';
import { Geometry } from './geometry.ts';
import { Material } from './material.ts';
import { type Copies, type NodeOptions, SceneNode } from './node.ts';

/** As in glTF, a vertex lands at Σ weight × joint.worldFromLocal × jointFromMesh, wherever the mesh's node is. */
export interface Skin {
  readonly joints: readonly SceneNode[];
  /** The inverse bind matrices, one per joint. */
  readonly jointFromMesh: readonly Mat4[];
}

export interface MeshOptions extends NodeOptions {
  geometry: Geometry;
  material?: Material;
  castShadow?: boolean;
  receiveShadow?: boolean;
  shadowOnly?: boolean;
  shadowProxy?: Geometry | null;
  shadowTechnique?: Mesh['shadowTechnique'];
  wall?: boolean;
  skin?: Skin | null;
  morphWeights?: ArrayLike<number>;
}

/** A geometry in a material. Meshes that share a geometry and textures share a draw call. */
export class Mesh extends SceneNode {
  geometry: Geometry;
  material: Material;
  castShadow: boolean;
  receiveShadow: boolean;
  /** Casts a shadow but is not drawn, like the player's own body. */
  shadowOnly: boolean;
  /** A simpler shape that casts in the geometry's place. It should lie just inside the visible one. */
  shadowProxy: Geometry | null;
  /**
   * 'auto' follows each light. 'map' keeps a very dense mesh out of the volumes.
   * 'capsules' casts soft shadows from capsules fitted to the skin's joints.
   */
  shadowTechnique: 'auto' | 'map' | 'capsules';
  /** Marks the mesh as a blocker for polar shadows, which see only walls. */
  wall: boolean;
  skin: Skin | null;
  /** One weight per morph target of the geometry. */
  morphWeights: number[];

  constructor(options: MeshOptions) {
    super(options);
    if (!(options?.geometry instanceof Geometry))
      throw invalid('Mesh.geometry', 'a Geometry', options?.geometry);
    this.geometry = options.geometry;
    this.material = options.material ?? new Material();
    this.castShadow = options.castShadow ?? true;
    this.receiveShadow = options.receiveShadow ?? true;
    this.shadowOnly = options.shadowOnly ?? false;
    this.shadowProxy = options.shadowProxy ?? null;
    this.shadowTechnique = options.shadowTechnique ?? 'auto';
    this.wall = options.wall ?? false;
    this.skin = options.skin ?? null;
    this.morphWeights = Array.from(
      this.geometry.data.morphTargets ?? [],
      (_, i) => options.morphWeights?.[i] ?? 0,
    );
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
