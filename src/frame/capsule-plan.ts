import { MAX_CAPSULE_GROUPS, MAX_CAPSULES } from '../generated/layouts.ts';
import { distanceToBox } from '../geometry/box.ts';
import { clamp } from '../math.ts';
import type { Item } from './item.ts';
import type { Plan } from './plan.ts';
import type { Viewer } from './viewer.ts';

/** With `scene.capsuleShadows`, characters switch to capsules past the first distance, and back within the second. */
const DISTANT_METRES = 15;
const RETURN_METRES = 13.5;
/** From here the capsules' shadow fades in over the mesh's own, so that little changes at the switch. */
const FADE_METRES = 10.5;
/** Capsules are only roughly the body's shape. A light smaller than this, in radians, would show it. */
const SOFTNESS = 0.06;
const SOFTENING_METRES = 5;
const NOTICE = `Capsule shadows are limited to ${MAX_CAPSULE_GROUPS} meshes and ${MAX_CAPSULES} capsules. The farthest have none.`;

/** How strongly a listed item's capsules shadow direct light. */
export function directShare({ capsuled, box }: Item, { position }: Viewer): number {
  if (capsuled) return 1;
  return clamp((distanceToBox(box, position) - FADE_METRES) / (RETURN_METRES - FADE_METRES), 0, 1);
}

/** Where capsules take over from a mesh they are nearly as sharp as it was, and they soften beyond. */
export function leastSoftness({ mesh, box }: Item, { position }: Viewer): number {
  if (mesh.shadowTechnique === 'capsules') return SOFTNESS;
  return SOFTNESS * clamp((distanceToBox(box, position) - DISTANT_METRES) / SOFTENING_METRES, 0.1, 1);
}

/** Marks the items that cast through capsules, and lists those whose capsules are used, nearest first. */
export function planCapsules(listed: Item[], { scene, settings, viewer, inventory, notices }: Plan): void {
  let count = 0;
  for (const item of inventory.skinned) {
    const metres = distanceToBox(item.box, viewer.position);
    const distant = scene.capsuleShadows && metres > (item.capsuled ? RETURN_METRES : DISTANT_METRES);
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
