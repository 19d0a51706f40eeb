// Gives still lights a merged volume (src/geometry/merged/) in place of their still casters' own.
// It is built in the background, and dropped in the very frame in which the light or one of those casters changes.
import type { Batch } from '../../geometry/merged/batches.ts';
import type { MergedVolume } from '../../geometry/merged/merge.ts';
import type { Vec3 } from '../../math.ts';
import type { Item } from '../item.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { TechniquePlanner } from '../technique.ts';
import type { Viewer } from '../viewer.ts';
import { mergeInBackground } from './background.ts';
import { isSameStance, STILL_FRAMES, type Stance, type Stillness, stanceOf } from './stillness.ts';

declare module '../plan.ts' {
  interface Plan {
    merged: MergedPlan;
  }
}

export interface MergedLight {
  volume: MergedVolume | null;
  /** The first index and the end of each run that some eye may see. */
  readonly caps: number[];
  readonly walls: number[];
}

export interface MergedPlan {
  /** By the index of a light with volumes. */
  readonly lights: MergedLight[];
  /** All that are still good, those of lights out of view too. */
  readonly held: Set<MergedVolume>;
}

/** What has moved once, like a door, may well move again, and would take the whole volume with it. */
const MOVED_STILL_FRAMES = 20 * STILL_FRAMES;
/** Merging takes time and memory in proportion, and so does drawing the lit part. */
const MOST_TRIANGLES = 250_000;
/** Caps cost fill too, and the casters' own volumes are culled to the view. A light with few shadows keeps those. */
const MOST_AREA_SHARE = 0.5;
/** A volume must end somewhere, even for a light with no range. */
const MOST_METRES = 1e5;

/** Some casters of one light, and the revision of each when they were handed over to be merged. */
interface Merger extends Stance {
  readonly casters: Map<Item, number>;
  readonly abort: AbortController;
  /** Null while it is being built, and if it has turned out to be of no use. */
  volume: MergedVolume | null;
  /** Those of the casters that need no volume of their own beside it. */
  replaced?: ReadonlySet<Item>;
}

