// Finds the items that the eyes can see.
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
}
