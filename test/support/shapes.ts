import { Geometry, Mesh, type MeshOptions, type Quat, type Vec3 } from 'gloam';
import * as THREE from 'three';

export function fromThree({ attributes, index }: THREE.BufferGeometry): Geometry {
  const { position, normal, uv } = attributes;
  return new Geometry({
    positions: position.array,
    normals: normal?.array,
    uvs: uv?.array,
    indices: index?.array,
  });
}

/** Each is about a metre across, and centred. */
export const CUBE = fromThree(new THREE.BoxGeometry());
export const BALL = fromThree(new THREE.SphereGeometry(0.5, 16, 10));
export const KNOT = fromThree(new THREE.TorusKnotGeometry(0.32, 0.09, 72, 8));
export const RING = fromThree(new THREE.TorusGeometry(0.4, 0.1, 8, 20));
/** One-sided, facing up. */
export const SHEET = fromThree(new THREE.PlaneGeometry().rotateX(-Math.PI / 2));

/** Radians about X, Y and Z. */
export function turn(x: number, y: number, z: number): Quat {
  return new THREE.Quaternion().setFromEuler(new THREE.Euler(x, y, z)).toArray() as Quat;
}

export function place(
  geometry: Geometry,
  position: Vec3,
  scale: number | Vec3 = 1,
  options: Partial<MeshOptions> = {},
): Mesh {
  return new Mesh({
    geometry,
    position,
    scale: Array.isArray(scale) ? scale : [scale, scale, scale],
    ...options,
  });
}

/** The same numbers from 0 to 1 for the same seed. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export type Triangle = Vec3[];

export function trianglesOf({ data: { positions, indices } }: Geometry): Triangle[] {
  return Array.from({ length: indices.length / 3 }, (_, i) =>
    Array.from(indices.subarray(i * 3, i * 3 + 3), (v) => [...positions.subarray(v * 3, v * 3 + 3)] as Vec3),
  );
}

/** With no indices and no normals. */
export function soup(triangles: Triangle[]): Geometry {
  return new Geometry({ positions: triangles.flat(2) });
}

export function mapCorners(triangles: Triangle[], move: (corner: Vec3) => number[]): Triangle[] {
  return triangles.map((triangle) => triangle.map((corner) => move(corner) as Vec3));
}
