// Loaded for a scene with skinned or morphed meshes.

import { mat4 } from 'gl-matrix';
import type { InstancedMesh, SkinnedMesh, Mesh as ThreeMesh } from 'three';
import type { MaskPainter } from '../mask/mask-painter.ts';
import { createMat4 } from '../math.ts';
import { DeformPass } from '../passes/deform.ts';
import type { SkinInput } from '../scene/pose.ts';
import type { Context } from '../three/context.ts';
import { TriangleMirror } from '../three/triangles.ts';
import type { Posing } from './extras.ts';
import { type MeshRecord, place } from './records.ts';
import { Shapes } from './shapes.ts';

const IDENTITY = createMat4();
const worldFromBound = createMat4();
const joint = createMat4();

export async function equip({ backend }: MaskPainter): Promise<void> {
  backend.deform = await DeformPass.create(backend.stores);
}

export class Extra implements Posing {
  readonly shapes: Shapes;
  readonly #context: Context;
  /** With the last pass that followed each, since a mesh's groups share its skin. */
  readonly #skins = new WeakMap<SkinnedMesh, SkinInput & { pass: number }>();

  constructor(context: Context) {
    this.shapes = new Shapes(TriangleMirror, context);
    this.#context = context;
  }

  pose(record: MeshRecord, source: ThreeMesh, instance: number): void {
    const { morphWeights } = record;
    const weights = (source as InstancedMesh).morphTexture?.image.data;
    const targets = record.geometry.prepare().rigging?.targetBounds.length ?? 0;
    // Each row of the texture starts with the weight of the base shape.
    for (let i = 0; i < targets; i++)
      morphWeights[i] =
        (weights ? weights[instance * (targets + 1) + 1 + i] : source.morphTargetInfluences?.[i]) ?? 0;
    if ('isSkinnedMesh' in source) record.skin = this.#skinOf(source as SkinnedMesh);
  }

  /** three.js takes a vertex to `matrixWorld × bindMatrixInverse × bone × boneInverse × bindMatrix`. */
  #skinOf(source: SkinnedMesh): SkinInput | null {
    const { skeleton, bindMode, bindMatrix, bindMatrixInverse, matrixWorld } = source;
    const count = skeleton?.bones.length ?? 0;
    let skin = this.#skins.get(source);
    if (skin?.joints.length !== count) {
      const joints = Array.from({ length: count }, () => ({
        worldFromLocal: createMat4(),
        worldRevision: 0,
      }));
      skin = { joints, jointFromMesh: [], pass: -1 };
      this.#skins.set(source, skin);
    }
    if (skin.pass === this.#context.pass) return skin;
    skin.pass = this.#context.pass;
    // Attached, the first two cancel, even where the mesh's own matrix has no inverse.
    if (bindMode === 'attached') mat4.identity(worldFromBound);
    else mat4.multiply(worldFromBound, matrixWorld.elements, bindMatrixInverse.elements);
    for (let i = 0; i < count; i++) {
      mat4.multiply(joint, worldFromBound, skeleton.bones[i]?.matrixWorld.elements ?? IDENTITY);
      mat4.multiply(joint, joint, skeleton.boneInverses[i].elements);
      mat4.multiply(joint, joint, bindMatrix.elements);
      if (!place(skin.joints[i], joint))
        this.#context.warn(source, 'has a bone whose transform is not finite. That bone stays where it was.');
    }
    return skin;
  }
}
