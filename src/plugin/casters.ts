import type {
  InstancedBufferGeometry,
  Object3D,
  Camera as ThreeCamera,
  Light as ThreeLight,
  Mesh as ThreeMesh,
  SpotLight as ThreeSpotLight,
} from 'three';
import type { Light } from '../scene/lights.ts';
import { Scene } from '../scene/scene.ts';
import { Assets } from '../three/assets.ts';
import { Context, type Mirror } from '../three/context.ts';
import { Follower } from '../three/follower.ts';
import { LightMirror } from '../three/lights.ts';
import { MeshMirror } from '../three/meshes.ts';
import { CasterLook } from './materials.ts';

/** Any kind of light that has a shadow. */
export type ShadowLight = ThreeLight & Pick<ThreeSpotLight, 'shadow'>;

class WideLightMirror extends LightMirror {
  /** The mask says "lit" beyond the cone. That must not show at a rim which three.js rounds differently. */
  protected override readonly marginRadians: number = 0.01;
}

/** The part of a three.js scene that casts or takes shadows, as a scene of Gloam's. */
export class Casters {
  readonly scene: Scene = new Scene();
  readonly follower: Follower;
  /** The lights that cast, by their channel in the mask: three.js's own, and Gloam's for them. */
  readonly sources: ShadowLight[] = [];
  readonly lights: Light[] = [];
  readonly #root: Object3D;
  readonly #context: Context;
  readonly #assets: Assets;
  readonly #accepts: (light: ShadowLight) => boolean;
  #count = 0;

  constructor(root: Object3D, accepts: (light: ShadowLight) => boolean, warn: (message: string) => void) {
    this.#root = root;
    this.#accepts = accepts;
    this.#context = new Context(warn);
    this.#assets = new Assets(this.#context, CasterLook);
    this.follower = new Follower(this.#context, this.#assets, (object) => this.#createMirror(object));
    this.scene.add(this.follower.node);
  }

  follow(camera: ThreeCamera | null): void {
    this.#count = 0;
    this.follower.follow(this.#root, true, camera);
    this.sources.length = this.lights.length = this.#count;
  }

  #createMirror(object: Object3D): Mirror | null {
    const { node } = this.follower;
    if (LightMirror.fits(object)) {
      const mirror = new WideLightMirror(object, node, this.#assets);
      return whileWanted(mirror, () => this.#enlist(mirror));
    }
    if (!('isMesh' in object)) return null;
    const mesh = object as ThreeMesh;
    return whileWanted(new MeshMirror(mesh, node, this.#assets), () => this.#matters(mesh));
  }

  #matters(mesh: ThreeMesh): boolean {
    if (!mesh.castShadow && !mesh.receiveShadow) return false;
    const geometry = mesh.geometry as InstancedBufferGeometry;
    if (!('isBatchedMesh' in mesh || geometry.isInstancedBufferGeometry)) return true;
    this.#context.warn(mesh, 'neither casts nor takes shadows. Use a Mesh or an InstancedMesh.');
    return false;
  }

  /** Gives a light its channel, if it casts. */
  #enlist({ source, light }: LightMirror): boolean {
    if (!source.castShadow || !this.#accepts(source)) return false;
    const { sources, lights } = this;
    let place = this.#count++;
    for (; place > 0 && rankOf(sources[place - 1]) > rankOf(source); place--) {
      sources[place] = sources[place - 1];
      lights[place] = lights[place - 1];
    }
    sources[place] = source;
    lights[place] = light;
    return true;
  }
}

/** Lights go by kind, and within a kind as WebGLRenderer numbers them, so a shader knows each one's channel. */
function rankOf(light: ShadowLight): number {
  if ('isSpotLight' in light) return (light as ThreeSpotLight).map ? 1 : 2;
  return 'isPointLight' in light ? 0 : 3;
}

function whileWanted(mirror: Mirror, isWanted: () => boolean): Mirror {
  return {
    follow: (options) => (isWanted() ? mirror.follow(options) : mirror.hide()),
    hide: () => mirror.hide(),
    dispose: () => mirror.dispose(),
  };
}
