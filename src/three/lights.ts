import type { Light as ThreeLight, SpotLight as ThreeSpotLight } from 'three';
import type { Vec3 } from '../math.ts';
import { DirectionalLight, type LocalLight, PointLight, SpotLight } from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import type { Assets } from './assets.ts';
import { type Context, copyColor, type Mirror } from './context.ts';
import type { ObjectOptions } from './options.ts';

/** Light here always falls off with the square of distance. Another decay is matched at this distance. */
const MATCHED_METRES = 3;
/** three.js's penumbra is a smoothstep and glTF's a square. Over this share of it, they pass equal light. */
const PENUMBRA_SHARE = 0.75;
const NARROWEST_CONE_RADIANS = 1e-3;

const target: Vec3 = [0, 0, 0];

export class LightMirror implements Mirror {
  /** The other kinds have some of a spot light's fields. */
  readonly #source: ThreeSpotLight;
  readonly #light: PointLight | SpotLight | DirectionalLight;
  readonly #context: Context;
  readonly #assets: Assets;
  #options: ObjectOptions | null = null;
  #decay = 2;

  static fits(source: object): source is ThreeLight {
    return 'isPointLight' in source || 'isSpotLight' in source || 'isDirectionalLight' in source;
  }

  constructor(source: ThreeLight, root: SceneNode, context: Context, assets: Assets) {
    const Kind =
      'isSpotLight' in source ? SpotLight : 'isPointLight' in source ? PointLight : DirectionalLight;
    this.#source = source as ThreeSpotLight;
    this.#light = new Kind({ name: source.name });
    this.#context = context;
    this.#assets = assets;
    root.add(this.#light);
  }

  follow(options: ObjectOptions): void {
    const source = this.#source;
    const light = this.#light;
    if (options !== this.#options) this.#configure(options);
    light.visible = true;
    light.shadows = source.castShadow ? (options.shadows ?? 'auto') : 'off';
    copyColor(light.color, source.color);
    for (let i = 0; i < 3; i++) light.position[i] = source.matrixWorld.elements[12 + i];
    if (source.target) {
      for (let i = 0; i < 3; i++) target[i] = source.target.matrixWorld.elements[12 + i];
      light.lookAt(target);
    }
    if (light instanceof DirectionalLight) light.intensity = Math.max(source.intensity, 0);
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
  }

  #followFalloff(light: LocalLight): void {
    const { intensity, distance, decay } = this.#source;
    if (decay !== this.#decay && decay !== 2)
      this.#context.warn(this.#source, 'is drawn with a decay of 2. Set that, and adjust its intensity.');
    this.#decay = decay;
    light.range = distance > 0 ? distance : Infinity;
    light.intensity = Math.max(intensity, 0) * Math.min(MATCHED_METRES, light.range / 2) ** (2 - decay);
  }

  #followCone(light: SpotLight): void {
    const { angle, penumbra, map } = this.#source;
    const outer = Math.min(Math.max(angle, NARROWEST_CONE_RADIANS), Math.PI / 2);
    const fullCosine = Math.cos(outer * (1 - penumbra));
    light.outerConeAngle = outer;
    light.innerConeAngle = Math.min(
      Math.acos(Math.cos(outer) + PENUMBRA_SHARE * (fullCosine - Math.cos(outer))),
      outer,
    );
    light.texture = this.#assets.textures.get('color', map);
  }
}
