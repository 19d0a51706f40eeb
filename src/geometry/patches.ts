// Orders triangles so that each connected surface is one run, and each MESHLET_TRIANGLES of a run are a
// compact patch. A general meshlet builder would mix surfaces, and a meshlet must belong to a single part.
import { MESHLET_TRIANGLES } from '../generated/layouts.ts';
import { triangleOf, UNPAIRED } from './adjacency.ts';

/** Smaller surfaces share a meshlet. Alone, each would cost more in bookkeeping than in triangles. */
const MIN_RUN_TRIANGLES = 8;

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
  let cursor = 0;

  /** Breadth-first from a seed until the meshlet is full. What it reached but left seeds the next ones. */
  const growSurface = (start: number): void => {
    const first = cursor;
    let frontierEnd = 0;
    frontier[frontierEnd++] = start;
    for (let seed = 0; seed < frontierEnd; seed++) {
      let patchEnd = 0;
      let full = false;
      patch[patchEnd++] = frontier[seed];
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
