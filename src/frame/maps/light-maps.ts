import type { Vec4 } from '../../math.ts';
import type { Item } from '../item.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { Atlas } from './atlas.ts';
import { Tile } from './tile.ts';

/** A cone wider than 60° from its axis would waste most of a single map on its rim. It gets a cube. */
const MIN_SPOT_COSINE = 0.499;
/** A light is busy once its views have moved this many frames in a row, and until they have rested this many. */
const BUSY_FRAMES = 4;
const REST_FRAMES = 300;

/** The tiles that hold one class of a light's casters. */
export class TileSet {
  readonly atlas: Atlas;
  readonly casters: Item[] = [];
  tiles: Tile[] = [];
  /** Whether this frame's shading reads it. */
  wanted = false;

  constructor(atlas: Atlas) {
    this.atlas = atlas;
  }

  holds(count: number, size: number): boolean {
    return this.tiles.length === count && this.tiles[0].square.size === size;
  }

  allocate(count: number, size: number, busy: boolean): void {
    while (this.tiles.length < count) this.tiles.push(new Tile(this.atlas, this.atlas.allocate(size, busy)));
  }

  /** The lists are filled again before each use. Until then they would hold on to items that are gone. */
  dropCasters(): void {
    this.casters.length = 0;
    for (const tile of this.tiles) tile.casters.length = tile.stillCasters.length = 0;
  }

  release(cache: Atlas): void {
    if (this.tiles.length === 0) return;
    for (const tile of this.tiles) {
      this.atlas.free(tile.square);
      tile.releaseCache(cache);
    }
    this.tiles = [];
  }
}

/** All the shadow maps of one light. */
export class LightMaps {
  readonly planned: PlannedLight;
  /** What volumes would cast. Under a volume light only glass and fog read it. Otherwise it has every caster. */
  readonly main: TileSet;
  /** Under a volume light, what volumes cannot cast: cut-outs, and meshes that ask for a map. */
  readonly hybrid: TileSet;
  /** Translucent casters. */
  readonly tint: TileSet;
  readonly sets: readonly TileSet[];

  /** The size that its look on screen deserves, with hysteresis; that after its settings; that the budget allows. */
  deservedSize = 0;
  askedSize = 0;
  size = 0;
  /** Frames until a size that the budget lowered may rise again. */
  loweredFrames = 0;
  /** Scales its mapped shadows. It fades to 0 when the atlas has no room for them. */
  strength = 0;
  crowdedOut = false;
  /** The last frame that used any of these maps. */
  activeFrame = -2;
  /** The distance from the viewer at which each cascade ends. */
  readonly cascadeEnds: Vec4 = [0, 0, 0, 0];
  /** Texels kept free round each tile, so that a filter never needs its neighbour. */
  borderTexels = 0;
  /** Roughly how far its casters lie from the light. Debug views shade by it. */
  reachMetres = 0;
  /** Its tiles are expected to be drawn every frame. */
  busy = false;
  #movingFrames = 0;
  #restingFrames = 0;

  constructor(planned: PlannedLight, depthAtlas: Atlas, tintAtlas: Atlas) {
    this.planned = planned;
    this.main = new TileSet(depthAtlas);
    this.hybrid = new TileSet(depthAtlas);
    this.tint = new TileSet(tintAtlas);
    this.sets = [this.main, this.hybrid, this.tint];
  }

  get tileCount(): number {
    const { light, emitter } = this.planned;
    if (light.cascades) return light.cascades;
    return emitter.coneCosine >= MIN_SPOT_COSINE ? 1 : 6;
  }

  get depthTileCount(): number {
    return (Number(this.main.wanted) + Number(this.hybrid.wanted)) * this.tileCount;
  }

  /** What it takes of the depth atlas. */
  get texels(): number {
    return this.depthTileCount * this.size ** 2;
  }

  /** Call once in each frame that uses the maps. */
  noteMotion(moved: boolean): void {
    this.#movingFrames = moved ? this.#movingFrames + 1 : 0;
    this.#restingFrames = moved ? 0 : this.#restingFrames + 1;
    const busy = this.busy ? this.#restingFrames < REST_FRAMES : this.#movingFrames >= BUSY_FRAMES;
    if (busy === this.busy) return;
    this.busy = busy;
    for (const { atlas, tiles } of this.sets) for (const { square } of tiles) atlas.setBusy(square, busy);
  }

  /** Sorts the light's casters into sets. `standIn` asks for a main map even if volumes do the work. */
  sortCasters(standIn: boolean): void {
    const { casters, volumeShare, mapShare, index } = this.planned;
    const shadowed = index >= 0 && volumeShare + mapShare > 0;
    const { main, hybrid, tint } = this;
    const mainWanted = mapShare > 0 || standIn;
    let mainCount = 0;
    let hybridCount = 0;
    let tintCount = 0;
    const { mappedCasters, tintingCasters, unmapped } = this.planned;
    const count = shadowed && (mainWanted || mappedCasters + tintingCasters > 0) ? casters.length : 0;
    for (let i = 0; i < count; i++) {
      const item = casters[i];
      if (item.casting === 'tinting') tint.casters[tintCount++] = item;
      else if (item.casting === 'mapped' && volumeShare > 0) hybrid.casters[hybridCount++] = item;
      else if (mainWanted && !unmapped.includes(item)) main.casters[mainCount++] = item;
    }
    main.casters.length = mainCount;
    hybrid.casters.length = hybridCount;
    tint.casters.length = tintCount;
    for (const set of this.sets) set.wanted = set.casters.length > 0;
  }
}
