import { mat4, quat } from 'gl-matrix';
import { createMat4, type Mat4, type Quat } from '../math.ts';

const delta = createMat4();
const rotation: Quat = [0, 0, 0, 1];

/** Follows the rig, for a compositor that must tell the app's moves from the head's. */
export class Locomotion {
  readonly #previousFromWorld = createMat4();
  readonly #worldFromSpace = createMat4();
  #started = false;

  /** Returns the reference space's pose within the one of the last frame. */
  step(worldFromRig: Mat4, floorHeightMetres: number): XRRigidTransform {
    const worldFromSpace = mat4.translate(this.#worldFromSpace, worldFromRig, [0, floorHeightMetres, 0]);
    if (this.#started) mat4.multiply(delta, this.#previousFromWorld, worldFromSpace);
    else mat4.identity(delta);
    this.#started = mat4.invert(this.#previousFromWorld, worldFromSpace) !== null;
    const [x, y, z, w] = quat.normalize(rotation, mat4.getRotation(rotation, delta));
    return new XRRigidTransform({ x: delta[12], y: delta[13], z: delta[14] }, { x, y, z, w });
  }
}
