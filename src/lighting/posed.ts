// Where a mesh's vertices are in its present pose. The renderer deforms on the GPU, and never says.
import { mat4, vec3 } from 'gl-matrix';
import { createMat4, type Mat4, type Vec3 } from '../math.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';

/** x, y, z per vertex, in the world, after morphing and skinning. */
export function worldPositions(
  mesh: Mesh,
  worldOf = (node: SceneNode): Mat4 => node.updateWorld(),
): Float64Array {
  const { positions, morphTargets = [], joints, weights } = mesh.geometry.data;
  const out = Float64Array.from(positions);
  morphTargets.forEach(({ positions: offsets }, target) => {
    for (let i = 0; offsets && i < out.length; i++) out[i] += offsets[i] * mesh.morphWeights[target];
  });

  const worldFromLocal = worldOf(mesh);
  const { skin } = mesh;
  const worldFromMesh = skin?.joints.map(
    (joint, i) => mat4.multiply(createMat4(), worldOf(joint), skin.jointFromMesh[i]) as Mat4,
  );
  const influences = worldFromMesh && joints ? joints.length / mesh.geometry.vertexCount : 0;
  const [local, moved, sum]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let vertex = 0; vertex < out.length / 3; vertex++) {
    vec3.set(local, out[vertex * 3], out[vertex * 3 + 1], out[vertex * 3 + 2]);
    vec3.zero(sum);
    let total = 0;
    for (let i = vertex * influences; joints && weights && i < (vertex + 1) * influences; i++) {
      vec3.transformMat4(moved, local, worldFromMesh?.[joints[i]] ?? worldFromLocal);
      vec3.scaleAndAdd(sum, sum, moved, weights[i]);
      total += weights[i];
    }
    out.set(
      total > 0 ? vec3.scale(sum, sum, 1 / total) : vec3.transformMat4(sum, local, worldFromLocal),
      vertex * 3,
    );
  }
  return out;
}
