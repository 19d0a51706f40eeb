// Finds the runs of a mesh's triangles that a light reaches, meshlet by meshlet.
import { MeshletLayout } from '../generated/layouts.ts';
import type { Vec3 } from '../math.ts';
import type { Emitter } from './emitter.ts';
import type { Item } from './item.ts';

/** A gap splits a draw in two only if it spares this many meshlets, about what a draw costs a mobile GPU... */
const LEAST_GAP_MESHLETS = 8;
/** ...and this share of the mesh, so that no mesh takes more than sixteen draws. */
const LEAST_GAP_SHARE = 1 / 16;

const centre: Vec3 = [0, 0, 0];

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
    if (!allReach(emitters, item.placeMeshlet(centre, word))) continue;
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

function allHold(emitters: readonly Emitter[], { box }: Item): boolean {
  for (let i = 0; i < emitters.length; i++) if (!emitters[i].holds(box)) return false;
  return true;
}

function allReach(emitters: readonly Emitter[], radius: number): boolean {
  for (let i = 0; i < emitters.length; i++) if (!emitters[i].reachesSphere(centre, radius)) return false;
  return true;
}
