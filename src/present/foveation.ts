/**
 * A layer's fixed foveation. A pass that draws into a foveated layer does not line up with offscreen textures,
 * so it is off while frames read any. A change takes effect in the next frame.
 */
export class Foveation {
  /** What the governor asks for, from 0 to 1. */
  asked = 0;
  readonly #layer: XRProjectionLayer;
  /** The runtime's own choice, which the governor only adds to. */
  readonly #least: number;

  constructor(layer: XRProjectionLayer) {
    this.#layer = layer;
    this.#least = layer.fixedFoveation ?? 0;
  }

  get supported(): boolean {
    return typeof this.#layer.fixedFoveation === 'number';
  }

  /** Whether this frame is foveated. Read it before `follow`. */
  get inForce(): boolean {
    return (this.#layer.fixedFoveation ?? 0) > 0;
  }

  /** Expects the next frame to be like this one. */
  follow(readsScreen: boolean): void {
    const level = readsScreen ? 0 : Math.max(this.#least, this.asked);
    if (this.supported && this.#layer.fixedFoveation !== level) this.#layer.fixedFoveation = level;
  }
}
