import type {
  Object3D,
  PerspectiveCamera,
  Line as ThreeLine,
  Mesh as ThreeMesh,
  Sprite as ThreeSprite,
  XRGripSpace,
  XRHandSpace,
  XRTargetRaySpace,
} from 'three';
import { invalid } from '../check.ts';
import type { GloamError } from '../errors.ts';
import type { Camera } from '../scene/camera.ts';
import { SceneNode } from '../scene/node.ts';
import { Scene } from '../scene/scene.ts';
import { Assets } from './assets.ts';
import { Atmosphere } from './atmosphere.ts';
import { Context, type Mirror } from './context.ts';
import { Controllers, type Ground } from './controllers.ts';
import { Follower } from './follower.ts';
import { warnOfLeftOut, warnOfObject } from './ignored.ts';
import { LightMirror } from './lights.ts';
import { Lines } from './lines.ts';
import { MaterialMirror } from './materials.ts';
import { MeshMirror } from './meshes.ts';
import { checkObject, type ObjectOptions } from './options.ts';
import { Rig } from './rig.ts';
import { SpriteMirror } from './sprites.ts';

export interface FromThreeOptions {
  /** It drives the preview, and its parent is the player's rig. Without one, pose `scene.camera`. */
  camera?: PerspectiveCamera;
  /** Hears once of each thing that cannot be mirrored. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

/** Makes a scene that follows a three.js scene, or any object of one, in every frame. */
export function fromThree(root: Object3D, options: FromThreeOptions = {}): ThreeScene {
  const { camera = null, onWarning = (message) => console.warn(`Gloam: ${message}`) } = options;
  if (typeof onWarning !== 'function') throw invalid('onWarning', 'a function', onWarning);
  return new ThreeScene(checkObject('The scene', root), camera, new Context(onWarning));
}

/** A scene that follows a three.js scene. It can hold Gloam's own nodes as well. */
export class ThreeScene extends Scene {
  readonly #root: Object3D;
  readonly #context: Context;
  readonly #assets: Assets;
  readonly #lines: Lines;
  readonly #atmosphere: Atmosphere;
  readonly #rig = new Rig();
  readonly #ownCamera: Camera = this.camera;
  /** The parent of all that the mirrors make. */
  readonly #node = new SceneNode({ name: 'three.js' });
  readonly #follower: Follower;
  readonly #controllers: Controllers;

  /** @internal */
  constructor(root: Object3D, camera: PerspectiveCamera | null, context: Context) {
    super();
    this.#root = root;
    this.#context = context;
    this.#assets = new Assets(context, MaterialMirror);
    this.#lines = new Lines(context);
    this.#follower = new Follower(
      context,
      (object) => this.#createMirror(object),
      (object) => this.#assets.anchors.get(object)?.dispose(),
    );
    this.#controllers = new Controllers(root);
    this.#atmosphere = new Atmosphere(this, context);
    this.add(this.#node, this.#rig);
    this.threeCamera = camera;
    this.#follow();
  }

  /** The camera that is followed. In a session it follows the head, and is put back afterwards. */
  get threeCamera(): PerspectiveCamera | null {
    return this.#rig.camera;
  }
  set threeCamera(value: PerspectiveCamera | null) {
    this.#rig.camera = value;
    this.camera = value ? this.#rig.head : this.#ownCamera;
  }

  /** Gives settings to the lights and meshes that are now at or below an object. They add to earlier ones. */
  configure(object: Object3D, options: ObjectOptions): this {
    this.#follower.configure(object, options);
    return this;
  }

  /**
   * A node that moves with a three.js object, until that leaves the scene. Add Gloam's own nodes to it, or
   * name it in a light query's `ignore`.
   */
  nodeOf(object: Object3D): SceneNode {
    const anchor = this.#assets.anchor(checkObject('object', object));
    if (anchor.parent !== this.#node) this.#node.add(anchor);
    return anchor;
  }

  /** As three.js's `renderer.xr.getController`, with its events. Add it to the camera's parent. */
  getController(index: number): XRTargetRaySpace {
    return this.#controllers.get(index).ray;
  }

  /** As three.js's `renderer.xr.getControllerGrip`. */
  getControllerGrip(index: number): XRGripSpace {
    return this.#controllers.get(index).grip;
  }

  /** As three.js's `renderer.xr.getHand`, with its joints and its pinch events. */
  getHand(index: number): XRHandSpace {
    return this.#controllers.get(index).hand;
  }

  /** @internal A session calls it in each frame, before the app's callback. */
  followInput(frame: XRFrame, ground: Ground): void {
    this.#controllers.update(frame, ground);
  }

  /** Also brings the head's pose to the three.js camera, so that the frame's callback sees it. */
  override advance(deltaSeconds: number): void {
    this.#rig.follow();
    super.advance(deltaSeconds);
  }

  /** @internal */
  override update(report?: (error: GloamError) => void): void {
    this.#follow();
    super.update(report);
  }

  #follow(): void {
    const root = this.#root;
    this.#rig.follow();
    // As three.js's renderers do. Apps count on it, for ray casting among other things.
    if (root.matrixWorldAutoUpdate) root.updateMatrixWorld();
    this.#follower.follow(root, this.visible, this.#rig.camera);
    this.#atmosphere.follow(root);
  }

  #createMirror(object: Object3D): Mirror | null {
    const root = this.#node;
    if (this.#assets.anchors.has(object)) this.nodeOf(object);
    if (warnOfLeftOut(object, this.#context)) return null;
    warnOfObject(object, this.#context);
    if (LightMirror.fits(object)) return new LightMirror(object, root, this.#context, this.#assets);
    if (Atmosphere.fits(object)) return this.#atmosphere.mirror(object);
    if ('isLight' in object)
      this.#context.warn(
        object,
        'is left out. Use a point, spot, rectangular, directional or ambient light.',
      );
    if ('isLine' in object) return this.#lines.mirror(object as ThreeLine, root);
    if ('isSprite' in object) return new SpriteMirror(object as ThreeSprite, root, this.#assets);
    return 'isMesh' in object ? new MeshMirror(object as ThreeMesh, root, this.#assets) : null;
  }
}
