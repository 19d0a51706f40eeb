import { mat4, quat } from 'gl-matrix';
import type { Object3D, PerspectiveCamera } from 'three';
import { invalid } from '../check.ts';
import { createMat4, type Mat4, type Quat } from '../math.ts';
import { Camera } from '../scene/camera.ts';
import { SceneNode } from '../scene/node.ts';
import { checkObject } from './options.ts';

/** The parent of a three.js camera. On the page that camera leads the head, and in a session it follows. */
export class Rig extends SceneNode {
  readonly head: Camera = new Camera({ name: 'camera' });
  #camera: PerspectiveCamera | null = null;
  /** Gives the camera back as it was before the session. */
  #restore: (() => void) | null = null;

  constructor() {
    super({ name: 'rig' });
    // A session clears this to pose the head, and puts it back at its end.
    this.head.matrix = createMat4();
    this.add(this.head);
  }

  get camera(): PerspectiveCamera | null {
    return this.#camera;
  }
  set camera(value: PerspectiveCamera | null) {
    if (value !== null && !value?.isPerspectiveCamera)
      throw invalid('camera', 'a three.js PerspectiveCamera', value?.type ?? value);
    this.#release();
    this.#camera = value;
  }

  /** Views are posed between the app's callback and the scene's update, by a call that arrives here. */
  override updateWorld(): Mat4 {
    this.follow();
    return super.updateWorld();
  }

  follow(): void {
    const { head } = this;
    const camera = this.#camera;
    if (!camera) return;
    if (head.matrix) {
      this.#release();
    } else {
      this.#restore ??= keepPose(camera);
      camera.position.fromArray(head.position);
      camera.quaternion.fromArray(head.rotation);
      camera.updateMatrix();
    }
    camera.updateWorldMatrix(true, false);
    this.matrix = camera.parent?.matrixWorld.elements ?? null;
    if (head.matrix) mat4.copy(head.matrix, camera.matrix.elements);
    head.fovYRadians = (camera.getEffectiveFOV() * Math.PI) / 180;
    head.nearMetres = camera.near;
  }

  #release(): void {
    this.#restore?.();
    this.#restore = null;
  }
}

function keepPose(object: Object3D): () => void {
  const position = object.position.clone();
  const quaternion = object.quaternion.clone();
  const matrix = object.matrix.clone();
  return () => {
    object.position.copy(position);
    object.quaternion.copy(quaternion);
    object.matrix.copy(matrix);
  };
}

const parentFromNode = createMat4();
const rotation: Quat = [0, 0, 0, 1];

/**
 * Moves and turns a three.js object to where a node is in the world, such as a controller's `ray` or `grip`.
 * The object may have any parent, and keeps its scale.
 */
export function copyPose(node: SceneNode, object: Object3D): void {
  if (!(node instanceof SceneNode)) throw invalid('node', "a SceneNode, such as an input's ray", node);
  const { parent } = checkObject('object', object);
  parent?.updateWorldMatrix(true, false);
  if (!parent || !mat4.invert(parentFromNode, parent.matrixWorld.elements)) mat4.identity(parentFromNode);
  mat4.multiply(parentFromNode, parentFromNode, node.updateWorld());
  object.position.fromArray(parentFromNode, 12);
  quat.normalize(rotation, mat4.getRotation(rotation, parentFromNode));
  object.quaternion.fromArray(rotation);
  object.updateMatrix();
}
