import { checkNumber, checkVector } from '../check.ts';
import type { Color } from '../math.ts';

/** Light that comes from everywhere, as the radiance that it gives a white surface facing up or down. */
export class Ambient {
  #sky: Color = [0.01, 0.01, 0.01];
  #ground: Color = [0.01, 0.01, 0.01];

  get sky(): Color {
    return this.#sky;
  }
  set sky(value: ArrayLike<number>) {
    this.#sky = checkVector<Color>('Ambient.sky', value, 3, 0);
  }

  get ground(): Color {
    return this.#ground;
  }
  set ground(value: ArrayLike<number>) {
    this.#ground = checkVector<Color>('Ambient.ground', value, 3, 0);
  }
}

export interface FogOptions {
  color?: ArrayLike<number>;
  density?: number;
  baseHeight?: number;
  heightFalloff?: number;
  beams?: number;
}

/** Air whose density at height y is `density × exp(−heightFalloff × (y − baseHeight))`. */
export class Fog {
  #color: Color = [0, 0, 0];
  #density = 0.03;
  #baseHeight = 0;
  #heightFalloff = 0;
  #beams = 0;

  constructor(options: FogOptions = {}) {
    this.color = options.color ?? this.#color;
    this.density = options.density ?? this.#density;
    this.baseHeight = options.baseHeight ?? this.#baseHeight;
    this.heightFalloff = options.heightFalloff ?? this.#heightFalloff;
    this.beams = options.beams ?? this.#beams;
  }

  /** The radiance that distant things fade to. */
  get color(): Color {
    return this.#color;
  }
  set color(value: ArrayLike<number>) {
    this.#color = checkVector<Color>('Fog.color', value, 3, 0);
  }

  /** Extinction per metre at `baseHeight`. */
  get density(): number {
    return this.#density;
  }
  set density(value: number) {
    this.#density = checkNumber('Fog.density', value, 0);
  }

  get baseHeight(): number {
    return this.#baseHeight;
  }
  set baseHeight(value: number) {
    this.#baseHeight = checkNumber('Fog.baseHeight', value, -Number.MAX_VALUE);
  }

  /** Per metre. Zero makes the fog even. */
  get heightFalloff(): number {
    return this.#heightFalloff;
  }
  set heightFalloff(value: number) {
    this.#heightFalloff = checkNumber('Fog.heightFalloff', value, 0);
  }

  /** The share of extinguished light that scatters, showing the beams of spot and point lights. Zero is off. */
  get beams(): number {
    return this.#beams;
  }
  set beams(value: number) {
    this.#beams = checkNumber('Fog.beams', value, 0, 1);
  }
}
