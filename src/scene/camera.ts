import { checkPositive } from '../check.ts';
import { type NodeOptions, SceneNode } from './node.ts';

export interface CameraOptions extends NodeOptions {
  fovYRadians?: number;
  nearMetres?: number;
}

/** A perspective view along the node's −Z. There is no far plane. In a session it follows the head. */
export class Camera extends SceneNode {
  #fovYRadians = Math.PI / 3;
  #nearMetres = 0.05;

  constructor(options: CameraOptions = {}) {
    super(options);
    this.fovYRadians = options.fovYRadians ?? this.#fovYRadians;
    this.nearMetres = options.nearMetres ?? this.#nearMetres;
  }

  /** The vertical field of view. A headset brings its own. */
  get fovYRadians(): number {
    return this.#fovYRadians;
  }
  set fovYRadians(value: number) {
    this.#fovYRadians = checkPositive('Camera.fovYRadians', value, 3.14);
  }

  get nearMetres(): number {
    return this.#nearMetres;
  }
  set nearMetres(value: number) {
    this.#nearMetres = checkPositive('Camera.nearMetres', value);
  }

  /** @internal */
  protected override copy(): Camera {
    return new Camera(this);
  }
}
