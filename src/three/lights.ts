import { mat4 } from 'gl-matrix';
import type { RectAreaLight, Light as ThreeLight, SpotLight as ThreeSpotLight } from 'three';
import { clamp, type Vec3 } from '../math.ts';
import {
  DirectionalLight,
  type LightOptions,
  type LocalLight,
  PointLight,
  SpotLight,
} from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import { RectLight } from '../scene/rect-light.ts';
import type { Assets } from './assets.ts';
import { type Context, copyColor, type Mirror } from './context.ts';
import type { ObjectOptions } from './options.ts';

/** Light here always falls off with the square of distance. Another decay is matched at this distance. */
const MATCHED_METRES = 3;
/** three.js's penumbra is a smoothstep and glTF's a square. Over this share of it, they pass equal light. */
const PENUMBRA_SHARE = 0.75;
const NARROWEST_CONE_RADIANS = 1e-3;

const ORIGIN: Vec3 = [0, 0, 0];

const target: Vec3 = [0, 0, 0];

function kindOf(source: ThreeLight): new (options: LightOptions) => LightMirror['light'] {
  if ('isRectAreaLight' in source) return RectLight;
  return 'isSpotLight' in source ? SpotLight : 'isPointLight' in source ? PointLight : DirectionalLight;
}

/** Follows what shapes a light's shadows: where it is, and how far and wide it reaches. */
export class LightMirror implements Mirror {
  /** The other kinds have some of a spot light's fields. */
  readonly source: ThreeSpotLight;
  readonly light: PointLight | SpotLight | DirectionalLight | RectLight;
  protected readonly assets: Assets;
  /** How much wider than the source's its cone is. */
  protected readonly marginRadians: number = 0;
  #options: ObjectOptions | null = null;

  static fits(source: object): source is ThreeLight {
    return 'isPointLight' in source || 'isSpotLight' in source || 'isDirectionalLight' in source;
  }

  constructor(source: ThreeLight, root: SceneNode, assets: Assets) {
    const Kind = kindOf(source);
    this.source = source as ThreeSpotLight;
    this.light = new Kind({ name: source.name });
    this.assets = assets;
    root.add(this.light);
  }

  follow(options: ObjectOptions): void {
    const { source, light } = this;
    if (options !== this.#options) this.#configure(options);
    light.visible = true;
    light.shadows = source.castShadow ? (options.shadows ?? 'auto') : 'off';
    for (let i = 0; i < 3; i++) light.position[i] = source.matrixWorld.elements[12 + i];
    if (source.target) {
      for (let i = 0; i < 3; i++) target[i] = source.target.matrixWorld.elements[12 + i];
      light.lookAt(target);
    }
    if (!(light instanceof DirectionalLight)) light.range = source.distance > 0 ? source.distance : Infinity;
    if (light instanceof SpotLight)
      light.outerConeAngle = clamp(source.angle + this.marginRadians, NARROWEST_CONE_RADIANS, Math.PI / 2);
  }

  hide(): void {
    this.light.visible = false;
  }

  dispose(): void {
    this.light.dispose();
  }

  #configure(options: ObjectOptions): void {
    const { light } = this;
    const chosen = new DirectionalLight({ ...options, holder: null });
    this.#options = options;
    light.holder = options.holder ? this.assets.anchor(options.holder) : null;
    light.shadowFilter = chosen.shadowFilter;
    light.shadowMapSize = chosen.shadowMapSize;
    light.radius = chosen.radius;
    light.priority = chosen.priority;
    if (!(light instanceof DirectionalLight)) return;
    light.cascades = chosen.cascades;
    light.shadowDistance = chosen.shadowDistance;
    light.farShadows = chosen.farShadows;
  }
}

/** Follows the light that it gives as well. */
export class ShiningLightMirror extends LightMirror {
  readonly #context: Context;
  readonly #isSun: boolean;
  #decay = 2;

  static override fits(source: object): source is ThreeLight {
    return LightMirror.fits(source) || 'isSunLight' in source || 'isRectAreaLight' in source;
  }

  constructor(source: ThreeLight, root: SceneNode, context: Context, assets: Assets) {
    super(source, root, assets);
    this.#context = context;
    this.#isSun = 'isSunLight' in source;
  }

  override follow(options: ObjectOptions): void {
    const { source, light } = this;
    super.follow(options);
    // A SunLight has no target.
    if (this.#isSun) light.lookAt(ORIGIN);
    copyColor(light.color, source.color);
    if (light instanceof DirectionalLight) light.intensity = Math.max(source.intensity, 0);
    else if (light instanceof RectLight) followRectangle(light, source as ThreeLight as RectAreaLight);
    else this.#followFalloff(light);
    if (light instanceof SpotLight) this.#followCone(light);
  }

  #followFalloff(light: LocalLight): void {
    const { intensity, decay } = this.source;
    if (decay !== this.#decay && decay !== 2)
      this.#context.warn(this.source, 'is drawn with a decay of 2. Set that, and adjust its intensity.');
    this.#decay = decay;
    light.intensity = Math.max(intensity, 0) * Math.min(MATCHED_METRES, light.range / 2) ** (2 - decay);
  }

  #followCone(light: SpotLight): void {
    const { penumbra, map } = this.source;
    const outer = light.outerConeAngle;
    const fullCosine = Math.cos(outer * (1 - penumbra));
    light.innerConeAngle = Math.min(
      Math.acos(Math.cos(outer) + PENUMBRA_SHARE * (fullCosine - Math.cos(outer))),
      outer,
    );
    light.texture = this.assets.textures.get('color', map);
  }
}

/** Both are measured in nits, and shine along their own −Z. */
function followRectangle(light: RectLight, { width, height, intensity, matrixWorld }: RectAreaLight): void {
  light.visible = width > 0 && height > 0;
  if (!light.visible) return;
  light.width = width;
  light.height = height;
  light.intensity = Math.max(intensity, 0);
  mat4.getRotation(light.rotation, matrixWorld.elements);
}
