// The order in which blended items are drawn.
import { distanceToBox } from '../geometry/box.ts';
import { length3, type Vec3 } from '../math.ts';
import type { Item } from './item.ts';

export function sortFartherFirst(items: Item[], eye: Vec3): void {
  items.sort(
    (a, b) =>
      Number(b.material.depthTest) - Number(a.material.depthTest) ||
      (a.mesh.renderOrder ?? 0) - (b.mesh.renderOrder ?? 0) ||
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
