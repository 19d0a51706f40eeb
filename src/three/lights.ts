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

const KINDS = ['isPointLight', 'isSpotLight', 'isDirectionalLight', 'isSunLight', 'isRectAreaLight'];
const ORIGIN: Vec3 = [0, 0, 0];

const target: Vec3 = [0, 0, 0];

function kindOf(
  source: ThreeLight,
): new (
  options: LightOptions,
) => PointLight | SpotLight | DirectionalLight | RectLight {
  if ('isRectAreaLight' in source) return RectLight;
  return 'isSpotLight' in source ? SpotLight : 'isPointLight' in source ? PointLight : DirectionalLight;
}

export class LightMirror implements Mirror {
  /** The other kinds have some of a spot light's fields. */
  readonly #source: ThreeSpotLight;
  readonly #light: PointLight | SpotLight | DirectionalLight | RectLight;
  readonly #context: Context;
  readonly #assets: Assets;
  readonly #isSun: boolean;
  #options: ObjectOptions | null = null;
  #decay = 2;

  static fits(source: object): source is ThreeLight {
    return KINDS.some((kind) => kind in source);
  }

  constructor(source: ThreeLight, root: SceneNode, context: Context, assets: Assets) {
    const Kind = kindOf(source);
    this.#source = source as ThreeSpotLight;
    this.#light = new Kind({ name: source.name });
    this.#context = context;
    this.#assets = assets;
    this.#isSun = 'isSunLight' in source;
    root.add(this.#light);
  }

  follow(options: ObjectOptions): void {
    const source = this.#source;
    const light = this.#light;
    if (options !== this.#options) this.#configure(options);
    light.visible = true;
    light.shadows = source.castShadow ? (options.shadows ?? 'auto') : 'off';
    for (let i = 0; i < 3; i++) light.position[i] = source.matrixWorld.elements[12 + i];
    if (source.target) {
      for (let i = 0; i < 3; i++) target[i] = source.target.matrixWorld.elements[12 + i];
      light.lookAt(target);
    }
    // A SunLight has no target.
    if (this.#isSun) light.lookAt(ORIGIN);
    if (!(light instanceof DirectionalLight)) light.range = source.distance > 0 ? source.distance : Infinity;
    copyColor(light.color, source.color);
    if (light instanceof DirectionalLight) light.intensity = Math.max(source.intensity, 0);
    else if (light instanceof RectLight) followRectangle(light, source as ThreeLight as RectAreaLight);
    else this.#followFalloff(light);
    if (light instanceof SpotLight) this.#followCone(light);
  }

  hide(): void {
    this.#light.visible = false;
  }

  dispose(): void {
    this.#light.dispose();
  }

  #configure(options: ObjectOptions): void {
    const light = this.#light;
    const chosen = new DirectionalLight({ ...options, holder: null });
    this.#options = options;
    light.holder = options.holder ? this.#assets.anchor(options.holder) : null;
    light.shadowFilter = chosen.shadowFilter;
    light.shadowMapSize = chosen.shadowMapSize;
    light.radius = chosen.radius;
    light.priority = chosen.priority;
    if (!(light instanceof DirectionalLight)) return;
    light.cascades = chosen.cascades;
    light.shadowDistance = chosen.shadowDistance;
    light.farShadows = chosen.farShadows;
  }

  #followFalloff(light: LocalLight): void {
    const { intensity, decay } = this.#source;
    if (decay !== this.#decay && decay !== 2)
      this.#context.warn(this.#source, 'is drawn with a decay of 2. Set that, and adjust its intensity.');
    this.#decay = decay;
    light.intensity = Math.max(intensity, 0) * Math.min(MATCHED_METRES, light.range / 2) ** (2 - decay);
  }

  #followCone(light: SpotLight): void {
    const { angle, penumbra, map } = this.#source;
    const outer = clamp(angle, NARROWEST_CONE_RADIANS, Math.PI / 2);
    light.outerConeAngle = outer;
    const fullCosine = Math.cos(outer * (1 - penumbra));
    light.innerConeAngle = Math.min(
      Math.acos(Math.cos(outer) + PENUMBRA_SHARE * (fullCosine - Math.cos(outer))),
      outer,
    );
    light.texture = this.#assets.textures.get('color', map);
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
