import { checkInstance, checkNumber, checkPositive, checkVector, invalid } from '../check.ts';
import type { Color } from '../math.ts';
import { type Copies, type NodeOptions, SceneNode } from './node.ts';
import { LIGHT_CHECKS, LIGHT_DEFAULTS, type ShadowFilter, type ShadowMode } from './shadow-settings.ts';
import { Texture } from './texture.ts';

export interface LightOptions extends NodeOptions {
  color?: ArrayLike<number>;
  intensity?: number;
  shadows?: ShadowMode;
  shadowFilter?: ShadowFilter;
  shadowMapSize?: number | null;
  radius?: number;
  priority?: number;
  holder?: SceneNode | null;
}

/** What all lights share. A setting that makes no sense throws as it is assigned. */
export abstract class Light extends SceneNode {
  #holder: SceneNode | null = null;
  #color: Color = [1, 1, 1];
  #intensity = 1;
  #shadows = LIGHT_DEFAULTS.shadows;
  #shadowFilter = LIGHT_DEFAULTS.shadowFilter;
  #shadowMapSize = LIGHT_DEFAULTS.shadowMapSize;
  #radius = LIGHT_DEFAULTS.radius;
  #priority = LIGHT_DEFAULTS.priority;

  constructor(options: LightOptions, defaultIntensity: number) {
    super(options);
    this.color = options.color ?? this.#color;
    this.intensity = options.intensity ?? defaultIntensity;
    this.shadows = options.shadows ?? this.#shadows;
    this.shadowFilter = options.shadowFilter ?? this.#shadowFilter;
    this.shadowMapSize = options.shadowMapSize ?? null;
    this.radius = options.radius ?? this.#radius;
    this.priority = options.priority ?? this.#priority;
    this.holder = options.holder ?? null;
  }

  /** Linear. */
  get color(): Color {
    return this.#color;
  }
  set color(value: ArrayLike<number>) {
    this.#color = checkVector<Color>('Light.color', value, 3, 0);
  }

  /** Candela for point and spot lights, lux for directional ones, and nits for rectangles. */
  get intensity(): number {
    return this.#intensity;
  }
  set intensity(value: number) {
    this.#intensity = checkNumber('Light.intensity', value, 0);
  }

  /** Anything but 'auto' pins the technique: neither ranking nor the governor changes it. */
  get shadows(): ShadowMode {
    return this.#shadows;
  }
  set shadows(value: ShadowMode) {
    this.#shadows = LIGHT_CHECKS.shadows(value);
  }

  /** How shadow maps are read. Volumes are always hard. */
  get shadowFilter(): ShadowFilter {
    return this.#shadowFilter;
  }
  set shadowFilter(value: ShadowFilter) {
    this.#shadowFilter = LIGHT_CHECKS.shadowFilter(value);
  }

  /** Texels along one side of each face or cascade. Null follows the light's size on screen. */
  get shadowMapSize(): number | null {
    return this.#shadowMapSize;
  }
  set shadowMapSize(value: number | null) {
    this.#shadowMapSize = LIGHT_CHECKS.shadowMapSize(value);
  }

  /** The size of the source, for soft shadows: metres, or radians for a directional light. */
  get radius(): number {
    return this.#radius;
  }
  set radius(value: number) {
    this.#radius = LIGHT_CHECKS.radius(value);
  }

  /** Multiplies the light's importance when lights compete for the best shadows. */
  get priority(): number {
    return this.#priority;
  }
  set priority(value: number) {
    this.#priority = LIGHT_CHECKS.priority(value);
  }

  /** This node and everything below it cast no shadow from this light: the hand, or the lantern. */
  get holder(): SceneNode | null {
    return this.#holder;
  }
  set holder(value: SceneNode | null) {
    this.#holder =
      value === null ? null : checkInstance('Light.holder', value, SceneNode, 'a SceneNode or null');
  }

  /** @internal What it sends along its axis, as if from a point. A sun's is its lux. */
  get candela(): number {
    return this.#intensity;
  }

  /** @internal How far its source reaches from its middle. */
  get size(): number {
    return this.#radius;
  }

  /** @internal */
  protected override relink(copies: Copies): void {
    this.holder &&= copies.get(this.holder) ?? this.holder;
  }
}

export interface PointLightOptions extends LightOptions {
  range?: number;
}

