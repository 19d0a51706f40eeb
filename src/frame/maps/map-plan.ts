// Gives each light that needs maps its tiles in the atlas, aims them, and finds those that must be drawn.
import { vec3 } from 'gl-matrix';
import { PCF_BORDER_TEXELS } from '../../generated/layouts.ts';
import { addBox, boxRadius, clearBox, createBox } from '../../geometry/box.ts';
import { createMat4 } from '../../math.ts';
import { DirectionalLight } from '../../scene/lights.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import { approach, fadeStep } from '../techniques.ts';
import { Atlas, MAX_PAGES } from './atlas.ts';
import { fitCascade, splitCascades, steadyCeiling } from './cascades.ts';
import { LightMaps, type TileSet } from './light-maps.ts';
import { LocalView } from './local-views.ts';
import { chooseSize, fitBudget } from './sizes.ts';
import { signatureOf, type Tile } from './tile.ts';

/** 16 MiB of depth. Local lights share three pages and one of cache, unless the app pins larger maps. */
const PAGE_SIZE = 2048;
const BUDGET_PAGES = 3;
/** Empty pages outlast a glance away from what needed them. */
const IDLE_FRAMES = 300;
const TINT_PAGE_SIZE = 1024;
const MAX_TINT_SIZE = 512;
const MAX_CUBE_TINT_SIZE = 256;
/** The share of a tile that PCSS may reach across. */
const PCSS_BORDER_SHARE = 1 / 10;

const NOTICES = {
  lowered: 'The shadow atlas is full. Some maps are smaller than their lights deserve.',
  crowded: 'The shadow atlas is full. The least important shadows are faded out.',
};

const clipFromWorld = createMat4();
const casterBounds = createBox();
const view = new LocalView();

export class MapPlan {
  readonly depthAtlas: Atlas = new Atlas(PAGE_SIZE, BUDGET_PAGES);
  readonly cacheAtlas: Atlas = new Atlas(PAGE_SIZE, 1);
  readonly tintAtlas: Atlas = new Atlas(TINT_PAGE_SIZE, 3);
  /** Of every light in the scene. One that is out of view keeps its tiles until another needs the room. */
  readonly byLight: Map<PlannedLight, LightMaps> = new Map();
  /** Those that this frame reads, most important first. */
  readonly active: LightMaps[] = [];
  /** Their tiles, by index. */
  readonly tiles: Tile[] = [];
  #activeFrame = 0;

  update(plan: Plan): void {
    if (plan.inventory.restructured) this.#followLights(plan.sceneLights);
    for (const tile of this.tiles) {
      tile.action = 'keep';
      tile.cacheStale = false;
    }
    this.#choose(plan);
    if (plan.inventory.shrunk) this.#compact();
    this.#allocate(plan);
    this.#trim(plan);

    let count = 0;
    for (const maps of this.active) {
      for (const set of maps.sets) {
        if (!set.wanted) continue;
        this.#aim(plan, maps, set);
        for (const tile of set.tiles) {
          tile.index = count++;
          this.tiles[tile.index] = tile;
        }
      }
    }
    this.tiles.length = count;
    for (let i = 0; i < count; i++) this.tiles[i].checkCache(this.cacheAtlas, plan.inventory.frame);
  }

  /** True if the atlas holds something that must survive this frame's drawing. */
  keeps(atlas: Atlas): boolean {
    for (const { sets } of this.byLight.values()) {
      for (const set of sets) {
        for (let i = 0; set.atlas === atlas && i < set.tiles.length; i++)
          if (set.tiles[i].isKept) return true;
      }
    }
    return false;
  }

