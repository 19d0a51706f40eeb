import type { AmbientLight, HemisphereLight, Object3D, Scene as ThreeRoot } from 'three';
import { type Color, length3 } from '../math.ts';
import { Fog } from '../scene/atmosphere.ts';
import type { Scene } from '../scene/scene.ts';
import { type Context, copyColor, type Mirror } from './context.ts';
import { EnvironmentMirror } from './environment.ts';

const upper: Color = [0, 0, 0];
const lower: Color = [0, 0, 0];

/** Ambient light, fog, background and environment. Each is the app's own to set until the three.js scene has one. */
export class Atmosphere {
  readonly #scene: Scene;
  readonly #context: Context;
  readonly #environment: EnvironmentMirror;
  /** The last pass in which an ambient light shone. */
  #litPass = Number.NaN;
  #fog: unknown = null;
  #background: unknown = null;

  static fits(source: object): source is AmbientLight | HemisphereLight {
    return 'isAmbientLight' in source || 'isHemisphereLight' in source;
  }

  constructor(scene: Scene, context: Context) {
    this.#scene = scene;
    this.#context = context;
    this.#environment = new EnvironmentMirror(scene, context);
    this.#darken();
  }

  mirror(light: AmbientLight | HemisphereLight): Mirror {
    return { follow: () => this.#addLight(light), hide() {}, dispose() {} };
  }

  /** Comes after the pass's lights. */
  follow(root: Object3D): void {
    const scene = this.#scene;
    const { fog = null, background = null } = root as Partial<ThreeRoot>;
    if (this.#litPass === this.#context.pass - 1) this.#darken();

    if (fog) {
      scene.fog ??= new Fog();
      copyColor(scene.fog.color, fog.color);
      // Neither of three.js's curves is exponential. Each is matched where it hides half.
      scene.fog.density =
        'density' in fog
          ? Math.abs(fog.density) * Math.sqrt(Math.LN2)
          : Math.LN2 / Math.max((fog.near + fog.far) / 2, 1e-6);
    } else if (this.#fog) {
      scene.fog = null;
    }

    if (background && 'isColor' in background) {
      copyColor(scene.background, background);
    } else if (background !== this.#background) {
      scene.background.fill(0);
    }
    this.#fog = fog;
    this.#background = background;
    if ((root as ThreeRoot).isScene) this.#environment.follow(root as ThreeRoot);
  }

  #darken(): void {
    this.#scene.ambient.sky.fill(0);
    this.#scene.ambient.ground.fill(0);
  }

  #addLight(light: AmbientLight | HemisphereLight): void {
    if (this.#litPass !== this.#context.pass) this.#darken();
    this.#litPass = this.#context.pass;
    const { sky, ground } = this.#scene.ambient;
    copyColor(upper, light.color);
    copyColor(lower, 'groundColor' in light ? light.groundColor : light.color);
    // A hemisphere's sky lies towards its position. Only the upward part of that is kept.
    const m = light.matrixWorld.elements;
    const up = 0.5 + (0.5 * m[13]) / (length3(m[12], m[13], m[14]) || 1);
    // three.js gives irradiance, and Gloam the radiance of a white surface.
    const scale = Math.max(light.intensity, 0) / Math.PI;
    for (let i = 0; i < 3; i++) {
      sky[i] += scale * (up * upper[i] + (1 - up) * lower[i]);
      ground[i] += scale * (up * lower[i] + (1 - up) * upper[i]);
    }
  }
}
