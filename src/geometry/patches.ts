// Orders triangles so that each connected surface is one run, and each MESHLET_TRIANGLES of a run are a
// compact patch. A general meshlet builder would mix surfaces, and a meshlet must belong to a single part.
import { MESHLET_TRIANGLES } from '../generated/layouts.ts';
import { triangleOf, UNPAIRED } from './adjacency.ts';
import { boxOfPoints, createBox, mortonCode } from './box.ts';
import { boxOfTriangles, type Triangles } from './triangles.ts';

/** Smaller surfaces share a meshlet. Alone, each would cost more in bookkeeping than in triangles. */
const MIN_RUN_TRIANGLES = 8;

/** A patch that is hemmed in looks this many triangles away for more. Past that it takes any. */
const MAX_DETOUR = 512;

export interface Run {
  first: number;
  count: number;
  /** How many connected surfaces it holds. */
  surfaces: number;
}

export interface Patches {
  /** The original triangle at each place. */
  order: Uint32Array;
  runs: Run[];
}

export function growPatches(partners: Int32Array): Patches {
  const triangleCount = partners.length / 3;
  const order = new Uint32Array(triangleCount);
  const placed = new Uint8Array(triangleCount);
  // A triangle enters a queue once for each neighbour that is placed before it.
  const frontier = new Uint32Array(partners.length + 1);
  const patch = new Uint32Array(MESHLET_TRIANGLES * 3 + 1);
  const detour = new Uint32Array(MAX_DETOUR + 3);
  const visitedAt = new Uint32Array(triangleCount);
  let cursor = 0;

  /** The unplaced triangle that is fewest steps from the last placed one, or −1. */
  const nearestUnplaced = (): number => {
    let end = 0;
    detour[end++] = order[cursor - 1];
    for (let i = 0; i < end && end < MAX_DETOUR; i++) {
      for (let h = detour[i] * 3; h < detour[i] * 3 + 3; h++) {
        const next = triangleOf(partners[h]);
        if (partners[h] === UNPAIRED || visitedAt[next] === cursor) continue;
        if (!placed[next]) return next;
        visitedAt[next] = cursor;
        detour[end++] = next;
      }
    }
    return -1;
  };

  /** Breadth-first from a seed until the meshlet is full. What it reached but left seeds the next ones. */
  const growSurface = (start: number): void => {
    const first = cursor;
    let frontierEnd = 0;
    frontier[frontierEnd++] = start;
    let next = -1;
    for (let seed = 0; next >= 0 || seed < frontierEnd; ) {
      const before = cursor;
      let patchEnd = 0;
      let full = false;
      patch[patchEnd++] = next >= 0 ? next : frontier[seed++];
      for (let i = 0; i < patchEnd; i++) {
        const triangle = patch[i];
        if (placed[triangle]) continue;
        if (full) {
          frontier[frontierEnd++] = triangle;
          continue;
        }
        placed[triangle] = 1;
        order[cursor++] = triangle;
        full = (cursor - first) % MESHLET_TRIANGLES === 0;
        for (let h = triangle * 3; h < triangle * 3 + 3; h++) {
          if (partners[h] !== UNPAIRED && !placed[triangleOf(partners[h])])
            patch[patchEnd++] = triangleOf(partners[h]);
        }
      }
      next = cursor > before && !full ? nearestUnplaced() : -1;
    }
  };

  const runs: Run[] = [];
  let shared: Run | null = null;
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    if (placed[triangle]) continue;
    const first = cursor;
    growSurface(triangle);
    const count = cursor - first;
    if (shared && count < MIN_RUN_TRIANGLES && shared.count + count <= MESHLET_TRIANGLES) {
      shared.count += count;
      shared.surfaces++;
    } else {
      runs.push({ first, count, surfaces: 1 });
      shared = count < MIN_RUN_TRIANGLES ? runs[runs.length - 1] : null;
    }
  }
  return { order, runs };
}

/** Puts each run's full meshlets in Morton order, so that those which a light reaches lie in few stretches. */
export function sortPatches({ order, runs }: Patches, mesh: Triangles): void {
  const all = boxOfPoints(mesh.positions);
  const box = createBox();
  for (const { first, count } of runs) {
    const patchCount = Math.floor(count / MESHLET_TRIANGLES);
    if (patchCount < 2) continue;
    const grown = order.slice(first, first + count);
    const patches = Array.from({ length: patchCount }, (_, i) => {
      const start = i * MESHLET_TRIANGLES;
      return { start, code: mortonCode(boxOfTriangles(box, mesh, grown[start], 1), all) };
    });
    patches.sort((a, b) => a.code - b.code);
    for (const [i, { start }] of patches.entries())
      order.set(grown.subarray(start, start + MESHLET_TRIANGLES), first + i * MESHLET_TRIANGLES);
  }
}
