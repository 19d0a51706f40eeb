// Finds the items that the eyes can see, and puts them in the order in which they are drawn.
import { distanceToBox } from '../geometry/box.ts';
import { length3, type Vec3 } from '../math.ts';
import type { Item } from './item.ts';
import type { Plan } from './plan.ts';

/** Fills the plan's `opaque` and `blended`, and each item's `seenBy`. */
export function cullItems({ viewer, opaque, blended, inventory }: Plan): void {
  const { items, index } = inventory;
  for (let c = 0; c < index.chunks.length; c++) {
    const chunk = index.chunks[c];
    const sure = viewer.eyesHolding(chunk.box);
    const unsure = viewer.eyesSeeing(chunk.box, ~sure);
    for (let i = 0; i < chunk.items.length; i++) {
      const item = chunk.items[i];
      item.seenBy = item.drawn ? sure | (unsure && viewer.eyesSeeing(item.box, unsure)) : 0;
    }
  }
  let opaqueCount = 0;
  let blendedCount = 0;
  for (let i = 0; i < items.length; i++) {
    if (items[i].seenBy === 0) continue;
    if (items[i].alphaMode === 'blend') blended[blendedCount++] = items[i];
    else opaque[opaqueCount++] = items[i];
  }
  opaque.length = opaqueCount;
  blended.length = blendedCount;
  if (blendedCount > 1) sortFartherFirst(blended, viewer.position);
}

function sortFartherFirst(items: Item[], eye: Vec3): void {
  items.sort(
    (a, b) =>
      Number(b.material.depthTest) - Number(a.material.depthTest) ||
      a.mesh.renderOrder - b.mesh.renderOrder ||
      Math.sign(metresTo(b, eye) - metresTo(a, eye)),
  );
}

/** A closed mesh is as far as its near side, so that it comes after whatever it holds. */
function metresTo({ box, prepared }: Item, eye: Vec3): number {
  return (
    (prepared.closed && distanceToBox(box, eye)) ||
    length3(box[0] + box[3] - eye[0] * 2, box[1] + box[4] - eye[1] * 2, box[2] + box[5] - eye[2] * 2) / 2
  );
}
