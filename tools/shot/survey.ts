// Where a scene's triangles are in their present pose.
import { vec3 } from 'gl-matrix';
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
import { worldPositions } from '../../src/lighting/posed.ts';
import type { Vec3 } from '../../src/math.ts';

export { worldPositions };

export class Survey {
  readonly bounds: Box = createBox();
  /** Of the meshes that cast shadows, which leaves a sky out. */
  readonly casterBounds: Box = createBox();
  readonly #meshes: { mesh: Mesh; bounds: Box }[] = [];

  constructor(root: SceneNode) {
    root.traverse((mesh) => {
      if (!(mesh instanceof Mesh)) return;
      const bounds = boxOfPoints(worldPositions(mesh));
      this.#meshes.push({ mesh, bounds });
      addBox(this.bounds, bounds);
      if (mesh.castShadow) addBox(this.casterBounds, bounds);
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
