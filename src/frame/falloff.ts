// How much of a light arrives at a point, worked out as the shaders do.
import { vec3 } from 'gl-matrix';
import { clamp, type Vec2, type Vec3 } from '../math.ts';
import type { Emitter } from './emitter.ts';

/** A cone that opens wider still has its texture stretched only this far: the tangent of about 80°. */
const MAX_COOKIE_SPREAD = 6;

/** The UVs that the projected texture spans per unit of tangent. */
export function cookieScaleOf({ coneSine, coneCosine }: Emitter): number {
  return 0.5 / Math.min(coneSine / coneCosine, MAX_COOKIE_SPREAD);
}

export function cookieUvOf(emitter: Emitter, toLight: Vec3): Vec2 {
  const scale = cookieScaleOf(emitter) / vec3.dot(toLight, emitter.axis);
  return [0.5 + vec3.dot(toLight, emitter.right) * scale, 0.5 - vec3.dot(toLight, emitter.up) * scale];
}

/** What distance and the cone leave of the light's intensity, as lib/incidence.wgsl has it. */
export function falloffAt(emitter: Emitter, point: Vec3): number {
  if (emitter.isSun) return 1;
  const { position, axis, coneCosine, coneScale } = emitter;
  const distance = Math.max(vec3.distance(point, position), 1e-6);
  const cosine = (vec3.dot(point, axis) - vec3.dot(position, axis)) / distance;
  const cone = emitter.isSpot ? clamp((cosine - coneCosine) * coneScale, 0, 1) : 1;
  return (cone / distance) ** 2 * windowAt(emitter, distance);
}

/** The factor that takes the light smoothly to nothing at its range. */
export function windowAt({ range }: Emitter, metres: number): number {
  return Math.max(1 - (metres / range) ** 4, 0) ** 2;
}
