// The mirrored scene is flat: each node takes its world matrix straight from three.js. That is exact whatever
// an app does to `matrixWorld`, and re-parenting costs nothing. Anchors stand in for the missing hierarchy.
import type { Object3D } from 'three';
import { SceneNode } from '../scene/node.ts';

/** The three.js object that each mirrored mesh comes from. */
export const sources: WeakMap<SceneNode, Object3D> = new WeakMap();

/** A node that goes where a three.js object goes, and contains the meshes that the object does. */
export class Anchor extends SceneNode {
  readonly object: Object3D;

  constructor(object: Object3D) {
    super({ name: object.name });
    this.object = object;
    this.matrix = object.matrixWorld.elements;
  }

  override contains(node: SceneNode | null): boolean {
    let source: Object3D | null | undefined = node && sources.get(node);
    while (source && source !== this.object) source = source.parent;
    return source === this.object || super.contains(node);
  }
}
