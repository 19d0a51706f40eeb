import { vec3 } from 'gl-matrix';
import { type Box, boxCentre, createBox, distanceToBox } from '../geometry/box.ts';
import { length3, type Vec3, type Vec4 } from '../math.ts';
import type { LightInput } from './inputs.ts';

/** Stands in for an unlimited range, and keeps sums finite. */
export const UNLIMITED_METRES = 1e15;
/** The narrowest band, in cosines, over which a cone's edge fades. */
const MIN_CONE_BAND = 1e-4;
const point: Vec3 = [0, 0, 0];

/** Where a light is and how far it reaches, in the world. */
export class Emitter {
  /** A point, or with w = 0 the direction towards the sun. */
  readonly position: Vec4 = [0, 0, 0, 1];
  /** The light's own −Z, X and Y, as unit vectors. */
  readonly axis: Vec3 = [0, 0, 0];
  readonly right: Vec3 = [0, 0, 0];
  readonly up: Vec3 = [0, 0, 0];
  range = UNLIMITED_METRES;
  /** Of the outer cone angle. A light with no cone has 0 and −1. */
  coneSine = 0;
  coneCosine = 0;
  /** The cone's falloff is the square of this times the cosine from the axis, less `coneCosine`, saturated. */
  coneScale = 0;
  /** A rectangle is taken for a cone that opens to half of space. */
  isRect = false;
  readonly bounds: Box = createBox();

  get isSun(): boolean {
    return this.position[3] === 0;
  }

  get isSpot(): boolean {
    return this.coneCosine > -1;
  }

  /** `reachMetres` stands in for the range of a light that has none. */
  set(light: LightInput, reachMetres: number = UNLIMITED_METRES): void {
    const { position, axis, right, up, bounds } = this;
    const m = light.worldFromLocal;
    for (let i = 0; i < 3; i++) {
      axis[i] = -m[8 + i];
      up[i] = m[4 + i];
    }
    vec3.normalize(axis, axis);
    if (vec3.squaredLength(axis) === 0) axis[2] = -1;
    vec3.cross(right, axis, up);
    if (!(vec3.squaredLength(right) > 0))
      vec3.cross(right, axis, vec3.set(up, axis[2] + 1, axis[0] + 2, axis[1] + 4));
    vec3.cross(up, vec3.normalize(right, right), axis);

    const { range, innerConeAngle = 0, outerConeAngle } = light;
    const local = range !== undefined;
    for (let i = 0; i < 3; i++) position[i] = local ? m[12 + i] : -axis[i];
    position[3] = local ? 1 : 0;
    this.range = local
      ? Math.min(range < Infinity ? range : reachMetres, UNLIMITED_METRES)
      : UNLIMITED_METRES;
    this.isRect = light.width !== undefined;
    if (outerConeAngle) {
      this.coneSine = Math.sin(outerConeAngle);
      this.coneCosine = Math.cos(outerConeAngle);
      this.coneScale = 1 / Math.max(Math.cos(innerConeAngle) - this.coneCosine, MIN_CONE_BAND);
    } else {
      this.coneSine = this.coneScale = Number(this.isRect);
      this.coneCosine = this.isRect ? 0 : -1;
    }

    for (let side = 0; side < 6; side++) {
      const sign = side < 3 ? -1 : 1;
      const along = axis[side % 3] * sign;
      // The cone's farthest reach in this direction: its cap if that holds the direction, else its rim.
      const rim = along * this.coneCosine + Math.sqrt(Math.max(1 - along * along, 0)) * this.coneSine;
      bounds[side] =
        position[side % 3] + sign * this.range * (along >= this.coneCosine ? 1 : Math.max(rim, 0));
    }
  }

  /** Whether the source lies outside a box, as a sun always does. */
  isOutside(box: Box): boolean {
    return this.isSun || distanceToBox(box, this.position) > 0;
  }

  /** False only if no point of the box is lit. */
  reaches(box: Box): boolean {
    const { position } = this;
    if (position[3] === 0) return true;
    let distanceSquared = 0;
    for (let i = 0; i < 3; i++)
      distanceSquared += Math.max(box[i] - position[i], 0, position[i] - box[i + 3]) ** 2;
    if (distanceSquared >= this.range * this.range) return false;
    if (!this.isSpot) return true;

    boxCentre(box, point);
    return this.outsideCone(point) <= length3(box[3] - box[0], box[4] - box[1], box[5] - box[2]) / 2;
  }

  /** No more than a point's distance from the cone, and negative within it. */
  outsideCone(from: Vec3): number {
    const { position, axis } = this;
    const x = from[0] - position[0];
    const y = from[1] - position[1];
    const z = from[2] - position[2];
    const along = x * axis[0] + y * axis[1] + z * axis[2];
    const across = Math.sqrt(Math.max(x * x + y * y + z * z - along * along, 0));
    return across * this.coneCosine - along * this.coneSine;
  }
}
