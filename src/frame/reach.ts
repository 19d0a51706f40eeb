// Finds the runs of a mesh's triangles that a light reaches, meshlet by meshlet.
import { vec3 } from 'gl-matrix';
import { MeshletLayout } from '../generated/layouts.ts';
import type { Vec3 } from '../math.ts';
import type { Emitter } from './emitter.ts';
import type { Item } from './item.ts';

/** A gap splits a draw in two only if it spares this many meshlets, about what a draw costs a mobile GPU... */
const LEAST_GAP_MESHLETS = 8;
/** ...and this share of the mesh, so that no mesh takes more than sixteen draws. */
const LEAST_GAP_SHARE = 1 / 16;

const centre: Vec3 = [0, 0, 0];
const floatViews = new WeakMap<Uint32Array, Float32Array>();

/**
 * Fills `runs` with the first triangle and the end of each run that every one of the emitters may reach, and returns
 * how many numbers that took. The emitters must be known to reach the item's box.
 */
export function findReachedRuns(runs: number[], item: Item, emitters: readonly Emitter[]): number {
  const { meshlets, meshletCount, indices } = item.prepared;
  const triangleCount = indices.length / 3;
  runs[0] = 0;
  runs[1] = triangleCount;
  if (item.pose || meshletCount <= LEAST_GAP_MESHLETS || allHold(emitters, item)) return 2;

  const leastGap = Math.max(LEAST_GAP_MESHLETS, meshletCount * LEAST_GAP_SHARE);
  let count = 0;
  let last = -1;
  for (let meshlet = 0; meshlet < meshletCount; meshlet++) {
    const word = meshlet * MeshletLayout.WORDS;
    if (!allReach(emitters, placeMeshlet(centre, item, word))) continue;
    const first = meshlets[word + MeshletLayout.firstTriangle];
    const isApart = meshlet - last > leastGap;
    if (count === 0 || isApart) {
      runs[count] = isApart ? first : 0;
      count += 2;
    }
    runs[count - 1] = first + meshlets[word + MeshletLayout.triangleCount];
    last = meshlet;
  }
  // Only a whole mesh can share an instanced draw, so a short tail is drawn too.
  if (count > 0 && meshletCount - last <= leastGap) runs[count - 1] = triangleCount;
  return count;
}

/** Finds the sphere in the world of the item's meshlet that starts at `word`, and returns its radius. */
export function placeMeshlet(out: Vec3, item: Item, word: number): number {
  const { meshlets } = item.prepared;
  let floats = floatViews.get(meshlets);
  if (!floats) {
    floats = new Float32Array(meshlets.buffer, meshlets.byteOffset, meshlets.length);
    floatViews.set(meshlets, floats);
  }
  for (let i = 0; i < 3; i++) out[i] = floats[word + MeshletLayout.sphere + i];
  vec3.transformMat4(out, out, item.worldFromLocal);
  // A deformed meshlet could be anywhere.
  return item.pose ? Infinity : floats[word + MeshletLayout.sphere + 3] * item.localSpace.stretch;
}

/** True only if they light every point of its box. */
function allHold(emitters: readonly Emitter[], { box }: Item): boolean {
  for (let corner = 0; corner < 8; corner++) {
    for (let i = 0; i < 3; i++) centre[i] = box[corner & (1 << i) ? i + 3 : i];
    if (!allReach(emitters, 0)) return false;
  }
  return true;
}

/** Of the sphere round `centre`. */
function allReach(emitters: readonly Emitter[], radius: number): boolean {
  for (let i = 0; i < emitters.length; i++) {
    const emitter = emitters[i];
    if (emitter.isSun) continue;
    const isInRange = vec3.distance(centre, emitter.position) - radius < emitter.range;
    if (!(isInRange && emitter.outsideCone(centre) <= radius)) return false;
  }
  return true;
}
