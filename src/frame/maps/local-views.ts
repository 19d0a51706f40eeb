// The views of spot and point lights, and whether any eye can see what they hold.
import { vec3 } from 'gl-matrix';
import { type Box, distanceToBox } from '../../geometry/box.ts';
import type { Mat4, Vec3 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';
import { type Frustum, planesOutside } from '../frustum.ts';
import type { Item } from '../item.ts';
import type { Eye, Viewer } from '../viewer.ts';

/** Axis, right and up of each face, in the order of `cubeFace` in maps/lookup.wgsl. Cubes do not turn with their light. */
const CUBE_FACES: Vec3[][] = [0, 1, 2, 3, 4, 5].map((face) => {
  const along = (axis: number, sign: number): Vec3 =>
    [0, 1, 2].map((i) => (i === axis % 3 ? sign : 0)) as Vec3;
  const sign = face & 1 ? -1 : 1;
  return [along(face >> 1, sign), along((face >> 1) + 2, sign), along((face >> 1) + 1, 1)];
});

/** Depth is a reversed float, so the near plane can be very close at no cost in precision. */
export function nearMetresOf({ range }: Emitter): number {
  return Math.min(range * 1e-4, 1e-3);
}

/** Every triangle blocks light from both sides. But from outside a closed mesh, its fronts hide its backs. */
export function showsOnlyFronts({ prepared, pose, box }: Item, emitter: Emitter): boolean {
  if (!prepared.closed || pose) return false;
  // The corners of a view's near rectangle must be outside too.
  return emitter.isSun || distanceToBox(box, emitter.position) > 4 * nearMetresOf(emitter);
}

/** One view from a light. `spread` is the tangent of half its field of view. */
export class LocalView {
  axis!: Vec3;
  right!: Vec3;
  up!: Vec3;
  spread = 0;

  /** `face` is −1 for a spot's single view. */
  set(emitter: Emitter, face: number): this {
    this.axis = face < 0 ? emitter.axis : CUBE_FACES[face][0];
    this.right = face < 0 ? emitter.right : CUBE_FACES[face][1];
    this.up = face < 0 ? emitter.up : CUBE_FACES[face][2];
    this.spread = face < 0 ? emitter.coneSine / emitter.coneCosine : 1;
    return this;
  }

  /** The view fills the share `inner` of its tile. The border shows a little more, so cube faces overlap. */
  project(clipFromWorld: Mat4, emitter: Emitter, inner: number): Mat4 {
    const { axis, right, up } = this;
    const scale = inner / this.spread;
    clipFromWorld.fill(0);
    for (let i = 0; i < 3; i++) {
      clipFromWorld[i * 4] = right[i] * scale;
      clipFromWorld[i * 4 + 1] = up[i] * scale;
      clipFromWorld[i * 4 + 3] = axis[i];
      for (let row = 0; row < 4; row++)
        clipFromWorld[12 + row] -= clipFromWorld[i * 4 + row] * emitter.position[i];
    }
    clipFromWorld[14] = nearMetresOf(emitter);
    return clipFromWorld;
  }

  /** False only if no eye sees any of `receivers` within this view, whose frustum is `own`. */
  isSeen(own: Frustum, emitter: Emitter, receivers: Box, viewer: Viewer): boolean {
    if (planesOutside(own, receivers) !== 0) return false;
    for (const eye of viewer.eyes) {
      if (!this.#isOutside(eye.frustum, emitter) && !isEyeOutside(own, eye)) return true;
    }
    return false;
  }

  /** The pyramid out to the light's range lies behind one of the planes. */
  #isOutside(frustum: Frustum, { position, range }: Emitter): boolean {
    for (let plane = 0; plane < frustum.length; plane += 4) {
      for (let i = 0; i < 3; i++) normal[i] = frustum[plane + i];
      const sideways = Math.abs(vec3.dot(normal, this.right)) + Math.abs(vec3.dot(normal, this.up));
      const farthest = Math.min(Math.max(vec3.dot(normal, this.axis) + sideways * this.spread, 0), 1) * range;
      if (vec3.dot(normal, position) + frustum[plane + 3] + farthest < 0) return true;
    }
    return false;
  }
}

const normal: Vec3 = [0, 0, 0];
const ray: Vec3 = [0, 0, 0];

/** The eye is behind one of the planes, and looks nowhere towards it. */
function isEyeOutside(frustum: Frustum, eye: Eye): boolean {
  for (let plane = 0; plane < frustum.length; plane += 4) {
    for (let i = 0; i < 3; i++) normal[i] = frustum[plane + i];
    let outside = vec3.dot(normal, eye.position) + frustum[plane + 3] < 0;
    for (let corner = 0; outside && corner < 4; corner++)
      outside = vec3.dot(normal, eye.cornerRay(ray, corner)) <= 0;
    if (outside) return true;
  }
  return false;
}
