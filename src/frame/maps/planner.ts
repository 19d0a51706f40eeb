// Gives each light that needs maps its tiles in the atlas, aims them, and finds those that must be drawn.
import { vec3 } from 'gl-matrix';
import * as bits from '../../generated/layouts.ts';
import { addBox, boxRadius, clearBox, createBox } from '../../geometry/box.ts';
import {
  ATLAS_MAPS,
  MAX_ATLAS_MAPS,
  MAX_CUBE_TINT_SIZE,
  MAX_MAP_SIZE,
  MAX_TINT_SIZE,
  TINT_TEXELS,
} from '../../limits.ts';
import { clamp, createMat4 } from '../../math.ts';
import { mayGet } from '../assign.ts';
import { approach, fadeStep } from '../fade.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import { modeOf } from '../settings.ts';
import type { TechniquePlanner } from '../technique.ts';
import { Atlas } from './atlas.ts';
import { fitCascade, splitCascades, steadyCeiling } from './cascades.ts';
import { borderTexelsOf, lookupFeatures } from './filter.ts';
import { LightMaps, type TileSet } from './light-maps.ts';
import { LocalView } from './local-views.ts';
import type { AtlasPlan } from './plan.ts';
import { listRedraws } from './redraws.ts';
import { chooseSize, fitBudget } from './sizes.ts';
import { signatureOf, type Tile } from './tile.ts';

const UNIT_TEXELS = MAX_MAP_SIZE ** 2;
/** Empty pages outlast a glance away from what needed them. */
const IDLE_FRAMES = 300;

const NOTICES = {
  lowered: 'The shadow atlas is full. Some maps are smaller than their lights deserve.',
  crowded: 'The shadow atlas is full. The least important shadows are faded out.',
  tint: 'The atlas for glass is full. Under the least important lights, glass casts nothing.',
  cache: 'The shadow cache is full. Some maps are drawn whole whenever a caster in them moves.',
};

const clipFromWorld = createMat4();
const casterBounds = createBox();
const view = new LocalView();

