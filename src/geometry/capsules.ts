// Fits a capsule to the vertices that each joint moves most: along their principal axis, as wide as they lie from it.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../math.ts';

/** Fingers and straps cast no shadow worth a loop iteration in every pixel. */
const MAX_CAPSULES = 12;
const MIN_VOLUME_SHARE = 0.02;

/** In the rest pose. */
export interface Capsule {
  joint: number;
  start: Vec3;
  end: Vec3;
  radius: number;
}

/** `owners` holds the joint that moves each vertex most. Returns the largest first. */
export function fitCapsules(positions: Float32Array, owners: Uint16Array): Capsule[] {
  const clouds = new Map<number, number[]>();
  owners.forEach((joint, vertex) => {
    const cloud = clouds.get(joint) ?? [];
    clouds.set(joint, cloud);
    cloud.push(vertex);
  });
  const volume = ({ start, end, radius }: Capsule): number =>
    radius ** 2 * (vec3.distance(start, end) + (radius * 4) / 3);
  const capsules = [...clouds]
    .map(([joint, cloud]) => fit(joint, positions, cloud))
    .sort((a, b) => volume(b) - volume(a));
  return capsules.filter(
    (capsule, rank) => rank < MAX_CAPSULES && volume(capsule) > volume(capsules[0]) * MIN_VOLUME_SHARE,
  );
}

function fit(joint: number, positions: Float32Array, cloud: number[]): Capsule {
  const centre: Vec3 = [0, 0, 0];
  const offset: Vec3 = [0, 0, 0];
  const offsetOf = (vertex: number): Vec3 => {
    for (let i = 0; i < 3; i++) offset[i] = positions[vertex * 3 + i] - centre[i];
    return offset;
  };
  const sum: Vec3 = [0, 0, 0];
  for (const vertex of cloud) vec3.add(sum, sum, offsetOf(vertex));
  vec3.scale(centre, sum, 1 / cloud.length);

  const covariance = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const vertex of cloud) {
    offsetOf(vertex);
    for (let i = 0; i < 9; i++) covariance[i] += offset[i % 3] * offset[(i / 3) | 0];
  }
  // Power iteration, from a direction that no symmetry is likely to make perpendicular to the answer.
  const axis: Vec3 = [0.48, 0.64, 0.6];
  for (let i = 0; i < 32; i++) vec3.normalize(axis, vec3.transformMat3(axis, axis, covariance));

  let lowest = 0;
  let highest = 0;
  const across = new Float32Array(cloud.length);
  cloud.forEach((vertex, i) => {
    const along = vec3.dot(offsetOf(vertex), axis);
    lowest = Math.min(lowest, along);
    highest = Math.max(highest, along);
    across[i] = Math.sqrt(Math.max(vec3.squaredLength(offset) - along * along, 0));
  });
  // The upper quartile: vertices on a limb's ends lie near its axis, and spikes far from it.
  const radius = across.sort()[Math.floor(cloud.length * 0.75)];
  // The round ends reach a little past the vertices, so that neighbouring limbs meet.
  const inset = Math.min(radius * 0.75, (highest - lowest) / 2);
  const at = (along: number) => vec3.scaleAndAdd([0, 0, 0], centre, axis, along) as Vec3;
  return { joint, start: at(lowest + inset), end: at(highest - inset), radius };
}