export class MergedPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #stillness: Stillness;
  readonly #fail: (cause: unknown) => void;
  /** A light keeps the volume that it has while one of more casters is built. */
  readonly #inUse = new Map<PlannedLight, Merger>();
  readonly #latest = new Map<PlannedLight, Merger>();
  /** One at a time. */
  #building: Merger | null = null;

  constructor(plan: Plan, stillness: Stillness, fail: (cause: unknown) => void) {
    this.#plan = plan;
    this.#stillness = stillness;
    this.#fail = fail;
    plan.merged = { lights: [], held: new Set() };
  }

  claim(): void {
    const { lights, volumes, merged, inventory, settings } = this.#plan;
    const isOn = settings.optimisations.mergedVolumes;
    if (inventory.restructured) this.#forgetWhatHasLeft();
    let count = 0;
    for (; isOn && count < lights.length && lights[count].volumeBit !== 0; count++) {
      const planned = lights[count];
      const latest = this.#check(this.#latest, planned);
      const inUse = latest?.volume ? this.#adopt(planned, latest) : this.#check(this.#inUse, planned);
      volumes.merged[count] = inUse?.replaced;
      merged.lights[count] ??= { volume: null, caps: [], walls: [] };
      merged.lights[count].volume = inUse?.volume ?? null;
      if (!this.#building && this.#stillness.isReady(planned)) this.#consider(planned, latest);
    }
    volumes.merged.length = merged.lights.length = count;
  }

  update(): void {
    const { volumes, merged, viewer } = this.#plan;
    for (let i = 0; i < merged.lights.length; i++) {
      const { volume, caps, walls } = merged.lights[i];
      if (!volume) continue;
      listRuns(caps, volume.caps, viewer);
      listRuns(walls, volume.walls, viewer);
      // A light that has no list at all is taken to cast no shadow.
      volumes.lights[i].lists |= 1;
    }
  }

  possibleFeatures(): number {
    return 0;
  }

  dispose(): void {
    this.#building?.abort.abort();
  }

  /** Returns the light's merger if that still holds, and otherwise drops it. */
  #check(mergers: Map<PlannedLight, Merger>, planned: PlannedLight): Merger | undefined {
    const merger = mergers.get(planned);
    if (!merger) return undefined;
    const { casters } = planned;
    let unchanged = 0;
    for (let i = 0; i < casters.length; i++)
      if (merger.casters.get(casters[i]) === casters[i].revision) unchanged++;
    if (unchanged === merger.casters.size && isSameStance(planned.emitter, merger)) return merger;
    this.#drop(mergers, planned);
    return undefined;
  }

  #adopt(planned: PlannedLight, merger: Merger): Merger {
    if (this.#inUse.get(planned) === merger) return merger;
    this.#drop(this.#inUse, planned);
    this.#inUse.set(planned, merger);
    this.#plan.merged.held.add(merger.volume as MergedVolume);
    return merger;
  }

  #drop(mergers: Map<PlannedLight, Merger>, planned: PlannedLight): void {
    const merger = mergers.get(planned);
    merger?.abort.abort();
    if (merger?.volume) this.#plan.merged.held.delete(merger.volume);
    mergers.delete(planned);
  }

  /** Lights out of view are not checked, and must not hold on to anything. */
  #forgetWhatHasLeft(): void {
    const { sceneLights, inventory } = this.#plan;
    for (const mergers of [this.#inUse, this.#latest]) {
      for (const [planned, { casters }] of mergers) {
        const hasLeft = [...casters.keys()].some((item) => inventory.items[item.slot] !== item);
        if (hasLeft || !sceneLights.includes(planned)) this.#drop(mergers, planned);
      }
    }
  }

  /** Starts again if more casters are still than were the last time. */
  #consider(planned: PlannedLight, latest: Merger | undefined): void {
    const { frame } = this.#plan.inventory;
    let count = 0;
    let triangles = 0;
    for (let i = 0; i < planned.casters.length; i++) {
      if (!isStill(planned.casters[i], frame)) continue;
      count++;
      triangles += planned.casters[i].prepared.indices.length / 3;
    }
    if (count > (latest?.casters.size ?? 0) && triangles <= MOST_TRIANGLES) this.#build(planned);
  }

  async #build(planned: PlannedLight): Promise<void> {
    const { emitter } = planned;
    const items = planned.casters.filter((item) => isStill(item, this.#plan.inventory.frame));
    const merger: Merger = {
      ...stanceOf(emitter),
      casters: new Map(items.map((item) => [item, item.revision])),
      abort: new AbortController(),
      volume: null,
    };
    this.#latest.set(planned, merger);
    this.#building = merger;
    const order = {
      casters: items.map(({ prepared: { positions, indices }, worldFromLocal }) => ({
        positions,
        indices,
        worldFromLocal,
      })),
      light: emitter.position.slice(0, 3) as Vec3,
      rangeMetres: Math.min(emitter.range, MOST_METRES),
    };
    const volume = await mergeInBackground(order, merger.abort.signal).catch(this.#fail);
    if (volume && volume.areaShare < MOST_AREA_SHARE) {
      merger.volume = volume;
      merger.replaced = new Set(items.filter((_, i) => volume.replaces[i]));
    }
    this.#building = null;
  }
}

function isStill({ casting, pose, changedFrame, addedFrame }: Item, frame: number): boolean {
  const frames = changedFrame > addedFrame ? MOVED_STILL_FRAMES : STILL_FRAMES;
  return casting === 'solid' && !pose && frame - changedFrame >= frames;
}

function listRuns(runs: number[], batches: readonly Batch[], viewer: Viewer): void {
  let count = 0;
  for (let i = 0; i < batches.length; i++) {
    const { first, end, box } = batches[i];
    if (viewer.eyesSeeing(box) === 0) continue;
    if (count > 0 && runs[count - 1] === first) count--;
    else runs[count++] = first;
    runs[count++] = end;
  }
  runs.length = count;
}
