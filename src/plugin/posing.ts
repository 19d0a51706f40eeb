// Loaded for a scene with skinned or morphed meshes.
import type { InstancedMesh, SkinnedMesh, Mesh as ThreeMesh } from 'three';
import type { MaskPainter } from '../mask/mask-painter.ts';
import { DeformPass } from '../passes/deform.ts';
import type { Skin } from '../scene/pose.ts';
import type { Context } from '../three/context.ts';
import { Joints } from '../three/skin.ts';
import { TriangleMirror } from '../three/triangles.ts';
import type { Posing } from './extras.ts';
import type { MeshRecord } from './records.ts';
import { Shapes } from './shapes.ts';

export async function equip({ backend }: MaskPainter): Promise<void> {
  backend.deform = await DeformPass.create(backend.stores);
}

export class Extra implements Posing {
  readonly shapes: Shapes;
  readonly #context: Context;
  /** With the last pass that followed them, since a mesh's groups share its joints. */
  readonly #skeletons = new WeakMap<SkinnedMesh, { joints: Joints; pass: number }>();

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

  #skinOf(source: SkinnedMesh): Skin | null {
    let skeleton = this.#skeletons.get(source);
    if (!skeleton) {
      skeleton = { joints: new Joints(), pass: -1 };
      this.#skeletons.set(source, skeleton);
    }
    const { joints } = skeleton;
    if (skeleton.pass === this.#context.pass) return joints.skin;
    skeleton.pass = this.#context.pass;
    joints.follow(source);
    let isSound = joints.refresh();
    for (let i = 0; i < joints.children.length; i++) isSound = joints.children[i].refresh() && isSound;
    if (!isSound)
      this.#context.warn(source, 'has a bone whose transform is not finite. It stays where it was.');
    return joints.skin;
  }
}
