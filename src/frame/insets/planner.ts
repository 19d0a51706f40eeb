// Gives each character that asks for it a tile of its own under each map light, and takes it out of that light's maps.
import { MAX_INSETS } from '../../generated/layouts.ts';
import { addBox, boxRadius, clearBox, distanceToBox } from '../../geometry/box.ts';
import { INSET_SIZE } from '../../limits.ts';
import { createMat4, type Mat4 } from '../../math.ts';
import { copyChanges } from '../../scene/changes.ts';
import type { Item } from '../item.ts';
import { borderTexelsOf } from '../maps/filter.ts';
import { showsOnlyFronts } from '../maps/local-views.ts';
import { signatureOf } from '../maps/tile.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { TechniquePlanner } from '../technique.ts';
import { isShadowSeen } from '../volumes/culling.ts';
import { type Group, groupItems } from './groups.ts';
import { InsetView } from './view.ts';

declare module '../plan.ts' {
  interface Plan {
    insets: InsetPlan;
  }
}

export interface InsetPlan {
  /** Those that this frame reads: light by light, and most important first. */
  readonly active: Inset[];
  /** Of the texture. Each tile is a layer, so drawing one moves no other's bytes. */
  size: number;
  layers: number;
}

/** One group under one light. */
export interface Inset {
  readonly planned: PlannedLight;
  readonly view: InsetView;
  readonly clipFromWorld: Mat4;
  readonly casters: Item[];
  /** For each of those, whether its back faces can be culled. */
  readonly onlyFronts: boolean[];
  layer: number;
  /** This frame draws it. */
  isStale: boolean;
  /** Of the casters that its layer holds. */
  signature: number;
}

const NOTICE = `Inset shadows are limited to ${MAX_INSETS} tiles. The least important meshes cast through their lights' own maps.`;

const clipFromWorld = createMat4();

export class InsetPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;
  readonly #items: Item[] = [];
  /** Largest in view first. */
  #groups: Group[] = [];
  /** By a group's first item, so that a view outlasts a change elsewhere in the scene. */
  readonly #known = new WeakMap<Item, WeakMap<PlannedLight, Inset>>();
  /** By layer. One that is out of view keeps its layer until another needs it. */
  readonly #owners: Inset[] = [];

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    plan.insets = { active: [], size: 1, layers: 0 };
  }

  claim(): void {
    const { ranked, insets, settings, inventory, notices } = this.#plan;
    const size = INSET_SIZE * settings.quality.mapScale;
    if (inventory.shrunk || size !== insets.size) this.#owners.length = insets.layers = 0;
    insets.size = size;
    this.#followGroups();
    let count = 0;
    for (const planned of ranked) {
      if (planned.unmapped.length > 0) planned.unmapped.length = 0;
      // A rectangle's filter blurs a coarse map's texels away.
      if (planned.index < 0 || planned.mapShare === 0 || planned.emitter.isRect) continue;
      for (const group of this.#groups) {
        const inset = this.#aim(group, planned);
        if (!inset) continue;
        if (this.#isSeen(inset)) {
          if (count === MAX_INSETS) {
            notices.add(NOTICE);
            continue;
          }
          insets.active[count++] = inset;
        }
        for (const item of inset.casters) planned.unmapped.push(item);
      }
    }
    insets.active.length = count;
  }

  update(): void {
    const { insets, settings } = this.#plan;
    const { active } = insets;
    if (active.length > insets.layers) {
      // A texture that grows loses what it held.
      insets.layers = 2 ** Math.ceil(Math.log2(active.length));
      this.#owners.length = 0;
    }
    for (const inset of active) {
      const signature = signatureOf(inset.casters);
      inset.isStale = this.#place(inset) || signature !== inset.signature || !settings.optimisations.mapCache;
      inset.signature = signature;
      inset.planned.techniques |= this.#bit;
    }
  }

  possibleFeatures(): number {
    return 0;
  }

  #followGroups(): void {
    const { inventory, viewer, settings } = this.#plan;
    const items = this.#items;
    const candidates =
      inventory.contents.insets && settings.quality.insetShadows !== false ? inventory.items.length : 0;
    let changed = inventory.restructured;
    let count = 0;
    for (let i = 0; i < candidates; i++) {
      const item = inventory.items[i];
      if (item.mesh.shadowTechnique !== 'inset' || item.claimed) continue;
      if (item.casting !== 'solid' && item.casting !== 'mapped') continue;
      changed ||= items[count] !== item;
      items[count++] = item;
    }
    changed ||= count !== items.length;
    items.length = count;
    if (changed) this.#groups = groupItems(items);

    for (const group of this.#groups) {
      clearBox(group.box);
      for (const { box } of group.items) addBox(group.box, box);
      const radius = boxRadius(group.box);
      group.radians = radius / (radius + distanceToBox(group.box, viewer.position) + 1e-9);
    }
    if (this.#groups.length > 1) this.#groups.sort(largerFirst);
  }

  /** Null if the group is to stay in the light's own maps. */
  #aim(group: Group, planned: PlannedLight): Inset | null {
    const { light, emitter } = planned;
    if (!emitter.reaches(group.box)) return null;
    const { insets, settings } = this.#plan;
    const inset = this.#insetOf(group, planned);
    let count = 0;
    for (const item of group.items) {
      if (light.holder?.contains(item.mesh)) continue;
      inset.onlyFronts[count] = settings.optimisations.sealedParts && showsOnlyFronts(item, emitter);
      inset.casters[count++] = item;
    }
    inset.casters.length = count;
    const inner = 1 - (2 * borderTexelsOf(light, insets.size)) / insets.size;
    if (count === 0 || !inset.view.fit(clipFromWorld, emitter, group.box, insets.size, inner)) return null;
    if (copyChanges(inset.clipFromWorld, 0, clipFromWorld, 16) > 0) inset.signature = -1;
    return inset;
  }

  #isSeen({ casters, planned }: Inset): boolean {
    const { lightsAir, viewer, settings } = this.#plan;
    if (lightsAir || !settings.optimisations.casterCulling) return true;
    for (const item of casters) if (isShadowSeen(item, planned, viewer)) return true;
    return false;
  }

  /** Returns true if it has been given a layer anew. */
  #place(inset: Inset): boolean {
    const owners = this.#owners;
    if (owners[inset.layer] === inset) return false;
    const { active } = this.#plan.insets;
    inset.layer = 0;
    while (active.includes(owners[inset.layer])) inset.layer++;
    owners[inset.layer] = inset;
    return true;
  }

  #insetOf({ items }: Group, planned: PlannedLight): Inset {
    const byLight = this.#known.get(items[0]) ?? new WeakMap<PlannedLight, Inset>();
    const known = byLight.get(planned);
    if (known) return known;
    const inset: Inset = {
      planned,
      view: new InsetView(),
      clipFromWorld: createMat4(),
      casters: [],
      onlyFronts: [],
      layer: 0,
      isStale: true,
      signature: -1,
    };
    this.#known.set(items[0], byLight.set(planned, inset));
    return inset;
  }
}

function largerFirst(a: Group, b: Group): number {
  return Math.sign(b.radians - a.radians);
}
