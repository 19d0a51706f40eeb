// Packs skin weights and morph targets for deform.wgsl, with the boxes from which any pose can be bounded.
import { MORPH_WORDS } from '../generated/layouts.ts';
import { addPoint, type Box, boxOfPoints, createBox, isEmptyBox } from './box.ts';
import { type Capsule, fitCapsules } from './capsules.ts';
import type { MeshData } from './mesh-data.ts';

export interface Rigging {
  /** Each vertex's influences, then each target's offsets. */
  words: Uint32Array;
  influenceCount: number;
  /** For each joint, the rest positions that it moves. A skinned vertex is a blend of points in these. */
  jointBounds: Box[];
  /** The joint that moves every vertex by itself, as a head's does, or −1. */
  soleJoint: number;
  /** For each morph target, its offsets at weight 1. */
  targetBounds: Box[];
  capsules: Capsule[];
}

const FULL_WEIGHT = 0xffff;

/** `positions` are the prepared ones. Returns null for a rigid mesh. */
export function packRigging(data: MeshData, positions: Float32Array): Rigging | null {
  const { joints, weights, morphTargets = [] } = data;
  const vertexCount = positions.length / 3;
  const influenceCount = joints && vertexCount > 0 ? joints.length / vertexCount : 0;
  if (influenceCount === 0 && morphTargets.length === 0) return null;
  const words = new Uint32Array(vertexCount * (influenceCount + morphTargets.length * MORPH_WORDS));
  const floats = new Float32Array(words.buffer);

  const jointBounds: Box[] = [];
  const owners = new Uint16Array(influenceCount > 0 ? vertexCount : 0);
  for (let vertex = 0; joints && weights && vertex < vertexCount; vertex++) {
    const first = vertex * influenceCount;
    let total = 0;
    let heaviest = 0;
    for (let i = first; i < first + influenceCount; i++) total += Math.max(weights[i], 0);
    for (let i = first; i < first + influenceCount; i++) {
      // A vertex that an exporter left without weights follows its first joint.
      const weight = Math.round(
        (total > 0 ? Math.max(weights[i], 0) / total : Number(i === first)) * FULL_WEIGHT,
      );
      if (weight === 0) continue;
      if (weight > heaviest) owners[vertex] = joints[i];
      heaviest = Math.max(heaviest, weight);
      words[i] = (weight << 16) | joints[i];
      while (jointBounds.length <= joints[i]) jointBounds.push(createBox());
      addPoint(jointBounds[joints[i]], positions, vertex * 3);
    }
  }

  morphTargets.forEach((target, index) => {
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const word = vertexCount * influenceCount + (index * vertexCount + vertex) * MORPH_WORDS;
      for (let i = 0; i < 3; i++) {
        if (target.positions) floats[word + i] = target.positions[vertex * 3 + i];
        if (target.normals && data.normals) floats[word + 3 + i] = target.normals[vertex * 3 + i];
      }
    }
  });
  const targetBounds = morphTargets.map((target) => boxOfPoints(target.positions ?? [0, 0, 0]));
  // The last joint that has a box is in use.
  const soleJoint = jointBounds.slice(0, -1).every(isEmptyBox) ? jointBounds.length - 1 : -1;
  return {
    words,
    influenceCount,
    jointBounds,
    soleJoint,
    targetBounds,
    capsules: fitCapsules(positions, owners),
  };
}
