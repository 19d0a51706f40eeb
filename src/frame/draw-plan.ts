// Sorts the visible surfaces into draws, and gives each its lights and its step of the picture.
//
// With up to two volume lights, the stencil itself is the shadow mask, and the picture is one pass:
//
//   1. `immediate` surfaces: depth and colour, as if every volume light were blocked.
//      `deferred` surfaces: depth alone. They are dear to shade, and step 3 would shade them again.
//   2. The volumes are counted in the stencil.
//   3. `lit` surfaces, where the stencil says that a light arrives. This replaces the colour.
//   4. `deferred` surfaces, wherever step 3 has not drawn.
//
// With more, steps 1 and 2 are a pass of their own that stores a mask. Every surface is then deferred, and reads it.
import { DEFERRED_FEATURES, FEATURE_SPOTS, FEATURE_VOLUMES } from '../generated/layouts.ts';
import type { Emitter } from './emitter.ts';
import { searchFeatures } from './features.ts';
import type { Item } from './item.ts';
import { type LightSet, LightSets } from './light-sets.ts';
import type { PlannedLight } from './planned-light.ts';
import { findReachedRuns } from './reach.ts';
import { type FrameSettings, showsSurfaceData } from './settings.ts';
import type { Viewer } from './viewer.ts';

/** Neighbours in a list of items that have one geometry and are lit alike. It is one draw call, or very few. */
export interface Draw {
  items: readonly Item[];
  first: number;
  end: number;
  /** The run of the geometry's triangles to draw. */
  firstTriangle: number;
  triangleCount: number;
  /** Its place among the blocks of lights. */
  lightBlock: number;
  /** The FEATURE_ bits that its lights and the frame need of a shader. */
  features: number;
  /**
   * Of a pair of eyes in one image, none of it can spill into the other's half, so it needs no scissor between them.
   * A clip distance would let every draw serve both, but it stalls an Adreno, and SwiftShader misplaces its cut.
   */
  servesBothEyes: boolean;
}

/** What a draw plan is made from. */
export interface DrawInputs {
  readonly opaque: readonly Item[];
  readonly blended: readonly Item[];
  /** By index, and so with the volume lights first. */
  readonly lights: readonly PlannedLight[];
  /** What every lit surface needs of a shader. */
  readonly features: number;
  readonly isMasked: boolean;
  readonly stencilLights: number;
  readonly settings: FrameSettings;
  readonly viewer: Viewer;
}

/** A draw of whole items, and what has been found of the lights that reach any of them. */
interface Family extends Draw {
  /** Those whose shadows are not in the stencil. */
  others: LightSet;
  /** The `volumeBit` of each of the rest. */
  reachedBy: number;
  /** Some item takes no shadows, so a light in the stencil reaches it even where it is blocked. */
  ignoresShadows: boolean;
}

export class DrawPlan {
  readonly immediate: Draw[] = [];
  readonly deferred: Draw[] = [];
  /** By the `volumeBit`s of the lights that arrive: the first, the second, or both. Place 0 is unused. */
  readonly lit: readonly Draw[][] = [[], [], [], []];
  readonly blended: Draw[] = [];
  readonly lightSets: LightSets = new LightSets();

  readonly #families: Family[] = [];
  /** By item slot, and valid for the items in view. */
  readonly #familyOf: Family[] = [];
  readonly #reachedBy: number[] = [];
  readonly #litItems: readonly Item[][] = [[], [], [], []];
  readonly #emitters: readonly Emitter[][] = [[], [], [], []];
  readonly #runs: number[] = [];
  #inputs!: DrawInputs;
  #culls = true;

  update(inputs: DrawInputs): void {
    const { opaque, blended, lights, stencilLights, settings } = inputs;
    this.#inputs = inputs;
    this.#culls = settings.optimisations.lightCulling && !showsSurfaceData(settings.view);
    this.lightSets.begin(lights);
    const opaqueFamilies = this.#gather(opaque, 0);
    this.#families.length = this.#gather(blended, opaqueFamilies);
    for (const light of lights) this.#shine(light);
    this.#sort(opaqueFamilies);
    for (let arriving = 1; arriving < this.lit.length; arriving++) {
      if (arriving < 1 << stencilLights) this.#listLit(arriving);
      else this.lit[arriving].length = this.#litItems[arriving].length = 0;
    }
    this.lightSets.end();
  }

