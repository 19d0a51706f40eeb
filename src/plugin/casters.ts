import type { Object3D, Camera as ThreeCamera, Mesh as ThreeMesh, SpotLight as ThreeSpotLight } from 'three';
import type { LightInput } from '../frame/inputs.ts';
import type { Context, Mirror } from '../three/context.ts';
import { Follower } from '../three/follower.ts';
import type { Extras } from './extras.ts';
import { isServedLight, type ShadowLight, SourceMirror } from './lights.ts';
import { CasterMirror } from './meshes.ts';
import type { Records } from './records.ts';
import { Stock } from './stock.ts';

/** The part of a three.js scene that casts or takes shadows. */
export class Casters {
  readonly scene: Records;
  readonly follower: Follower;
  /** The lights that cast, by their channel in the mask: three.js's own, and the records of them. */
  readonly sources: ShadowLight[] = [];
  readonly lights: LightInput[] = [];
  readonly #root: Object3D;
  readonly #stock: Stock;
  readonly #accepts: (light: ShadowLight) => boolean;
  #count = 0;

  constructor(root: Object3D, accepts: (light: ShadowLight) => boolean, context: Context, extras: Extras) {
    this.#root = root;
    this.#accepts = accepts;
    this.#stock = new Stock(context, extras);
    this.scene = this.#stock.records;
    this.follower = new Follower(context, (object) => this.#createMirror(object));
  }

  follow(camera: ThreeCamera | null): void {
    this.#count = 0;
    this.follower.follow(this.#root, true, camera);
    this.sources.length = this.lights.length = this.#count;
  }

  #createMirror(object: Object3D): Mirror | null {
    if (isServedLight(object)) return new SourceMirror(object, this.#stock, (mirror) => this.#enlist(mirror));
    return 'isMesh' in object ? new CasterMirror(object as ThreeMesh, this.#stock) : null;
  }

  /** Gives a light its channel, if it casts. */
  #enlist({ source, record }: SourceMirror): boolean {
    if (!source.castShadow || !this.#accepts(source)) return false;
    const { sources, lights } = this;
    let place = this.#count++;
    for (; place > 0 && rankOf(sources[place - 1]) > rankOf(source); place--) {
      sources[place] = sources[place - 1];
      lights[place] = lights[place - 1];
    }
    sources[place] = source;
    lights[place] = record;
    return true;
  }
}

/** Lights go by kind, and within a kind as WebGLRenderer numbers them, so a shader knows each one's channel. */
function rankOf(light: ShadowLight): number {
  if ('isSpotLight' in light) return (light as ThreeSpotLight).map ? 1 : 2;
  return 'isPointLight' in light ? 0 : 3;
}
