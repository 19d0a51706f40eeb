// Where a scene's triangles are in their present pose. The renderer deforms on the GPU, and never says.
import { mat4, vec3 } from 'gl-matrix';
import { Mesh, type SceneNode } from 'gloam';
import {
  addBox,
  addPoint,
  type Box,
  boxOfPoints,
  clearBox,
  createBox,
  distanceToBox,
} from '../../src/geometry/box.ts';
import { createMat4, type Mat4, type Vec3 } from '../../src/math.ts';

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

export class Survey {
  readonly bounds: Box = createBox();
  readonly #meshes: { mesh: Mesh; bounds: Box }[] = [];

  constructor(root: SceneNode) {
    root.traverse((mesh) => {
      if (!(mesh instanceof Mesh)) return;
      const bounds = boxOfPoints(worldPositions(mesh));
      this.#meshes.push({ mesh, bounds });
      addBox(this.bounds, bounds);
    });
  }

  /** No triangle is nearer to the point than this. It is Infinity in an empty scene. */
  clearance(point: Vec3): number {
    let least = Infinity;
    const box = createBox();
    const normal: Vec3 = [0, 0, 0];
    const edge: Vec3 = [0, 0, 0];
    for (const { mesh, bounds } of this.#meshes) {
      if (distanceToBox(bounds, point) >= least) continue;
      const positions = worldPositions(mesh);
      const { indices } = mesh.geometry.data;
      for (let first = 0; first < indices.length; first += 3) {
        clearBox(box);
        for (let corner = 0; corner < 3; corner++) addPoint(box, positions, indices[first + corner] * 3);
        const toBox = distanceToBox(box, point);
        if (toBox >= least) continue;
        // A triangle is no nearer than its box, and no nearer than its plane.
        const [a, b, c] = Array.from(indices.subarray(first, first + 3), (i) =>
          positions.subarray(i * 3, i * 3 + 3),
        );
        vec3.cross(normal, vec3.subtract(normal, b, a), vec3.subtract(edge, c, a));
        const toPlane = Math.abs(vec3.dot(normal, vec3.subtract(edge, point, a))) / vec3.length(normal);
        if (!Number.isNaN(toPlane)) least = Math.min(least, Math.max(toBox, toPlane));
      }
    }
    return least;
  }
}
