// Decides which skinned meshes cast through capsules, and fades those in before the mesh's own shadow goes.
import { FEATURE_SHADOW_LOOKUPS, MAX_CAPSULE_GROUPS, MAX_CAPSULES } from '../../generated/layouts.ts';
import { distanceToBox } from '../../geometry/box.ts';
import { clamp } from '../../math.ts';
import type { Item } from '../item.ts';
import type { Plan } from '../plan.ts';
import type { TechniquePlanner } from '../technique.ts';

declare module '../plan.ts' {
  interface Plan {
    /** Nearest first. */
    capsules: CapsuleGroup[];
  }
}

/** The capsules of one mesh. */
export interface CapsuleGroup {
  item: Item;
  /** How strongly they shadow direct light. */
  direct: number;
  /** A smaller light is taken to have this angular radius. */
  leastSoftness: number;
}

/** With `scene.capsuleShadows`, characters switch to capsules past the first distance, and back within the second. */
const DISTANT_METRES = 15;
const RETURN_METRES = 13.5;
/** From here the capsules' shadow fades in over the mesh's own, so that little changes at the switch. */
const FADE_METRES = 10.5;
/** Capsules are only roughly the body's shape. A light smaller than this, in radians, would show it. */
const SOFTNESS = 0.06;
const SOFTENING_METRES = 5;
const NOTICE = `Capsule shadows are limited to ${MAX_CAPSULE_GROUPS} meshes and ${MAX_CAPSULES} capsules. The farthest have none.`;

export class CapsulePlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;
  readonly #nearestFirst: Item[] = [];

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    plan.capsules = [];
  }

  begin(): void {
    const { scene, settings, inventory } = this.#plan;
    const listed = this.#nearestFirst;
    let count = 0;
    for (const item of inventory.skinned) {
      const metres = this.#metresTo(item);
      const distant = scene.capsuleShadows && metres > (item.claimed ? RETURN_METRES : DISTANT_METRES);
      item.claimed = item.casting !== 'none' && (distant || item.mesh.shadowTechnique === 'capsules');
      const isUsed = item.claimed || (scene.capsuleShadows && item.casting !== 'none');
      if (!isUsed || !settings.quality.capsuleShadows) continue;
      let place = count++;
      for (; place > 0 && this.#metresTo(listed[place - 1]) > metres; place--)
        listed[place] = listed[place - 1];
      listed[place] = item;
    }
    listed.length = count;
  }

  update(): void {
    const plan = this.#plan;
    const groups = plan.capsules;
    let kept = 0;
    let capsules = 0;
    for (const item of this.#nearestFirst) {
      capsules += item.prepared.rigging?.capsules.length ?? 0;
      if (kept === MAX_CAPSULE_GROUPS || capsules > MAX_CAPSULES) break;
      groups[kept] ??= { item, direct: 0, leastSoftness: 0 };
      describe(groups[kept++], item, this.#metresTo(item));
    }
    groups.length = kept;
    if (kept < this.#nearestFirst.length) plan.notices.add(NOTICE);
    if (kept === 0) return;
    plan.features |= FEATURE_SHADOW_LOOKUPS;
    plan.techniques |= this.#bit;
  }

  possibleFeatures(): number {
    return FEATURE_SHADOW_LOOKUPS;
  }

  #metresTo({ box }: Item): number {
    return distanceToBox(box, this.#plan.viewer.position);
  }
}

/** Where capsules take over from a mesh they are nearly as sharp as it was, and they soften beyond. */
function describe(group: CapsuleGroup, item: Item, metres: number): void {
  const isPinned = item.mesh.shadowTechnique === 'capsules';
  group.item = item;
  group.direct = item.claimed ? 1 : clamp((metres - FADE_METRES) / (RETURN_METRES - FADE_METRES), 0, 1);
  group.leastSoftness =
    SOFTNESS * (isPinned ? 1 : clamp((metres - DISTANT_METRES) / SOFTENING_METRES, 0.1, 1));
}
