// Fits a light's view to one character.
//
// A view that was aimed afresh in each frame would lay its texels over a planted foot differently each time, and the
// foot's shadow would shimmer. So the view keeps its axes and the size of its texels for as long as it can, and follows
// the character by sliding its window, in whole texels.
import { vec3 } from 'gl-matrix';
import { type Box, boxCentre, boxRadius } from '../../geometry/box.ts';
import type { Mat4, Vec3, Vec4 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';
import { steadyCeiling } from '../maps/cascades.ts';
import { nearMetresOf } from '../maps/local-views.ts';

/** Room for limbs to swing in, when a size is chosen. */
const SLACK = 1.25;
/** A size holds until the character fills less than this share of it. */
const LEAST_FILL = 0.4;
/** A lamp's view turns once the character is about 20° off its axis. */
const LEAST_COSINE = 0.94;
/** The tangent of half the widest view. A lamp that is any nearer has texels enough in its own maps. */
const MOST_SPREAD = 2;

const centre: Vec3 = [0, 0, 0];
const point: Vec3 = [0, 0, 0];
/** Left, bottom, right and top: metres for the sun, and tangents for a lamp. */
const window: Vec4 = [0, 0, 0, 0];

export class InsetView {
  readonly #right: Vec3 = [0, 0, 0];
  readonly #up: Vec3 = [0, 0, 0];
  readonly #axis: Vec3 = [0, 0, 0];
  /** Half the tile's side, in the window's units. */
  #half = 0;

  /** Keeps the box within the share `inner` of a tile. Returns false if the light is too near for that. */
  fit(clipFromWorld: Mat4, emitter: Emitter, box: Box, size: number, inner: number): boolean {
    boxCentre(box, centre);
    this.#turn(emitter);
    if (!this.#measure(emitter, box)) return false;
    // A texel more on each side, for the window's steps.
    const needed = Math.max(window[2] - window[0], window[3] - window[1], 1e-9) / 2 / (inner - 2 / size);
    if (!emitter.isSun && needed > MOST_SPREAD) return false;
    if (needed > this.#half || needed < this.#half * LEAST_FILL) this.#half = steadyCeiling(needed * SLACK);

    const { isSun, position } = emitter;
    const texel = (2 * this.#half) / size;
    clipFromWorld.fill(0);
    if (isSun) {
      const scale = -0.25 / steadyCeiling(boxRadius(box) + 1e-9);
      for (let i = 0; i < 3; i++) clipFromWorld[i * 4 + 2] = this.#axis[i] * scale;
      clipFromWorld[14] = 0.5 - vec3.dot(centre, this.#axis) * scale;
      clipFromWorld[15] = 1;
    } else {
      for (let i = 0; i < 3; i++) clipFromWorld[i * 4 + 3] = this.#axis[i];
      clipFromWorld[14] = nearMetresOf(emitter);
      clipFromWorld[15] = -vec3.dot(position, this.#axis);
    }
    for (let row = 0; row < 2; row++) {
      const across = row === 0 ? this.#right : this.#up;
      const middle = Math.round((window[row] + window[row + 2]) / 2 / texel) * texel;
      for (let i = 0; i < 4; i++) {
        const along = i < 3 ? across[i] : -vec3.dot(position, across) * position[3];
        clipFromWorld[i * 4 + row] = (along - middle * clipFromWorld[i * 4 + 3]) / this.#half;
      }
    }
    return true;
  }

  #turn({ isSun, position, axis }: Emitter): void {
    const towards = isSun ? axis : vec3.normalize(point, vec3.subtract(point, centre, position));
    if (!isSun && vec3.dot(towards, this.#axis) > LEAST_COSINE) return;
    vec3.copy(this.#axis, towards);
    const isSteep = Math.abs(towards[1]) > 0.999;
    vec3.cross(this.#right, towards, vec3.set(this.#up, Number(isSteep), Number(!isSteep), 0));
    vec3.cross(this.#up, vec3.normalize(this.#right, this.#right), towards);
  }

  /** Finds the window that just holds the box. Returns false if some of that is behind a lamp. */
  #measure(emitter: Emitter, box: Box): boolean {
    const { isSun, position } = emitter;
    window.fill(Infinity, 0, 2).fill(-Infinity, 2);
    for (let corner = 0; corner < 8; corner++) {
      for (let i = 0; i < 3; i++) point[i] = box[corner & (1 << i) ? i + 3 : i] - position[i] * position[3];
      const depth = isSun ? 1 : vec3.dot(point, this.#axis);
      if (!(depth > nearMetresOf(emitter))) return false;
      for (let row = 0; row < 2; row++) {
        const across = vec3.dot(point, row === 0 ? this.#right : this.#up) / depth;
        window[row] = Math.min(window[row], across);
        window[row + 2] = Math.max(window[row + 2], across);
      }
    }
    return true;
  }
}
