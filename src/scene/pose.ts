import { mat4 } from 'gl-matrix';
import { addTransformedBox, type Box, clearBox, createBox } from '../geometry/box.ts';
import type { PreparedGeometry } from '../geometry/prepare.ts';
import type { Rigging } from '../geometry/rigging.ts';
import { createMat4, determinant3, type Mat4 } from '../math.ts';
import { copyChanges } from './changes.ts';
import type { SceneNode } from './node.ts';

/** As in glTF, a vertex lands at Σ weight × joint.worldFromLocal × jointFromMesh, wherever the mesh's node is. */
export interface Skin {
  readonly joints: readonly SceneNode[];
  /** The inverse bind matrices, one per joint. */
  readonly jointFromMesh: readonly Mat4[];
}

/** As much of a skin as a pose reads. */
export interface SkinInput extends Pick<Skin, 'jointFromMesh'> {
  readonly joints: readonly Pick<SceneNode, 'worldFromLocal' | 'worldRevision'>[];
}

const grown = createBox();
const morphReach = createBox();

/** The joint matrices and morph weights of one skinned or morphed instance. */
export class Pose {
  /** Takes a prepared position to the world, for each joint. Empty if the mesh has no skin. */
  readonly worldFromRest: Mat4[] = [];
  readonly weights: number[];
  /** If one joint moves the whole mesh and does not mirror it, that joint's matrix, which then places the mesh. */
  soleMatrix: Mat4 | null = null;
  readonly #prepared: PreparedGeometry;
  readonly #rigging: Rigging;
  #skin: SkinInput | null = null;
  #jointRevisions = -1;

  constructor(prepared: PreparedGeometry, rigging: Rigging) {
    this.#prepared = prepared;
    this.#rigging = rigging;
    this.weights = rigging.targetBounds.map(() => Number.NaN);
  }

  get skinned(): boolean {
    return this.worldFromRest.length > 0;
  }

  /** Its vertices need skinning. */
  get bends(): boolean {
    return this.skinned && !this.soleMatrix;
  }

  get mirrored(): boolean {
    return this.skinned && determinant3(this.worldFromRest[0]) < 0;
  }

  /** Returns true if the pose has changed. */
  update(mesh: { skin: SkinInput | null; morphWeights: number[] }): boolean {
    const morphed = copyChanges(this.weights, 0, mesh.morphWeights, this.weights.length) > 0;
    const skin = this.#rigging.influenceCount > 0 && mesh.skin?.joints.length ? mesh.skin : null;
    let revisions = 0;
    for (let i = 0; skin && i < skin.joints.length; i++) revisions += skin.joints[i].worldRevision;
    if (skin === this.#skin && revisions === this.#jointRevisions) return morphed;
    this.#skin = skin;
    this.#jointRevisions = revisions;

    const { worldFromRest } = this;
    worldFromRest.length = skin ? this.#rigging.jointBounds.length : 0;
    for (let i = 0; skin && i < worldFromRest.length; i++) {
      // Vertices that name a joint which the skin lacks follow its first.
      const joint = i < skin.joints.length ? i : 0;
      worldFromRest[i] ??= createMat4();
      mat4.copy(worldFromRest[i], skin.joints[joint].worldFromLocal);
      if (skin.jointFromMesh[joint])
        mat4.multiply(worldFromRest[i], worldFromRest[i], skin.jointFromMesh[joint]);
      mat4.translate(worldFromRest[i], worldFromRest[i], this.#prepared.pivot);
    }
    const sole = this.#rigging.soleJoint >= 0 ? worldFromRest[this.#rigging.soleJoint] : undefined;
    this.soleMatrix = sole && determinant3(sole) > 0 && !this.mirrored ? sole : null;
    return true;
  }

  /** Of a skinned pose: the matrix that takes what the deform pass makes of its vertices to the world. */
  anchor(out: Mat4): void {
    if (this.soleMatrix) {
      mat4.copy(out, this.soleMatrix);
      return;
    }
    // Skinned vertices are kept relative to a joint, so that they stay precise far from the origin.
    mat4.identity(out);
    for (let i = 12; i < 15; i++) out[i] = this.worldFromRest[0][i];
  }

  /** A box in the world that holds every vertex, in any pose. */
  bound(out: Box, worldFromLocal: Mat4): void {
    const { targetBounds, jointBounds } = this.#rigging;
    morphReach.fill(0);
    for (let target = 0; target < targetBounds.length; target++) {
      const weight = this.weights[target] || 0;
      for (let i = 0; i < 6; i++)
        morphReach[i] += weight * targetBounds[target][weight < 0 ? (i + 3) % 6 : i];
    }
    clearBox(out);
    if (!this.skinned) addTransformedBox(out, morphed(this.#prepared.bounds), worldFromLocal);
    for (let i = 0; i < this.worldFromRest.length; i++)
      addTransformedBox(out, morphed(jointBounds[i]), this.worldFromRest[i]);
  }
}

function morphed(box: Box): Box {
  for (let i = 0; i < 6; i++) grown[i] = box[i] + morphReach[i];
  return grown;
}
