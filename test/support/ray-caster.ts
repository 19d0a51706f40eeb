import { BufferAttribute, BufferGeometry, DoubleSide, FrontSide, Ray, type Side, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';

/** Triangles in the world, as rays meet them. */
export interface Surface {
  positions: Float64Array;
  indices: ArrayLike<number>;
  /** Its transform turns the winding round. */
  mirrored: boolean;
  doubleSided: boolean;
  drawn: boolean;
  casts: boolean;
  receives: boolean;
  /** For an alpha-masked material: whether the point with these weights on these vertices is a hole. */
  isHole?: (vertices: number[], weights: number[]) => boolean;
}

export interface Hit {
  point: Vector3;
  /** Geometric, and turned towards the ray's origin. */
  normal: Vector3;
  distance: number;
  surface: Surface;
}

/** Many surfaces in one tree. */
export class RayCaster {
  readonly #bvh: MeshBVH | null;
  readonly #side: Side;
  readonly #origin: Vector3;
  readonly #ray = new Ray();
  /** Per vertex. */
  readonly #owners: { surface: Surface; firstVertex: number }[] = [];

  /** The tree's boxes are single precision, so it is built about `origin`, which should lie near the rays. */
  constructor(surfaces: Surface[], origin: Vector3, backFaces: 'culled' | 'hit') {
    this.#origin = origin;
    this.#side = backFaces === 'hit' ? DoubleSide : FrontSide;
    const positions = new Float64Array(surfaces.reduce((sum, { positions }) => sum + positions.length, 0));
    const corners: number[] = [];
    for (const surface of surfaces) {
      const owner = { surface, firstVertex: this.#owners.length };
      surface.positions.forEach((value, i) => {
        positions[owner.firstVertex * 3 + i] = value - origin.getComponent(i % 3);
        if (i % 3 === 0) this.#owners.push(owner);
      });
      const both = surface.doubleSided && backFaces === 'culled';
      for (let i = 0; i < surface.indices.length; i += 3) {
        const [a, b, c] = [0, 1, 2].map((corner) => owner.firstVertex + surface.indices[i + corner]);
        if (both || !surface.mirrored) corners.push(a, b, c);
        if (both || surface.mirrored) corners.push(a, c, b);
      }
    }
    const geometry = new BufferGeometry().setIndex(corners);
    geometry.setAttribute('position', new BufferAttribute(positions, 3));
    this.#bvh = corners.length > 0 ? new MeshBVH(geometry) : null;
  }

  /** How many triangles a ray passes through. */
  count(from: Vector3, direction: Vector3): number {
    this.#ray.set(from.clone().sub(this.#origin), direction);
    return this.#bvh?.raycast(this.#ray, this.#side).length ?? 0;
  }

  first(from: Vector3, direction: Vector3, near: number, far: number): Hit | null {
    this.#ray.origin.subVectors(from, this.#origin);
    this.#ray.direction.copy(direction);
    for (let start = near; ; ) {
      const hit = this.#bvh?.raycastFirst(this.#ray, this.#side, start, far);
      if (!hit?.face) return null;
      const { a, b, c, normal } = hit.face;
      const { surface, firstVertex } = this.#owners[a];
      const weights = (hit.barycoord ?? new Vector3()).toArray();
      if (!surface.isHole?.([a - firstVertex, b - firstVertex, c - firstVertex], weights)) {
        if (normal.dot(direction) > 0) normal.negate();
        return { point: hit.point.add(this.#origin), normal, distance: hit.distance, surface };
      }
      start = hit.distance * (1 + 1e-9) + 1e-12;
    }
  }
}