/** A light that shines from a place, and dims with distance. */
export abstract class LocalLight extends Light {
  #range = Infinity;

  constructor(options: PointLightOptions, defaultIntensity: number) {
    super(options, defaultIntensity);
    this.range = options.range ?? this.#range;
  }

  /** Metres at which the light has faded to nothing. Shadows end there too, so a short range is fast. */
  get range(): number {
    return this.#range;
  }
  set range(value: number) {
    this.#range = checkPositive('Light.range', value, Infinity);
  }
}

export class PointLight extends LocalLight {
  constructor(options: PointLightOptions = {}) {
    super(options, 20);
  }

  /** @internal */
  protected override copy(): PointLight {
    return new PointLight(this);
  }
}

export interface SpotLightOptions extends PointLightOptions {
  innerConeAngle?: number;
  outerConeAngle?: number;
  texture?: Texture | null;
}

/** Shines along its own −Z. */
export class SpotLight extends LocalLight {
  #texture: Texture | null = null;
  #innerConeAngle = 0;
  #outerConeAngle = Math.PI / 4;

  constructor(options: SpotLightOptions = {}) {
    super(options, 60);
    this.outerConeAngle = options.outerConeAngle ?? this.#outerConeAngle;
    this.innerConeAngle = options.innerConeAngle ?? this.#innerConeAngle;
    this.texture = options.texture ?? null;
  }

  /** An image that the light projects, stretched over the square around its outer cone. */
  get texture(): Texture | null {
    return this.#texture;
  }
  set texture(value: Texture | null) {
    this.#texture =
      value === null ? null : checkInstance('SpotLight.texture', value, Texture, 'a Texture or null');
  }

  /** Radians from the axis to where the light starts to dim. At or past the outer angle, the edge is hard. */
  get innerConeAngle(): number {
    return this.#innerConeAngle;
  }
  set innerConeAngle(value: number) {
    this.#innerConeAngle = checkConeAngle('innerConeAngle', value, value >= 0);
  }

  /** Radians from the axis to the cone's edge, at most π/2. */
  get outerConeAngle(): number {
    return this.#outerConeAngle;
  }
  set outerConeAngle(value: number) {
    this.#outerConeAngle = checkConeAngle('outerConeAngle', value, value > 0);
  }

  /** @internal */
  protected override copy(): SpotLight {
    return new SpotLight(this);
  }
}

function checkConeAngle(field: string, radians: number, wideEnough: boolean): number {
  // Files round π/2 up when they store it in single precision.
  if (typeof radians === 'number' && wideEnough && radians <= Math.PI / 2 + 1e-4)
    return Math.min(radians, Math.PI / 2);
  throw invalid(`SpotLight.${field}`, 'an angle in radians between 0 and π/2 (90°)', radians);
}

export interface DirectionalLightOptions extends LightOptions {
  cascades?: number;
  shadowDistance?: number;
  farShadows?: boolean;
}

/** The sun or the moon: parallel light along the node's −Z. */
export class DirectionalLight extends Light {
  #cascades = LIGHT_DEFAULTS.cascades;
  #shadowDistance = LIGHT_DEFAULTS.shadowDistance;
  #farShadows = LIGHT_DEFAULTS.farShadows;

  constructor(options: DirectionalLightOptions = {}) {
    super(options, 2);
    this.cascades = options.cascades ?? this.#cascades;
    this.shadowDistance = options.shadowDistance ?? this.#shadowDistance;
    this.farShadows = options.farShadows ?? false;
  }

  /** How many shadow maps cover the view, from one to four. */
  get cascades(): number {
    return this.#cascades;
  }
  set cascades(value: number) {
    this.#cascades = LIGHT_CHECKS.cascades(value);
  }

  /** Metres from the viewer at which mapped shadows have faded out. Volumes have no such limit. */
  get shadowDistance(): number {
    return this.#shadowDistance;
  }
  set shadowDistance(value: number) {
    this.#shadowDistance = LIGHT_CHECKS.shadowDistance(value);
  }

  /** Whether still meshes go on casting past `shadowDistance`, through distance fields. */
  get farShadows(): boolean {
    return this.#farShadows;
  }
  set farShadows(value: boolean) {
    this.#farShadows = LIGHT_CHECKS.farShadows(value);
  }

  /** @internal */
  protected override copy(): DirectionalLight {
    return new DirectionalLight(this);
  }
}
