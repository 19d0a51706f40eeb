// A cartoon outline is a slightly larger copy of a model, turned inside out, so that only its far side is drawn.
// Both sides of a surface block light, so it would put the whole model in shadow.
import { vec3 } from 'gl-matrix';
import type { Item } from '../../frame/item.ts';
import { type Box, boxCentre, boxRadius } from '../../geometry/box.ts';
import { areaNormal, dotPoint, type Triangles } from '../../geometry/triangles.ts';
import { along, normalToWorld, type RayCaster } from '../../lighting/rays.ts';
import type { Vec3 } from '../../math.ts';

const SAMPLES = 48;
/** How thick a line may be, relative to the radius of the hull. */
const THICKEST = 0.15;
/** A room is inside out too, but most of it has nothing just in front of it. */
const LINED_SHARE = 0.7;

/** Whether its faces look towards its middle on the whole: its volume, measured from there, is negative. */
export function isInsideOut(mesh: Triangles & { bounds: Box }): boolean {
  const middle = boxCentre(mesh.bounds);
  const normal: Vec3 = [0, 0, 0];
  let volume = 0;
  for (let triangle = 0; triangle < mesh.indices.length / 3; triangle++) {
    areaNormal(normal, mesh, triangle);
    volume += dotPoint(normal, mesh.positions, mesh.indices[triangle * 3]) - vec3.dot(normal, middle);
  }
  // That of a flat sheet is rounding.
  return volume < -1e-6 * boxRadius(mesh.bounds) ** 3;
}

/** Whether an inside-out item has the faces of other items close in front of nearly all of its own. */
export function isOutline(rays: RayCaster, hull: Item, isHull: (item: Item) => boolean): boolean {
  const shape = rays.shapeOf(hull);
  const { positions, indices, worldFromShape, shapeFromWorld, mirrored } = shape;
  if (!shapeFromWorld) return false;
  const normal: Vec3 = [0, 0, 0];
  const areas = Float32Array.from({ length: indices.length / 3 }, (_, triangle) => {
    areaNormal(normal, shape, triangle);
    return vec3.length(normal);
  });
  const areaPerSample = areas.reduce((sum, area) => sum + area, 0) / SAMPLES;
  const metres = boxRadius(hull.box) * THICKEST;

  let [samples, lined, area] = [0, 0, 0];
  for (let triangle = 0; triangle < areas.length; triangle++) {
    for (area += areas[triangle]; area > (samples + 0.5) * areaPerSample; samples++) {
      // A large triangle gets many samples, each at another place: an additive recurrence, folded into it.
      const [u, v] = [(0.5 + samples * 0.7549) % 1, (0.5 + samples * 0.5698) % 1];
      const weights = u + v > 1 ? [u + v - 1, 1 - u, 1 - v] : [1 - u - v, u, v];
      const point = weights.reduce<Vec3>(
        (sum, weight, corner) => {
          const first = indices[triangle * 3 + corner] * 3;
          return along(sum, [positions[first], positions[first + 1], positions[first + 2]], weight);
        },
        [0, 0, 0],
      );
      areaNormal(normal, shape, triangle);
      const inward = vec3.normalize(normal, normalToWorld(normal, shapeFromWorld)) as Vec3;
      if (mirrored) vec3.negate(inward, inward);
      vec3.transformMat4(point, point, worldFromShape);
      if (rays.cast(point, inward, (item) => !isHull(item), { metres, seeing: true })) lined++;
    }
  }
  return lined >= SAMPLES * LINED_SHARE;
}
