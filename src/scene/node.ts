import { mat4, quat, vec3 } from 'gl-matrix';
import { checkVector, invalid } from '../check.ts';
import { GloamError } from '../errors.ts';
import { createMat4, type Mat4, type Quat, type Vec3 } from '../math.ts';
import { copyChanges } from './changes.ts';

export interface NodeOptions {
  name?: string;
  position?: ArrayLike<number>;
  rotation?: ArrayLike<number>;
  scale?: ArrayLike<number>;
  visible?: boolean;
}

/** Maps each node of a cloned subtree to its copy. */
export type Copies = ReadonlyMap<SceneNode, SceneNode>;

const IDENTITY = createMat4();
const scratch = createMat4();

/**
 * A place in the scene's hierarchy. Metres, right-handed, Y up; lights and cameras face their own −Z.
 * Assign to the transform or edit it in place: changes are found by comparison, once a frame.
 */
export class SceneNode {
  name: string;
  position: Vec3;
  rotation: Quat;
  scale: Vec3;
  /** When set, the local transform, in place of position, rotation and scale. It may shear. */
  matrix: Mat4 | null = null;
  /** False hides the node and everything below it, shadows and lights included. */
  visible: boolean;

  /** As of the last frame, or the last `updateWorld()`. */
  readonly worldFromLocal: Mat4 = createMat4();
  /** @internal Counts changes to `worldFromLocal`. */
  worldRevision = 0;
  /** @internal True if this node and all its ancestors are visible. */
  shown = true;
  /** @internal On a root, counts changes to the hierarchy below it. */
  treeRevision = 0;

  #parent: SceneNode | null = null;
  readonly #children: SceneNode[] = [];
  /** The transform that `worldFromLocal` was made from: a matrix, or position, rotation and scale. */
  readonly #applied: number[] = createMat4().fill(Number.NaN);
  #appliedMatrix = false;
  #parentRevision = -1;

  constructor(options: NodeOptions = {}) {
    this.name = options.name ?? '';
    this.position = checkVector<Vec3>('position', options.position ?? [0, 0, 0], 3);
    this.rotation = checkVector<Quat>('rotation', options.rotation ?? [0, 0, 0, 1], 4);
    this.scale = checkVector<Vec3>('scale', options.scale ?? [1, 1, 1], 3);
    this.visible = options.visible ?? true;
  }

  get parent(): SceneNode | null {
    return this.#parent;
  }

  /** @internal True if something else sets `worldFromLocal` and `shown`, so that a frame need not visit it. */
  get isPlacedByOwner(): boolean {
    return false;
  }

  get children(): readonly SceneNode[] {
    return this.#children;
  }

  /** Adds children, taking each from its present parent. Their local transforms stay as they are. */
  add(...nodes: SceneNode[]): this {
    for (const node of nodes) {
      if (!(node instanceof SceneNode)) throw invalid('A child', 'a SceneNode (is an await missing?)', node);
      if (node.contains(this)) {
        throw new GloamError('invalid-argument', `Node "${node.name}" cannot be added below itself.`);
      }
    }
    for (const node of nodes) {
      node.#parent?.remove(node);
      node.#parent = this;
      node.#parentRevision = -1;
      this.#children.push(node);
    }
    this.#touchTree();
    return this;
  }

