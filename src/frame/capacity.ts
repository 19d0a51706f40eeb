// Decides which meshes the GPU's buffers have room for. The rest of the scene goes on without the others.
import { GloamError } from '../errors.ts';
import { AttributesLayout } from '../generated/layouts.ts';
import type { PreparedGeometry } from '../geometry/prepare.ts';
import type { Item } from './item.ts';

/** The widest buffer of each pool of gpu/stores/geometry-store.ts. */
const POOLS = ['attributes', 'indices', 'meshlets', 'parts', 'rigging'];

/** Meshes that are on the GPU already keep their room. Returns an error for each that is newly rejected. */
export function admitItems(items: readonly Item[], maxBufferBytes: number, frame: number): GloamError[] {
  const isResident = (item: Item): boolean => !item.rejected && item.addedFrame < frame;
  const admitted = new Set<PreparedGeometry>();
  const errors: GloamError[] = [];
  let used = POOLS.map(() => 0);
  for (const item of [...items.filter(isResident), ...items.filter((each) => !isResident(each))]) {
    if (!item.pose && admitted.has(item.prepared)) {
      item.rejected = false;
      continue;
    }
    const needed = bytesOf(item, admitted.has(item.prepared)).map((bytes, pool) => used[pool] + bytes);
    const full = needed.findIndex((bytes) => bytes > maxBufferBytes);
    if (full >= 0 && !item.rejected) {
      const sizes = `${Math.ceil(needed[full] / 2 ** 20)} MB for ${POOLS[full]}, but this GPU allows ${Math.floor(maxBufferBytes / 2 ** 20)}`;
      const message = `With mesh "${item.mesh.name}" the scene needs ${sizes}. Simplify it, or load it in parts.`;
      errors.push(new GloamError('limit-exceeded', message));
    }
    item.rejected = full >= 0;
    if (item.rejected) continue;
    used = needed;
    admitted.add(item.prepared);
  }
  return errors;
}

/** A deformed item has vertices of its own, for this pose and the last. */
function bytesOf({ prepared, pose, geometry }: Item, isShared: boolean): number[] {
  const { indices, meshlets, parts, rigging } = prepared;
  const bytes = [indices, meshlets, parts, rigging?.words].map((array) =>
    isShared ? 0 : (array?.byteLength ?? 0),
  );
  const copies = (isShared ? 0 : 1) + (pose ? 2 : 0);
  return [copies * geometry.vertexCount * AttributesLayout.WORDS * 4, ...bytes];
}
