// Tells, by casting rays, whether each fragment of a volume could have changed the picture.

import { Mesh, type Scene } from 'gloam';
import { BufferAttribute, BufferGeometry, DoubleSide, FrontSide, Ray, type Side, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { Emitter } from '../../src/frame/emitter.ts';
import { falloffAt } from '../../src/frame/falloff.ts';
import { worldPositions } from '../shot/survey.ts';
import type { Fragment } from './census.ts';
import type { Cause } from './limits.ts';

/** A wall lies on its own shadow's edge, so a point is inside another only if rays this far to each side are blocked. */
const ASIDE_METRES = 0.002;

function treeOf(meshes: Mesh[]): MeshBVH {
  const corners = meshes.flatMap((mesh) => {
    const positions = worldPositions(mesh);
    return [...mesh.geometry.data.indices].flatMap((vertex) => [
      ...positions.subarray(vertex * 3, vertex * 3 + 3),
    ]);
  });
  return new MeshBVH(
    new BufferGeometry().setAttribute('position', new BufferAttribute(Float32Array.from(corners), 3)),
  );
}

export class Causes {
  readonly #trees: { oneSided: MeshBVH; doubleSided: MeshBVH; casters: MeshBVH };
  readonly #emitter = new Emitter();

  /** Of the scene as it is posed now. */
  constructor(scene: Scene) {
    const solid: Mesh[] = [];
    scene.traverse((node) => {
      if (node instanceof Mesh && node.shown && node.material.alphaMode === 'opaque') solid.push(node);
    });
    const drawn = solid.filter(({ shadowOnly }) => !shadowOnly);
    this.#trees = {
      oneSided: treeOf(drawn.filter(({ material }) => !material.doubleSided)),
      doubleSided: treeOf(drawn.filter(({ material }) => material.doubleSided)),
      casters: treeOf(solid.filter(({ castShadow }) => castShadow)),
    };
  }

  of({ eye, ray, metres, light }: Fragment): Cause {
    const { oneSided, doubleSided } = this.#trees;
    const direction = new Vector3(...ray);
    const distance = metres * direction.length();
    const sight = new Ray(new Vector3(...eye), direction.normalize());
    const surface = Math.min(hit(oneSided, sight, FrontSide), hit(doubleSided, sight, DoubleSide));
    if (distance > surface) return 'behind a surface';
    const emitter = this.#emitter;
    emitter.set(light);
    if (surface === Infinity || !(falloffAt(emitter, sight.at(surface, new Vector3()).toArray()) > 0))
      return 'over nothing lit';
    return this.#isInShadow(sight.at(distance, new Vector3()), emitter) ? 'inside another shadow' : 'needed';
  }

  #isInShadow(point: Vector3, { position, isSun }: Emitter): boolean {
    return [0, 1, 2, 3, 4, 5].every((side) => {
      const start = point
        .clone()
        .setComponent(side % 3, point.getComponent(side % 3) + (side < 3 ? 1 : -1) * ASIDE_METRES);
      const path = new Vector3(position[0], position[1], position[2]).addScaledVector(start, -position[3]);
      const length = isSun ? Infinity : path.length();
      return hit(this.#trees.casters, new Ray(start, path.normalize()), DoubleSide) < length;
    });
  }
}

function hit(tree: MeshBVH, ray: Ray, side: Side): number {
  return tree.raycastFirst(ray, side)?.distance ?? Infinity;
}
