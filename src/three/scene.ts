import type { LOD, Object3D, PerspectiveCamera, Mesh as ThreeMesh } from 'three';
import { invalid } from '../check.ts';
import type { GloamError } from '../errors.ts';
import type { Camera } from '../scene/camera.ts';
import { SceneNode } from '../scene/node.ts';
import { Scene } from '../scene/scene.ts';
import { Assets } from './assets.ts';
import { Atmosphere } from './atmosphere.ts';
import { Context, type Mirror } from './context.ts';
import { LightMirror } from './lights.ts';
import { MeshMirror } from './meshes.ts';
import { checkObject, checkOptions, type ObjectOptions } from './options.ts';
import { Rig } from './rig.ts';

export interface FromThreeOptions {
  /** It drives the preview, and its parent is the player's rig. Without one, pose `scene.camera`. */
  camera?: PerspectiveCamera;
  /** Hears once of each thing that cannot be mirrored. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

interface Entry {
  readonly object: Object3D;
  /** Null for what draws nothing itself, such as a group or a bone. */
  readonly mirror: Mirror | null;
  options: ObjectOptions;
  /** The last pass that found it in the scene. */
  pass: number;
}

const NO_OPTIONS: ObjectOptions = {};
const UNDRAWN = ['isLine', 'isPoints', 'isSprite', 'isBatchedMesh', 'isLight'];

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
  readonly #atmosphere: Atmosphere;
  readonly #rig = new Rig();
  readonly #ownCamera: Camera = this.camera;
  readonly #mirrored = new SceneNode({ name: 'three.js' });
  readonly #entries = new Map<Object3D, Entry>();
  /** The entries in the order of the last pass. Most passes go the same way, and then look nothing up. */
  readonly #order: Entry[] = [];
  #visited = 0;
  readonly #options = new WeakMap<Object3D, ObjectOptions>();

  /** @internal */
  constructor(root: Object3D, camera: PerspectiveCamera | null, context: Context) {
    super();
    this.#root = root;
    this.#context = context;
    this.#assets = new Assets(context);
    this.#atmosphere = new Atmosphere(this, context);
    this.add(this.#mirrored, this.#rig);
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
    checkOptions(options);
    checkObject('object', object).traverse((each) => {
      const merged = { ...this.#options.get(each), ...options };
      const entry = this.#entries.get(each);
      this.#options.set(each, merged);
      if (entry) entry.options = merged;
    });
    return this;
  }

  /**
   * A node that moves with a three.js object, until that leaves the scene. Add Gloam's own nodes to it, or
   * name it in a light query's `ignore`.
   */
  nodeOf(object: Object3D): SceneNode {
    const anchor = this.#assets.anchor(checkObject('object', object));
    if (anchor.parent !== this.#mirrored) this.#mirrored.add(anchor);
    return anchor;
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
    this.#context.pass++;
    this.#rig.follow();
    // As three.js's renderers do. Apps count on it, for ray casting among other things.
    if (root.matrixWorldAutoUpdate) root.updateMatrixWorld();
    this.#visited = 0;
    this.#visit(root, this.visible, this.#rig.camera?.layers.mask ?? 1);
    if (this.#visited < this.#entries.size) this.#sweep();
    this.#atmosphere.follow(root);
  }

  #visit(object: Object3D, parentShown: boolean, layers: number): void {
    const shown = parentShown && object.visible;
    let entry: Entry | undefined = this.#order[this.#visited];
    if (entry?.object !== object) entry = this.#entries.get(object) ?? this.#enter(object);
    this.#order[this.#visited++] = entry;
    entry.pass = this.#context.pass;

    if (entry.mirror) {
      if (shown && (object.layers.mask & layers) !== 0) this.#followMirror(entry, entry.mirror);
      else entry.mirror.hide();
    } else if (shown && (object as LOD).isLOD && (object as LOD).autoUpdate && this.#rig.camera) {
      (object as LOD).update(this.#rig.camera);
    }
    const { children } = object;
    for (let i = 0; i < children.length; i++) this.#visit(children[i], shown, layers);
  }

  /** One object that is broken, such as by a NaN or an image from another origin, must not stop the frame. */
  #followMirror(entry: Entry, mirror: Mirror): void {
    try {
      mirror.follow(entry.options);
    } catch (error) {
      mirror.hide();
      this.#context.warn(entry.object, `is left out. ${(error as Error).message}`);
    }
  }

  #enter(object: Object3D): Entry {
    const options = this.#options.get(object) ?? NO_OPTIONS;
    const entry = { object, mirror: this.#createMirror(object), options, pass: 0 };
    this.#entries.set(object, entry);
    if (this.#assets.anchors.has(object)) this.nodeOf(object);
    return entry;
  }

  #createMirror(object: Object3D): Mirror | null {
    const root = this.#mirrored;
    if (LightMirror.fits(object)) return new LightMirror(object, root, this.#context, this.#assets);
    if (Atmosphere.fits(object)) return this.#atmosphere.mirror(object);
    if (UNDRAWN.some((flag) => flag in object)) {
      const cure =
        'isLight' in object ? 'a point, spot, directional or ambient light' : 'a Mesh or an InstancedMesh';
      this.#context.warn(object, `is left out. Use ${cure}.`);
      return null;
    }
    return 'isMesh' in object ? new MeshMirror(object as ThreeMesh, root, this.#assets) : null;
  }

  #sweep(): void {
    this.#order.length = this.#visited;
    // Newest first, since a node is quickest to remove from the end of its parent's children.
    for (const { object, mirror, pass } of [...this.#entries.values()].reverse()) {
      if (pass === this.#context.pass) continue;
      mirror?.dispose();
      this.#assets.anchors.get(object)?.dispose();
      this.#entries.delete(object);
    }
  }
}
