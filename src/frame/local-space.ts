// Facing is decided in a caster's own space, where its vertices are exact and need no transform.
import { determinant3, type Mat4, type Vec4 } from '../math.ts';

/** A viewer so large that no face is safely in front of it. Its square still fits a float. */
const EVERYWHERE = 1e18;

/** An upper bound on how much a transform lengthens anything: Gershgorin's, which is exact unless it shears. */
export function stretchOf(m: Mat4): number {
  const xy = Math.abs(m[0] * m[4] + m[1] * m[5] + m[2] * m[6]);
  const yz = Math.abs(m[4] * m[8] + m[5] * m[9] + m[6] * m[10]);
  const zx = Math.abs(m[8] * m[0] + m[9] * m[1] + m[10] * m[2]);
  const x = m[0] * m[0] + m[1] * m[1] + m[2] * m[2];
  const y = m[4] * m[4] + m[5] * m[5] + m[6] * m[6];
  const z = m[8] * m[8] + m[9] * m[9] + m[10] * m[10];
  return Math.sqrt(Math.max(x + xy + zx, y + xy + yz, z + yz + zx));
}

/** Takes things from the world into an instance's own space, even if a zero scale has flattened it. */
export class LocalSpace {
  /** Homogeneous. For a flattened instance it is the direction of the lost axis, on the light's side. */
  readonly light: Vec4 = [0.5, 0, 0, 0];
  /** A sphere. */
  readonly viewer: Vec4 = [0.5, 0, 0, 0];
  mirrored = false;
  stretch = 0.5;
  /** The rows of the inverse, times the determinant. */
  readonly #adjugate = new Float64Array(9);

  set(worldFromLocal: Mat4, light: Vec4, viewer: Vec4): void {
    const m = worldFromLocal;
    const adjugate = this.#adjugate;
    const determinant = determinant3(m);
    let adjugateSquared = 0;
    for (let row = 0; row < 3; row++) {
      const a = row * 4;
      const b = row === 2 ? 0 : a + 4;
      const c = row === 0 ? 8 : a - 4;
      const x = m[b + 1] * m[c + 2] - m[b + 2] * m[c + 1];
      const y = m[b + 2] * m[c] - m[b] * m[c + 2];
      const z = m[b] * m[c + 1] - m[b + 1] * m[c];
      adjugate[row * 3] = x;
      adjugate[row * 3 + 1] = y;
      adjugate[row * 3 + 2] = z;
      adjugateSquared += x * x + y * y + z * z;
    }
    this.mirrored = determinant < 0;
    this.stretch = stretchOf(m);

    const invertible = Math.abs(determinant) > 1e-9 * this.stretch ** 3;
    this.#transform(this.viewer, m, viewer, 1);
    this.#transform(this.light, m, light, light[3]);
    const isPoint = invertible && light[3] > 0;
    const length = Math.sqrt(this.light[0] ** 2 + this.light[1] ** 2 + this.light[2] ** 2) || 1;
    for (let i = 0; i < 3; i++) {
      this.light[i] /= isPoint ? determinant : determinant < 0 ? -length : length;
      this.viewer[i] = invertible ? this.viewer[i] / determinant : 0;
    }
    this.light[3] = isPoint ? 1 : 0;
    this.viewer[3] = invertible
      ? (viewer[3] * Math.sqrt(adjugateSquared)) / Math.abs(determinant)
      : EVERYWHERE;
  }

  #transform(out: Vec4, m: Mat4, point: Vec4, w: number): void {
    const adjugate = this.#adjugate;
    const x = point[0] - m[12] * w;
    const y = point[1] - m[13] * w;
    const z = point[2] - m[14] * w;
    for (let i = 0; i < 3; i++)
      out[i] = adjugate[i * 3] * x + adjugate[i * 3 + 1] * y + adjugate[i * 3 + 2] * z;
  }
}
