import { MAX_CAPSULE_GROUPS, MAX_CAPSULES } from '../generated/layouts.ts';
import { distanceToBox } from '../geometry/box.ts';
import type { Item } from './item.ts';
import type { Plan } from './plan.ts';

/** With `scene.capsuleShadows`, characters switch to capsules past this distance, and back at nine tenths of it. */
const DISTANT_METRES = 15;
const NOTICE = `Capsule shadows are limited to ${MAX_CAPSULE_GROUPS} meshes and ${MAX_CAPSULES} capsules. The farthest have none.`;

/** Marks the items that cast through capsules, and lists those whose capsules are used, nearest first. */
export function planCapsules(listed: Item[], { scene, settings, viewer, inventory, notices }: Plan): void {
  let count = 0;
  for (const item of inventory.skinned) {
    const metres = distanceToBox(item.box, viewer.position);
    const distant = scene.capsuleShadows && metres > DISTANT_METRES * (item.capsuled ? 0.9 : 1);
    item.capsuled = item.casting !== 'none' && (distant || item.mesh.shadowTechnique === 'capsules');
    if (
      !settings.quality.capsuleShadows ||
      item.casting === 'none' ||
      !(item.capsuled || scene.capsuleShadows)
    )
      continue;
    let place = count++;
    for (; place > 0 && distanceToBox(listed[place - 1].box, viewer.position) > metres; place--)
      listed[place] = listed[place - 1];
    listed[place] = item;
  }

  let kept = 0;
  for (let capsules = 0; kept < Math.min(count, MAX_CAPSULE_GROUPS); kept++) {
    capsules += listed[kept].prepared.rigging?.capsules.length ?? 0;
    if (capsules > MAX_CAPSULES) break;
  }
  if (kept < count) notices.add(NOTICE);
  listed.length = kept;
}
