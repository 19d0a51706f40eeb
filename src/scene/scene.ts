import { checkInstance, checkPositive, checkVector } from '../check.ts';
import { GloamError } from '../errors.ts';
import type { Color } from '../math.ts';
import { Ambient, Fog } from './atmosphere.ts';
import { Camera } from './camera.ts';
import { Environment } from './environment.ts';
import { Light } from './lights.ts';
import { Mesh } from './mesh.ts';
import { SceneNode } from './node.ts';

/** The root of everything that is drawn, and the air it stands in. */
export class Scene extends SceneNode {
  readonly ambient: Ambient = new Ambient();
  /** Darkens ambient light in corners. */
  ambientOcclusion = false;
  /** Closes the small gaps that shadow maps leave where things touch. */
  contactShadows = false;
  /** Grounds skinned meshes in ambient light, with capsules fitted to their joints. */
  capsuleShadows = false;

  /** @internal Every mesh and light below the scene, hidden or not, as of the last `update()`. */
  readonly meshes: Mesh[] = [];
  /** @internal */
  readonly lights: Light[] = [];

  readonly #nodes: SceneNode[] = [];
  readonly #animated: SceneNode[] = [];
  #listedRevision = -1;
  #background: Color = [0, 0, 0];
  #exposure = 1;
  #camera = new Camera({ name: 'camera', position: [0, 1.6, 0] });
  #fog: Fog | null = null;
  #environment: Environment | null = null;

  constructor() {
    super();
    this.add(new SceneNode({ name: 'rig' }).add(this.camera));
  }

  /** The view. Assign any camera, such as one from a glTF file. */
  get camera(): Camera {
    return this.#camera;
  }
  set camera(value: Camera) {
    this.#camera = checkInstance('Scene.camera', value, Camera, 'a Camera');
  }

  get fog(): Fog | null {
    return this.#fog;
  }
  set fog(value: Fog | null) {
    this.#fog = value === null ? null : checkInstance('Scene.fog', value, Fog, 'a Fog or null');
  }

  /** Light from an image of the surroundings. It adds to `ambient`. */
  get environment(): Environment | null {
    return this.#environment;
  }
  set environment(value: Environment | null) {
    this.#environment =
      value === null
        ? null
        : checkInstance('Scene.environment', value, Environment, 'an Environment or null');
  }

  /** The floor that the player stands on: the camera's parent. Move and turn it for locomotion. */
  get rig(): SceneNode {
    return this.camera.parent ?? this;
  }

  /** The linear colour shown where nothing is drawn. */
  get background(): Color {
    return this.#background;
  }
  set background(value: ArrayLike<number>) {
    this.#background = checkVector<Color>('Scene.background', value, 3, 0);
  }

  /** Multiplies all light before tone mapping. */
  get exposure(): number {
    return this.#exposure;
  }
  set exposure(value: number) {
    this.#exposure = checkPositive('Scene.exposure', value);
  }

  /** Plays animations forward. `renderer.start` calls it; a loop of your own should too. */
  override advance(deltaSeconds: number): void {
    this.#list();
    for (const node of this.#animated) node.advance?.(deltaSeconds);
  }

  /** @internal Brings every world transform up to date. A broken one is reported, and its node stays put. */
  update(report?: (error: GloamError) => void): void {
    this.#list();
    const nodes = this.#nodes;
    for (let i = 0; i < nodes.length; i++) {
      if (nodes[i].refresh()) continue;
      const message = `The transform of node "${nodes[i].name}" is not finite. Check its position, rotation and scale.`;
      report?.(new GloamError('invalid-argument', message));
    }
  }

  /** @internal */
  protected override copy(): never {
    throw new GloamError('invalid-argument', 'A Scene cannot be cloned. Clone its children into a new one.');
  }

  #list(): void {
    if (this.#listedRevision === this.treeRevision) return;
    this.#listedRevision = this.treeRevision;
    this.#nodes.length = this.#animated.length = this.meshes.length = this.lights.length = 0;
    this.traverse((node) => {
      if (!node.isPlacedByOwner) this.#nodes.push(node);
      if (node.advance && node !== this) this.#animated.push(node);
      if (node instanceof Mesh) this.meshes.push(node);
      else if (node instanceof Light) this.lights.push(node);
    });
  }
}
