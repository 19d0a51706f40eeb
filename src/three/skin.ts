import { mat4 } from 'gl-matrix';
import type { SkinnedMesh } from 'three';
import { createMat4, type Mat4 } from '../math.ts';
import { SceneNode } from '../scene/node.ts';
import type { Skin } from '../scene/pose.ts';

const IDENTITY = createMat4();

/**
 * three.js takes a vertex to `matrixWorld × bindMatrixInverse × bone × boneInverse × bindMatrix`. The first
 * two are this node's transform and the rest a joint's, so bones may be anywhere, and bound again at any time.
 */
export class Joints extends SceneNode {
  skin: Skin | null = null;
  readonly #worldFromBound = createMat4();

  follow({ skeleton, bindMode, bindMatrix, bindMatrixInverse, matrixWorld }: SkinnedMesh): void {
    const count = skeleton?.bones.length ?? 0;
    if (count !== this.children.length) this.#resize(count);
    // Attached, the two cancel, even where the mesh's own matrix has no inverse.
    this.matrix = bindMode === 'attached' ? null : this.#worldFromBound;
    if (this.matrix) mat4.multiply(this.matrix, matrixWorld.elements, bindMatrixInverse.elements);
    for (let i = 0; i < count; i++) {
      const joint = this.children[i].matrix as Mat4;
      const bone = skeleton.bones[i]?.matrixWorld.elements ?? IDENTITY;
      mat4.multiply(joint, bone, skeleton.boneInverses[i].elements);
      mat4.multiply(joint, joint, bindMatrix.elements);
    }
  }

  #resize(count: number): void {
    const joints = Array.from({ length: count }, () =>
      Object.assign(new SceneNode(), { matrix: createMat4() }),
    );
    this.remove(...this.children).add(...joints);
    this.skin = count > 0 ? { joints, jointFromMesh: joints.map(() => IDENTITY) } : null;
  }
}
