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
export const COLUMN = fromThree(new THREE.CylinderGeometry(0.45, 0.5, 1, 14));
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

/** A cube with no top. */
export const BUCKET = soup(trianglesOf(CUBE).filter((face) => !face.every(([, y]) => y > 0)));

export function mapCorners(triangles: Triangle[], move: (corner: Vec3) => number[]): Triangle[] {
  return triangles.map((triangle) => triangle.map((corner) => move(corner) as Vec3));
}

/** For `turned`. Each starts on the rim of the shape's only hole. */
export const PROFILES = {
  /** The hole is at the top of a dent in the underside. */
  sunkenHole: [0.12, -0.2, 0.3, -0.45, 0.5, 0, 0.3, 0.45, 0, 0.5],
  /** A flat rim, a trough below it, and a peak above. */
  ripple: [0.6, 0, 0.45, -0.15, 0.25, 0.3, 0, 0.5],
};

/** Turns an outline about the Y axis, as a lathe does. The numbers are each point's radius and then its height. */
export function turned(profile: number[]): Geometry {
  const points = profile.flatMap((radius, i) => (i % 2 ? [] : new THREE.Vector2(radius, profile[i + 1])));
  return fromThree(new THREE.LatheGeometry(points, 9));
}

/**
 * A snake that bites its tail. Its head swells from a point to a radius of 0.3 over the first radian of a circle,
 * and its open tail, of radius 0.1, ends this many radians past the head's tip.
 */
export function snake(bite: number): Geometry {
  const body = [2, 3, 4, 5, 2 * Math.PI - 0.5, 2 * Math.PI + bite].map((radians) => [0.1, radians]);
  const straight = trianglesOf(turned([0, 0, 0.3 * Math.abs(bite), Math.abs(bite), 0.3, 1, ...body.flat()]));
  return soup(mapCorners(straight, ([x, y, z]) => [(0.5 + x) * Math.cos(y), (0.5 + x) * Math.sin(y), z]));
}
