// Facing is decided in a caster's own space, where its vertices are exact and need no transform.
import { determinant3, type Mat4, type Vec4 } from '../math.ts';

/** A sphere so large that no face is safely in front of it. Its square still fits a float. */
const EVERYWHERE = 1e18;

/** An upper bound on how much a transform lengthens anything: Gershgorin's, which is exact unless it shears. */
function stretchOf(m: Mat4): number {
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
  mirrored = false;
  /** The most that the instance's transform lengthens anything. */
  stretch = 0;
  #flattened = false;
  /** How much a length in the world can grow on the way in. */
  #growth = 0;
  /**
   * The inverse's three rows, then the instance's position. A flattened instance has no inverse, but its
   * adjugate still takes any light to the direction of the lost axis, on the light's side.
   */
  readonly #inverse: number[] = new Array(12).fill(0);

  set(worldFromLocal: Mat4): void {
    const m = worldFromLocal;
    const determinant = determinant3(m);
    this.mirrored = determinant < 0;
    this.stretch = stretchOf(m);
    this.#flattened = !(Math.abs(determinant) > 1e-9 * this.stretch ** 3);
    const scale = this.#flattened ? (this.mirrored ? -1 : 1) : 1 / determinant;

    const inverse = this.#inverse;
    let squares = 0;
    for (let row = 0; row < 3; row++) {
      const b = ((row + 1) % 3) * 4;
      const c = ((row + 2) % 3) * 4;
      const x = (m[b + 1] * m[c + 2] - m[b + 2] * m[c + 1]) * scale;
      const y = (m[b + 2] * m[c] - m[b] * m[c + 2]) * scale;
      const z = (m[b] * m[c + 1] - m[b + 1] * m[c]) * scale;
      inverse[row * 3] = x;
      inverse[row * 3 + 1] = y;
      inverse[row * 3 + 2] = z;
      inverse[9 + row] = m[12 + row];
      squares += x * x + y * y + z * z;
    }
    this.#growth = Math.sqrt(squares);
  }

  /** Writes a homogeneous light: a point, or a unit direction with w = 0. */
  writeLight(out: Float32Array, at: number, light: Vec4): void {
    const isPoint = light[3] > 0 && !this.#flattened;
    this.#write(out, at, light, light[3] > 0, !isPoint);
    out[at + 3] = isPoint ? 1 : 0;
  }

  /** Writes a sphere that holds the given one. */
  writeSphere(out: Float32Array, at: number, sphere: Vec4): void {
    this.#write(out, at, sphere, true, this.#flattened);
    out[at + 3] = this.#flattened ? EVERYWHERE : sphere[3] * this.#growth;
  }

  #write(out: Float32Array, at: number, given: Vec4, isPoint: boolean, normalise: boolean): void {
    const m = this.#inverse;
    const x = isPoint ? given[0] - m[9] : given[0];
    const y = isPoint ? given[1] - m[10] : given[1];
    const z = isPoint ? given[2] - m[11] : given[2];
    const localX = m[0] * x + m[1] * y + m[2] * z;
    const localY = m[3] * x + m[4] * y + m[5] * z;
    const localZ = m[6] * x + m[7] * y + m[8] * z;
    const scale = normalise ? 1 / Math.sqrt(localX * localX + localY * localY + localZ * localZ + 1e-300) : 1;
    out[at] = localX * scale;
    out[at + 1] = localY * scale;
    out[at + 2] = localZ * scale;
  }
}