  remove(...nodes: SceneNode[]): this {
    for (const node of nodes) {
      if (node.#parent !== this) continue;
      this.#children.splice(this.#children.lastIndexOf(node), 1);
      node.#parent = null;
      node.#parentRevision = -1;
    }
    this.#touchTree();
    return this;
  }

  /** Takes the node out of the scene. The next frame returns the GPU memory that nothing else uses. */
  dispose(): void {
    this.#parent?.remove(this);
  }

  /** True for the node itself and everything below it. */
  contains(node: SceneNode | null): boolean {
    while (node && node !== this) node = node.#parent;
    return node === this;
  }

  /** Visits this node and all below it, parents first. */
  traverse(visit: (node: SceneNode) => void): void {
    const pending: SceneNode[] = [this];
    for (let node = pending.pop(); node; node = pending.pop()) {
      visit(node);
      for (let i = node.#children.length - 1; i >= 0; i--) pending.push(node.#children[i]);
    }
  }

  /** The first node of that name, here or below. */
  find(name: string): SceneNode | undefined {
    let found: SceneNode | undefined;
    this.traverse((node) => {
      if (!found && node.name === name) found = node;
    });
    return found;
  }

  /** Turns the node's −Z towards a point given in its parent's space, keeping Y up. */
  lookAt(target: ArrayLike<number>): this {
    const x = target[0] - this.position[0];
    const y = target[1] - this.position[1];
    const z = target[2] - this.position[2];
    const level = Math.sqrt(x * x + z * z);
    quat.rotateY(this.rotation, quat.identity(this.rotation), level > 0 ? Math.atan2(-x, -z) : 0);
    quat.rotateX(this.rotation, this.rotation, Math.atan2(y, level));
    return this;
  }

  /** Brings `worldFromLocal` up to date now, without waiting for the next frame, and returns it. */
  updateWorld(): Mat4 {
    this.#parent?.updateWorld();
    this.refresh();
    return this.worldFromLocal;
  }

  getWorldPosition(out: Vec3 = [0, 0, 0]): Vec3 {
    const world = this.updateWorld();
    vec3.set(out, world[12], world[13], world[14]);
    return out;
  }

  /** Copies the subtree. Geometry, materials and clips are shared; poses are not. */
  clone(): this {
    const copies = new Map<SceneNode, SceneNode>();
    this.traverse((node) => {
      const copy = node.copy();
      copy.name = node.name;
      copy.position = [...node.position];
      copy.rotation = [...node.rotation];
      copy.scale = [...node.scale];
      copy.matrix = node.matrix && [...node.matrix];
      copy.visible = node.visible;
      if (node !== this && node.#parent) copies.get(node.#parent)?.add(copy);
      copies.set(node, copy);
    });
    for (const copy of copies.values()) copy.relink(copies);
    return copies.get(this) as this;
  }

  /** @internal A childless node of the same kind, with the subclass's own fields copied. */
  protected copy(): SceneNode {
    return new SceneNode();
  }

  /** @internal Points a fresh copy's references to other nodes at their copies. */
  protected relink(_copies: Copies): void {}

  /** @internal Moves whatever the node animates. Runs once a frame, before the app's callback. */
  advance?(deltaSeconds: number): void;

  /**
   * @internal Updates `worldFromLocal` from a parent that is up to date.
   * Returns false if the transform has just stopped being finite. The node then stays where it was.
   */
  refresh(): boolean {
    const parent = this.#parent;
    this.shown = this.visible && (parent === null || parent.shown);
    const parentRevision = parent ? parent.worldRevision : 0;
    const moved = this.#noteTransform();
    if (!moved && parentRevision === this.#parentRevision) return true;
    this.#parentRevision = parentRevision;

    const local =
      this.matrix ?? mat4.fromRotationTranslationScale(scratch, this.rotation, this.position, this.scale);
    mat4.multiply(scratch, parent ? parent.worldFromLocal : IDENTITY, local);
    let sum = 0;
    for (let i = 0; i < 16; i++) sum += scratch[i];
    if (!Number.isFinite(sum)) return !moved;
    mat4.copy(this.worldFromLocal, scratch);
    this.worldRevision++;
    return true;
  }

  #noteTransform(): boolean {
    const applied = this.#applied;
    if (this.matrix === null && !this.#appliedMatrix && isAt(this, applied)) return false;
    const switched = this.#appliedMatrix !== (this.matrix !== null);
    this.#appliedMatrix = this.matrix !== null;
    const changes = this.matrix
      ? copyChanges(applied, 0, this.matrix, 16)
      : copyChanges(applied, 0, this.position, 3) +
        copyChanges(applied, 3, this.rotation, 4) +
        copyChanges(applied, 7, this.scale, 3);
    return switched || changes > 0;
  }

  #touchTree(): void {
    let root: SceneNode = this;
    while (root.#parent) root = root.#parent;
    root.treeRevision++;
  }
}

/** The usual case, for every node in every frame, without a loop. */
function isAt({ position: p, rotation: r, scale: s }: SceneNode, a: number[]): boolean {
  const placed = p[0] === a[0] && p[1] === a[1] && p[2] === a[2];
  const turned = r[0] === a[3] && r[1] === a[4] && r[2] === a[5] && r[3] === a[6];
  return placed && turned && s[0] === a[7] && s[1] === a[8] && s[2] === a[9];
}