export class MapPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;
  readonly #depthAtlas = new Atlas(ATLAS_MAPS * UNIT_TEXELS);
  readonly #cacheAtlas = new Atlas(UNIT_TEXELS);
  readonly #tintAtlas = new Atlas(TINT_TEXELS);
  /** Of every light in the scene. One that is out of view keeps its tiles until another needs the room. */
  readonly #byLight = new Map<PlannedLight, LightMaps>();
  readonly #active: LightMaps[] = [];
  readonly #tiles: Tile[] = [];
  #activeFrame = 0;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    const [cache, depth, tint] = [this.#cacheAtlas, this.#depthAtlas, this.#tintAtlas].map(
      (atlas): AtlasPlan => ({ atlas, redraws: [], redrawCount: 0, drawnPages: 0, keptPages: 0 }),
    );
    plan.maps = { cache, depth, tint, active: this.#active, tiles: this.#tiles, triangles: 0 };
    this.#followLights(plan.sceneLights);
  }

  update(): void {
    const plan = this.#plan;
    if (plan.inventory.restructured) this.#followLights(plan.sceneLights);
    for (const tile of this.#tiles) {
      tile.action = 'keep';
      tile.cacheStale = tile.cacheRefused = false;
    }
    this.#choose(plan);
    this.#admit(plan);
    this.#allocate(plan.inventory.frame);
    const mayShrink = this.#mayShrink(plan);
    this.#depthAtlas.arrange(mayShrink);
    this.#tintAtlas.arrange(mayShrink);

    let count = 0;
    for (const maps of this.#active) {
      let moved = false;
      for (const set of maps.sets) {
        if (!set.wanted) continue;
        if (this.#aim(plan, maps, set)) moved = true;
        for (const tile of set.tiles) {
          tile.index = count++;
          this.#tiles[tile.index] = tile;
        }
      }
      maps.noteMotion(moved);
    }
    this.#tiles.length = count;
    this.#cacheAtlas.arrange(mayShrink);
    for (let i = 0; i < count; i++) {
      this.#tiles[i].checkCache(this.#cacheAtlas, plan.inventory.frame);
      if (this.#tiles[i].cacheRefused) plan.notices.add(NOTICES.cache);
    }
    listRedraws(plan, this.#byLight);
    for (const planned of plan.lights) this.#noteNeeds(this.#byLight.get(planned) as LightMaps);
  }

  possibleFeatures(): number {
    const { scene, settings, inventory } = this.#plan;
    const { tinting, mapped } = inventory.contents;
    let features = 0;
    for (const light of scene.lights) {
      if (modeOf(light, settings) === 'off') continue;
      features |= bits.FEATURE_MAPS | lookupFeatures(light) | (tinting ? bits.FEATURE_TINT : 0);
      if (mapped && mayGet(light, 'volume', settings)) features |= bits.FEATURE_HYBRID_MAPS;
    }
    return features;
  }

  #noteNeeds({ planned, main, hybrid, tint, size }: LightMaps): void {
    const { light, mapShare } = planned;
    if (mapShare > 0) planned.need(bits.FEATURE_MAPS | lookupFeatures(light), this.#bit);
    if (hybrid.wanted) planned.need(bits.FEATURE_HYBRID_MAPS | lookupFeatures(light), this.#bit);
    if (tint.wanted) planned.need(bits.FEATURE_TINT | bits.FEATURE_SHADOW_LOOKUPS, this.#bit);
    if (main.wanted) {
      planned.blendedFeatures |= bits.FEATURE_MAPS | lookupFeatures(light);
      planned.techniques |= this.#bit;
    }
    if (main.wanted || hybrid.wanted) planned.mapSize = size;
  }

  #followLights(lights: readonly PlannedLight[]): void {
    const present = new Set(lights);
    for (const [planned, maps] of this.#byLight) {
      for (const set of maps.sets) set.dropCasters();
      if (present.has(planned)) continue;
      this.#release(maps);
      this.#byLight.delete(planned);
    }
    for (const planned of lights) {
      if (!this.#byLight.has(planned))
        this.#byLight.set(planned, new LightMaps(planned, this.#depthAtlas, this.#tintAtlas));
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
      const maps = this.#byLight.get(planned) as LightMaps;
      const showsInAir = plan.lightsAir && !planned.emitter.isSun;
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
      this.#active[count++] = maps;
    }
    this.#active.length = count;

    const pinnedUnits = Math.ceil(pinnedTexels / UNIT_TEXELS);
    this.#depthAtlas.limit = clamp(pinnedUnits + 1, ATLAS_MAPS, MAX_ATLAS_MAPS) * UNIT_TEXELS;
    if (fitBudget(this.#active, this.#depthAtlas.limit, settled)) plan.notices.add(NOTICES.lowered);
    const step = fadeStep(settings.deltaSeconds);
    for (const maps of this.#active) {
      const continues = maps.activeFrame === inventory.frame - 1;
      maps.strength = approach(maps.strength, !maps.crowdedOut, continues ? step : 1);
      if (maps.planned.emitter.isSun) cascadeTexels += maps.texels;
      maps.activeFrame = inventory.frame;
      if (maps.crowdedOut) plan.notices.add(NOTICES.crowded);
      for (const set of maps.sets) set.wanted &&= maps.strength > 0;
    }
    // Something that moves near the viewer is in every cascade at once.
    this.#cacheAtlas.limit = Math.max(Math.ceil(cascadeTexels / UNIT_TEXELS), 1) * UNIT_TEXELS;
  }

  /** Sets get room in order of importance. One that finds none goes without, and the frame says so. */
  #admit({ notices }: Plan): void {
    let depthRoom = this.#depthAtlas.limit;
    let tintRoom = this.#tintAtlas.limit;
    for (const maps of this.#active) {
      for (const set of maps.sets) {
        const size = sizeOf(maps, set);
        const texels = set.wanted ? maps.tileCount * size ** 2 : 0;
        const isTint = set === maps.tint;
        if (texels > (isTint ? tintRoom : depthRoom)) {
          set.wanted = false;
          notices.add(isTint ? NOTICES.tint : NOTICES.crowded);
        } else if (isTint) tintRoom -= texels;
        else depthRoom -= texels;
        if (!set.wanted || !set.holds(maps.tileCount, size)) set.release(this.#cacheAtlas);
      }
    }
  }

  /** Lights that are out of view give up their squares of cache at once, and their tiles when others need the room. */
  #allocate(frame: number): void {
    for (const maps of this.#active)
      for (const set of maps.sets) if (set.wanted) set.allocate(maps.tileCount, sizeOf(maps, set), maps.busy);
    for (const { activeFrame, sets } of this.#byLight.values()) {
      if (activeFrame === frame) continue;
      for (const set of sets) {
        if (set.atlas.room < 0) set.release(this.#cacheAtlas);
        if (activeFrame === frame - 1) for (const tile of set.tiles) tile.releaseCache(this.#cacheAtlas);
      }
    }
  }

  /** Memory is returned when the scene has shrunk, or has long had no use for maps. */
  #mayShrink({ inventory: { frame, shrunk }, settings }: Plan): boolean {
    if (this.#active.length > 0) this.#activeFrame = frame;
    return shrunk || frame - this.#activeFrame > (settings.deltaSeconds === Infinity ? 0 : IDLE_FRAMES);
  }

  #release(maps: LightMaps): void {
    for (const set of maps.sets) set.release(this.#cacheAtlas);
  }

  /** Returns true if any tile's view has moved. */
  #aim(plan: Plan, maps: LightMaps, set: TileSet): boolean {
    const { light, emitter, receivers } = maps.planned;
    const { viewer, settings, inventory } = plan;
    const { tiles, casters } = set;
    const { size } = tiles[0].square;
    const borderTexels = borderTexelsOf(light, size);
    const inner = 1 - (2 * borderTexels) / size;
    if (set !== maps.tint) maps.borderTexels = borderTexels;

    if (light.shadowDistance) {
      splitCascades(maps.cascadeEnds, tiles.length, light.shadowDistance, maps.reachMetres);
      clearBox(casterBounds);
      for (let i = 0; i < casters.length; i++) addBox(casterBounds, casters[i].box);
    }
    const signature = signatureOf(casters);
    const cache = set === maps.tint ? null : this.#cacheAtlas;
    // A rectangle's filter reaches from one face into the next.
    const everyFace = emitter.isRect || settings.view === 'light' || !settings.optimisations.casterCulling;
    let moved = false;
    for (let i = 0; i < tiles.length; i++) {
      const tile = tiles[i];
      if (emitter.isSun) fitCascade(clipFromWorld, emitter, viewer, maps.cascadeEnds[i], casterBounds, inner);
      else view.set(emitter, tiles.length === 1 ? -1 : i).project(clipFromWorld, emitter, inner);
      if (tile.aim(clipFromWorld)) moved = true;
      if (!settings.optimisations.mapCache) tile.forget();
      const seen =
        emitter.isSun ||
        everyFace ||
        view.isSeen(tile.frustum, emitter, plan.lightsAir ? emitter.bounds : receivers, viewer);
      if (seen)
        tile.plan(casters, signature, inventory.frame, settings.optimisations.mapCache ? cache : null);
    }
    return moved;
  }
}

function sizeOf(maps: LightMaps, set: TileSet): number {
  return set === maps.tint
    ? Math.min(maps.size, maps.tileCount === 6 ? MAX_CUBE_TINT_SIZE : MAX_TINT_SIZE)
    : maps.size;
}
