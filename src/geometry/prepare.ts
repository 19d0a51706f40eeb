// Makes any triangle soup ready to be shaded, posed and to cast volumes. The result is plain data, so a worker can do it.
import { packAttributes } from './attributes.ts';
import type { MeshData } from './mesh-data.ts';
import { packRigging } from './rigging.ts';
import { type PreparedGeometry, prepareShape } from './shape.ts';
import { terminatorWidths } from './terminator.ts';

export type { PreparedGeometry };

export function prepareGeometry(data: MeshData): PreparedGeometry {
  const { normals } = data;
  const { shape, welded } = prepareShape(data, deformAlike);
  return {
    ...shape,
    attributes: packAttributes(data, normals && terminatorWidths(shape, normals, welded)),
    rigging: packRigging(data, shape.positions),
    flat: !normals || hasZeroVector(normals),
  };
}

/** The memory that shadows add to what drawing the mesh needs anyway. */
export function shadowBytes({ links, meshlets, parts }: PreparedGeometry): number {
  return links.byteLength + meshlets.byteLength + parts.byteLength;
}

function hasZeroVector(vectors: Float32Array): boolean {
  for (let i = 0; i < vectors.length; i += 3)
    if (!vectors[i] && !vectors[i + 1] && !vectors[i + 2]) return true;
  return false;
}

/** Lips touch in the rest pose, and must still be able to part. */
function deformAlike({ positions, joints, weights, morphTargets }: MeshData, a: number, b: number): boolean {
  if (joints && weights) {
    const influences = (joints.length * 3) / positions.length;
    if (!sameRows(joints, influences, a, b) || !sameRows(weights, influences, a, b)) return false;
  }
  if (!morphTargets) return true;
  return morphTargets.every((target) => !target.positions || sameRows(target.positions, 3, a, b));
}

function sameRows(values: ArrayLike<number>, width: number, a: number, b: number): boolean {
  for (let i = 0; i < width; i++) if (values[a * width + i] !== values[b * width + i]) return false;
  return true;
}