  #followLights(lights: readonly PlannedLight[]): void {
    const present = new Set(lights);
    for (const [planned, maps] of this.byLight) {
      for (const set of maps.sets) set.dropCasters();
      if (present.has(planned)) continue;
      this.#release(maps);
      this.byLight.delete(planned);
    }
    for (const planned of lights) {
      if (!this.byLight.has(planned))
        this.byLight.set(planned, new LightMaps(planned, this.depthAtlas, this.tintAtlas));
    }
  }

  #choose(plan: Plan): void {
    const { settings, viewer, inventory } = plan;
    const inspected = settings.view === 'light' || settings.view === 'atlas' || settings.view === 'cascades';
    const sceneDiameter = steadyCeiling(boxRadius(inventory.index.bounds) * 2);
    const settled = settings.deltaSeconds === Infinity;
    let count = 0;
    let pinnedTexels = 0;
    let cascadeTexels = 0;
    for (const planned of plan.ranked) {
      const maps = this.byLight.get(planned) as LightMaps;
      const showsInAir = plan.beams && !planned.emitter.isSun;
      maps.sortCasters(planned.litBlended || inspected || showsInAir);
      if (!maps.main.wanted && !maps.hybrid.wanted && !maps.tint.wanted) {
        this.#release(maps);
        continue;
      }
      // Shadows in the air go on past the last mesh, and are seen from as far as the viewer stands.
      const airMetres = showsInAir ? 2 * vec3.distance(viewer.position, planned.emitter.position) : 0;
      maps.reachMetres = Math.min(planned.emitter.range, Math.max(sceneDiameter, airMetres));
      chooseSize(maps, viewer, settings.quality.mapScale, settled);
      if (planned.light.shadowMapSize !== null) pinnedTexels += maps.depthTileCount * maps.askedSize ** 2;
      this.active[count++] = maps;
    }
    this.active.length = count;

    const pinnedPages = Math.ceil(pinnedTexels / PAGE_SIZE ** 2);
    this.depthAtlas.pageLimit =
      pinnedPages < BUDGET_PAGES ? BUDGET_PAGES : Math.min(pinnedPages + 1, MAX_PAGES);
    if (fitBudget(this.active, this.depthAtlas.pageLimit * PAGE_SIZE ** 2, settled))
      plan.notices.add(NOTICES.lowered);
    const step = fadeStep(settings.deltaSeconds);
    for (const maps of this.active) {
      const continues = maps.activeFrame === inventory.frame - 1;
      maps.strength = approach(maps.strength, !maps.crowdedOut, continues ? step : 1);
      if (maps.planned.emitter.isSun) cascadeTexels += maps.texels;
      maps.activeFrame = inventory.frame;
      if (maps.crowdedOut) plan.notices.add(NOTICES.crowded);
      for (const set of maps.sets) set.wanted &&= maps.strength > 0;
    }
    // Something that moves near the viewer is in every cascade at once.
    this.cacheAtlas.pageLimit = Math.max(Math.ceil(cascadeTexels / PAGE_SIZE ** 2), 1);
  }

  /** The tiles that are left may be strewn over more pages than they need. */
  #compact(): void {
    const texels = this.active.reduce((sum, maps) => sum + maps.texels, 0);
    if (Math.ceil(texels / PAGE_SIZE ** 2) >= this.depthAtlas.pages) return;
    for (const maps of this.byLight.values()) this.#release(maps);
  }

  /** Returns memory when the scene has shrunk, or has long had no use for maps. */
  #trim({ inventory: { frame, shrunk }, settings }: Plan): void {
    if (this.active.length > 0) this.#activeFrame = frame;
    const idleFrames = settings.deltaSeconds === Infinity ? 0 : IDLE_FRAMES;
    if (!shrunk && frame - this.#activeFrame <= idleFrames) return;
    this.depthAtlas.shrink();
    this.cacheAtlas.shrink();
    this.tintAtlas.shrink();
  }

  /** Tiles stay where they are if they can. Failing that, idle lights give theirs up, and then all are packed anew. */
  #allocate(plan: Plan): void {
    for (const maps of this.active) {
      for (const set of maps.sets)
        if (!set.wanted || !set.holds(maps.tileCount, sizeOf(maps, set))) set.release(this.cacheAtlas);
    }
    if (this.#fill(this.active)) return;
    for (const maps of this.byLight.values()) if (maps.planned.index < 0) this.#release(maps);
    if (this.#fill(this.active)) return;
    for (const maps of this.active) this.#release(maps);
    if (
      !this.#fill(
        this.active.toSorted((a, b) => Number(a.crowdedOut) - Number(b.crowdedOut) || b.size - a.size),
      )
    ) {
      plan.notices.add(NOTICES.crowded);
    }
  }

  /** Returns false if a depth map that the budget allowed for did not fit. Other sets that do not fit go without. */
  #fill(lights: readonly LightMaps[]): boolean {
    let fitted = true;
    for (const maps of lights) {
      for (const set of maps.sets) {
        if (!set.wanted || set.allocate(maps.tileCount, sizeOf(maps, set), this.cacheAtlas)) continue;
        if (set !== maps.tint && !maps.crowdedOut) fitted = false;
      }
    }
    return fitted;
  }

  #release(maps: LightMaps): void {
    for (const set of maps.sets) set.release(this.cacheAtlas);
  }

  #aim(plan: Plan, maps: LightMaps, set: TileSet): void {
    const { light, emitter, receivers } = maps.planned;
    const { viewer, settings, inventory } = plan;
    const { tiles, casters } = set;
    set.wanted = tiles.length > 0;
    if (!set.wanted) return;
    const { size } = tiles[0].square;
    const borderTexels = maps.isSoft ? Math.ceil(size * PCSS_BORDER_SHARE) : PCF_BORDER_TEXELS;
    const inner = 1 - (2 * borderTexels) / size;
    if (set !== maps.tint) maps.borderTexels = borderTexels;

    if (light instanceof DirectionalLight) {
      splitCascades(maps.cascadeEnds, tiles.length, light.shadowDistance, maps.reachMetres);
      clearBox(casterBounds);
      for (let i = 0; i < casters.length; i++) addBox(casterBounds, casters[i].box);
    }
    const signature = signatureOf(casters);
    const cache = set === maps.tint ? null : this.cacheAtlas;
    const everyFace = settings.view === 'light' || !settings.optimisations.casterCulling;
    for (let i = 0; i < tiles.length; i++) {
      const tile = tiles[i];
      if (emitter.isSun)
        tile.aim(fitCascade(clipFromWorld, emitter, viewer, maps.cascadeEnds[i], casterBounds, inner));
      else tile.aim(view.set(emitter, tiles.length === 1 ? -1 : i).project(clipFromWorld, emitter, inner));
      if (!settings.optimisations.mapCache) tile.forget();
      const seen =
        emitter.isSun ||
        everyFace ||
        view.isSeen(tile.frustum, emitter, plan.beams ? emitter.bounds : receivers, viewer);
      if (seen)
        tile.plan(casters, signature, inventory.frame, settings.optimisations.mapCache ? cache : null);
    }
  }
}

function sizeOf(maps: LightMaps, set: TileSet): number {
  return set === maps.tint
    ? Math.min(maps.size, maps.tileCount === 6 ? MAX_CUBE_TINT_SIZE : MAX_TINT_SIZE)
    : maps.size;
}
