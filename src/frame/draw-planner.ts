// Sorts the visible surfaces into the draws of draw.ts.
import { DEFERRED_FEATURES, FEATURE_SPOTS, FEATURE_VOLUMES } from '../generated/layouts.ts';
import { aim, createDraw, type Draw } from './draw.ts';
import type { Emitter } from './emitter.ts';
import { searchFeatures } from './features.ts';
import type { Item } from './item.ts';
import { type LightSet, LightSets } from './light-sets.ts';
import type { Plan } from './plan.ts';
import type { PlannedLight } from './planned-light.ts';
import { findReachedRuns } from './reach.ts';
import { showsSurfaceData } from './settings.ts';

/** A draw of whole items, and what has been found of the lights that reach any of them. */
interface Family extends Draw {
  /** Those whose shadows are not in the stencil. */
  others: LightSet;
  /** The `volumeBit` of each of the rest. */
  reachedBy: number;
  /** A light in the stencil matters even where it is blocked: some item takes no shadows, or is darkened by them. */
  needsBlockedLights: boolean;
}

export class DrawPlanner {
  readonly #plan: Plan;
  readonly #lightSets: LightSets;
  readonly #families: Family[] = [];
  /** By item slot, and valid for the items in view. */
  readonly #familyOf: Family[] = [];
  readonly #reachedBy: number[] = [];
  readonly #litItems: readonly Item[][] = [[], [], [], []];
  readonly #emitters: readonly Emitter[][] = [[], [], [], []];
  readonly #runs: number[] = [];
  #culls = true;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#lightSets = new LightSets(plan.draws.lightBlocks);
  }

  /** Every technique must have had its say. */
  update(): void {
    const { opaque, blended, lights, volumes, settings, inventory, draws } = this.#plan;
    // It would hold on to items that have left the scene.
    if (inventory.restructured) this.#familyOf.length = 0;
    this.#culls = settings.optimisations.lightCulling && !showsSurfaceData(settings.view);
    this.#lightSets.begin(lights);
    const opaqueFamilies = this.#gather(opaque, 0);
    this.#families.length = this.#gather(blended, opaqueFamilies);
    for (const light of lights) this.#shine(light);
    this.#sort(opaqueFamilies);
    for (let arriving = 1; arriving < draws.lit.length; arriving++) {
      if (arriving < 1 << volumes.stencilLights) this.#listLit(arriving);
      else draws.lit[arriving].length = this.#litItems[arriving].length = 0;
    }
    this.#lightSets.end();
  }

  /** Adds the families of a list to the first `count`, and returns the new count. */
  #gather(items: readonly Item[], count: number): number {
    const { viewer } = this.#plan;
    const { isPair } = viewer;
    let family: Family | undefined;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (!family || !areAlike(items[i - 1], item)) {
        this.#families[count] ??= {
          ...createDraw(),
          others: this.#lightSets.empty,
          reachedBy: 0,
          needsBlockedLights: false,
        };
        family = this.#families[count++];
        aim(family, items, i, 0, item.prepared.indices.length / 3);
        family.others = this.#lightSets.empty;
        family.reachedBy = 0;
        family.needsBlockedLights = false;
        // Blended surfaces must keep their order within each eye.
        family.servesBothEyes = isPair && item.alphaMode !== 'blend';
      }
      family.end = i + 1;
      family.needsBlockedLights ||= !item.receives || item.material.shadowOpacity > 0;
      family.servesBothEyes &&= viewer.keepsApart(item.box, item.seenBy);
      this.#familyOf[item.slot] = family;
      this.#reachedBy[item.slot] = 0;
    }
    return count;
  }

  #shine(light: PlannedLight): void {
    const inStencil = light.index < this.#plan.volumes.stencilLights;
    for (let i = 0; i < light.lit.length; i++) {
      const { slot, alphaMode, receives, isLit } = light.lit[i];
      if (!isLit && this.#culls) continue;
      const family = this.#familyOf[slot];
      if (inStencil && alphaMode !== 'blend') {
        family.reachedBy |= light.volumeBit;
        if (receives) this.#reachedBy[slot] |= light.volumeBit;
      } else {
        family.others = this.#lightSets.with(family.others, light);
      }
    }
  }

  #sort(opaqueFamilies: number): void {
    const { immediate, deferred, blended } = this.#plan.draws;
    const { settings, volumes } = this.#plan;
    const defersAll = volumes.isMasked || showsSurfaceData(settings.view);
    let immediateCount = 0;
    let deferredCount = 0;
    for (let i = 0; i < this.#families.length; i++) {
      const family = this.#families[i];
      this.#light(family, family, 0);
      const isDear =
        settings.optimisations.depthFirst &&
        family.reachedBy !== 0 &&
        (family.features & DEFERRED_FEATURES) !== 0;
      const isCutout = family.items[family.first].alphaMode === 'mask';
      if (i >= opaqueFamilies) blended[i - opaqueFamilies] = family;
      else if (defersAll || isDear || isCutout) deferred[deferredCount++] = family;
      else immediate[immediateCount++] = family;
    }
    immediate.length = immediateCount;
    deferred.length = deferredCount;
    blended.length = this.#families.length - opaqueFamilies;
  }

  /** Lists what every one of the `arriving` lights reaches. */
  #listLit(arriving: number): void {
    const { opaque, lights, settings } = this.#plan;
    const draws = this.#plan.draws.lit[arriving];
    const items = this.#litItems[arriving];
    const emitters = this.#emitters[arriving];
    const runs = this.#runs;
    emitters[0] = lights[arriving === 2 ? 1 : 0].emitter;
    if (arriving === 3) emitters[1] = lights[1].emitter;

    let count = 0;
    let itemCount = 0;
    let open: Family | null = null;
    for (let i = 0; i < opaque.length; i++) {
      const item = opaque[i];
      if ((this.#reachedBy[item.slot] & arriving) !== arriving) continue;
      const family = this.#familyOf[item.slot];
      const length = findReachedRuns(runs, item, settings.optimisations.litMeshlets ? emitters : NO_EMITTERS);
      if (length === 0) continue;
      items[itemCount++] = item;
      const isWhole = runs[1] - runs[0] === family.triangleCount;
      if (isWhole && open === family) {
        draws[count - 1].end = itemCount;
        continue;
      }
      open = isWhole ? family : null;
      for (let run = 0; run < length; run += 2) {
        draws[count] ??= createDraw();
        aim(draws[count], items, itemCount - 1, runs[run], runs[run + 1] - runs[run]);
        this.#light(draws[count++], family, arriving);
      }
    }
    draws.length = count;
    items.length = itemCount;
  }

  /** Gives a draw its family's lights, for samples at which, of those in the stencil, only the `arriving` do. */
  #light(draw: Draw, family: Family, arriving: number): void {
    const { lights, features, techniques } = this.#plan;
    const { stencilLights } = this.#plan.volumes;
    const { everything } = this.#lightSets;
    let set = this.#culls ? family.others : everything;
    for (let i = 0; this.#culls && i < stencilLights; i++) {
      const { volumeBit, volumeShare } = lights[i];
      // In a cross-fade, the stencil takes only its share of the light away.
      const shines = (arriving & volumeBit) !== 0 || volumeShare < 1 || family.needsBlockedLights;
      if (shines && family.reachedBy & volumeBit) set = this.#lightSets.with(set, lights[i]);
    }
    draw.lightBlock = this.#lightSets.blockOf(set, ((1 << stencilLights) - 1) & ~arriving);
    draw.techniques = techniques | set.techniques;
    draw.features =
      features |
      (family.items[family.first].alphaMode === 'blend' ? set.blendedFeatures : set.features) |
      searchFeatures(set.isMany ? lights.length : set.lights.length) |
      // A search of all the lights must be able to turn down those that are not in the set.
      (set.isMany ? everything.features & (FEATURE_SPOTS | FEATURE_VOLUMES) : 0);
  }
}

const NO_EMITTERS: readonly Emitter[] = [];

/** Whether one instanced draw might serve both. */
function areAlike(a: Item, b: Item): boolean {
  return (
    a.prepared === b.prepared &&
    !a.pose &&
    a.alphaMode === b.alphaMode &&
    // An underlay comes between its item and the one before.
    !a.underlay &&
    !b.underlay &&
    (a.material === b.material || a.material.colorTexture === b.material.colorTexture)
  );
}
