import type { LOD, Object3D, Camera as ThreeCamera } from 'three';
import type { Context, Mirror } from './context.ts';
import { checkObject, checkOptions, type ObjectOptions } from './options.ts';

interface Entry {
  readonly object: Object3D;
  /** Null for what draws nothing itself, such as a group or a bone. */
  readonly mirror: Mirror | null;
  options: ObjectOptions;
  /** The last pass that found it in the scene. */
  pass: number;
}

const NO_OPTIONS: ObjectOptions = {};

/** Walks a three.js scene, and keeps a mirror of each object for as long as that is in it. */
export class Follower {
  readonly #context: Context;
  readonly #createMirror: (object: Object3D) => Mirror | null;
  readonly #onLeave: ((object: Object3D) => void) | undefined;
  readonly #entries = new Map<Object3D, Entry>();
  /** The entries in the order of the last pass. Most passes go the same way, and then look nothing up. */
  readonly #order: Entry[] = [];
  #visited = 0;
  readonly #options = new WeakMap<Object3D, ObjectOptions>();

  /** Each callback hears of every object: as it enters the scene, and once it has left. */
  constructor(
    context: Context,
    createMirror: (object: Object3D) => Mirror | null,
    onLeave?: (object: Object3D) => void,
  ) {
    this.#context = context;
    this.#onLeave = onLeave;
    this.#createMirror = createMirror;
  }

  configure(object: Object3D, options: ObjectOptions): void {
    checkOptions(options);
    checkObject('object', object).traverse((each) => {
      const merged = { ...this.#options.get(each), ...options };
      const entry = this.#entries.get(each);
      this.#options.set(each, merged);
      if (entry) entry.options = merged;
    });
  }

  /** Makes one pass. World matrices must be up to date. The camera picks layers and levels of detail. */
  follow(root: Object3D, shown: boolean, camera: ThreeCamera | null): void {
    this.#context.pass++;
    this.#visited = 0;
    this.#visit(root, shown, camera, camera?.layers.mask ?? 1);
    if (this.#visited < this.#entries.size) this.#sweep();
  }

  #visit(object: Object3D, parentShown: boolean, camera: ThreeCamera | null, layers: number): void {
    const shown = parentShown && object.visible;
    let entry: Entry | undefined = this.#order[this.#visited];
    if (entry?.object !== object) entry = this.#entries.get(object) ?? this.#enter(object);
    this.#order[this.#visited++] = entry;
    entry.pass = this.#context.pass;

    if (entry.mirror) {
      if (shown && (object.layers.mask & layers) !== 0) this.#followMirror(entry, entry.mirror);
      else entry.mirror.hide();
    } else if (shown && (object as LOD).isLOD && (object as LOD).autoUpdate && camera) {
      (object as LOD).update(camera);
    }
    const { children } = object;
    for (let i = 0; i < children.length; i++) this.#visit(children[i], shown, camera, layers);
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
    return entry;
  }

  #sweep(): void {
    this.#order.length = this.#visited;
    // Newest first, since a node is quickest to remove from the end of its parent's children.
    for (const { object, mirror, pass } of [...this.#entries.values()].reverse()) {
      if (pass === this.#context.pass) continue;
      mirror?.dispose();
      this.#onLeave?.(object);
      this.#entries.delete(object);
    }
  }
}