  /** Lets go of items that may have left the scene. */
  forget(): void {
    this.#familyOf.length = 0;
  }

  /** Adds the families of a list to the first `count`, and returns the new count. */
  #gather(items: readonly Item[], count: number): number {
    const { viewer } = this.#inputs;
    const { isPair } = viewer;
    let family: Family | undefined;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (!family || !areAlike(items[i - 1], item)) {
        this.#families[count] ??= {
          ...createDraw(),
          others: this.lightSets.empty,
          reachedBy: 0,
          ignoresShadows: false,
        };
        family = this.#families[count++];
        aim(family, items, i, 0, item.prepared.indices.length / 3);
        family.others = this.lightSets.empty;
        family.reachedBy = 0;
        family.ignoresShadows = false;
        // Blended surfaces must keep their order within each eye.
        family.servesBothEyes = isPair && item.alphaMode !== 'blend';
      }
      family.end = i + 1;
      family.ignoresShadows ||= !item.receives;
      family.servesBothEyes &&= viewer.keepsApart(item.box, item.seenBy);
      this.#familyOf[item.slot] = family;
      this.#reachedBy[item.slot] = 0;
    }
    return count;
  }

  #shine(light: PlannedLight): void {
    const inStencil = light.index < this.#inputs.stencilLights;
    for (let i = 0; i < light.lit.length; i++) {
      const { slot, alphaMode, receives, material } = light.lit[i];
      if (material.unlit && this.#culls) continue;
      const family = this.#familyOf[slot];
      if (inStencil && alphaMode !== 'blend') {
        family.reachedBy |= light.volumeBit;
        if (receives) this.#reachedBy[slot] |= light.volumeBit;
      } else {
        family.others = this.lightSets.with(family.others, light);
      }
    }
  }

  #sort(opaqueFamilies: number): void {
    const { immediate, deferred, blended } = this;
    const { settings, isMasked } = this.#inputs;
    const defersAll = isMasked || showsSurfaceData(settings.view);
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
    const { opaque, lights, settings } = this.#inputs;
    const draws = this.lit[arriving];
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
    const { lights, stencilLights, features } = this.#inputs;
    const { everything } = this.lightSets;
    let set = this.#culls ? family.others : everything;
    for (let i = 0; this.#culls && i < stencilLights; i++) {
      const { volumeBit, volumeShare } = lights[i];
      // In a cross-fade, the stencil takes only its share of the light away.
      const shines = (arriving & volumeBit) !== 0 || volumeShare < 1 || family.ignoresShadows;
      if (shines && family.reachedBy & volumeBit) set = this.lightSets.with(set, lights[i]);
    }
    draw.lightBlock = this.lightSets.blockOf(set, ((1 << stencilLights) - 1) & ~arriving);
    draw.features =
      features |
      (family.items[family.first].alphaMode === 'blend' ? set.blendedFeatures : set.features) |
      searchFeatures(set.isMany ? lights.length : set.lights.length) |
      // A search of all the lights must be able to turn down those that are not in the set.
      (set.isMany ? everything.features & (FEATURE_SPOTS | FEATURE_VOLUMES) : 0);
  }
}

const NO_EMITTERS: readonly Emitter[] = [];

function createDraw(): Draw {
  return {
    items: [],
    first: 0,
    end: 0,
    firstTriangle: 0,
    triangleCount: 0,
    lightBlock: 0,
    features: 0,
    servesBothEyes: false,
  };
}

function aim(
  draw: Draw,
  items: readonly Item[],
  first: number,
  firstTriangle: number,
  triangleCount: number,
): void {
  draw.items = items;
  draw.first = first;
  draw.end = first + 1;
  draw.firstTriangle = firstTriangle;
  draw.triangleCount = triangleCount;
}

/** Whether one instanced draw might serve both. */
function areAlike(a: Item, b: Item): boolean {
  return (
    a.prepared === b.prepared &&
    !a.pose &&
    a.alphaMode === b.alphaMode &&
    (a.material === b.material || a.material.colorTexture === b.material.colorTexture)
  );
}
