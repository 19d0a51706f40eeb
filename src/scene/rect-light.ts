import { checkPositive } from '../check.ts';
import { LocalLight, type PointLightOptions } from './lights.ts';

export interface RectLightOptions extends PointLightOptions {
  width?: number;
  height?: number;
}

/** A glowing rectangle: a tube, a window, a screen. It shines from one side, along its own −Z. */
export class RectLight extends LocalLight {
  #width = 1;
  #height = 1;

  constructor(options: RectLightOptions = {}) {
    super(options, 20);
    this.width = options.width ?? this.#width;
    this.height = options.height ?? this.#height;
  }

  /** Metres along its own X. The node's scale does not change it. */
  get width(): number {
    return this.#width;
  }
  set width(value: number) {
    this.#width = checkPositive('RectLight.width', value);
  }

  /** Metres along its own Y. */
  get height(): number {
    return this.#height;
  }
  set height(value: number) {
    this.#height = checkPositive('RectLight.height', value);
  }

  /** @internal */
  override get candela(): number {
    return this.intensity * this.#width * this.#height;
  }

  /** @internal */
  override get size(): number {
    return Math.sqrt(this.#width ** 2 + this.#height ** 2) / 2;
  }

  /** @internal */
  protected override copy(): RectLight {
    return new RectLight(this);
  }
}
