import { mat4 } from 'gl-matrix';
import type { LightMaps, TileSet } from '../../frame/maps/light-maps.ts';
import { nearMetresOf } from '../../frame/maps/local-views.ts';
import type { Plan } from '../../frame/plan.ts';
import {
  FILTER_HARD,
  FILTER_PCF,
  FILTER_PCSS,
  LightMapsLayout as Layout,
  LIGHT_SLOTS,
  NO_TILE,
  TileLayout,
} from '../../generated/layouts.ts';
import { createMat4, length3, type Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';

const clipFromWorld = createMat4();

/** The map plan, as the `lightMaps` of lib/maps.wgsl and the `tiles` of lib/tile.wgsl. */
export class TileStore {
  readonly bindings: { lightMaps: StagedBuffer; tiles: StagedBuffer };

  constructor(gpu: Gpu) {
    this.bindings = {
      lightMaps: new StagedBuffer(gpu, 'light maps', GPUBufferUsage.STORAGE, LIGHT_SLOTS * Layout.WORDS),
      tiles: new StagedBuffer(gpu, 'map tiles', GPUBufferUsage.STORAGE),
    };
  }

  write({ maps, lights, viewer }: Plan): void {
    const { lightMaps, tiles } = this.bindings;
    for (let word = 0; word < lights.length * Layout.WORDS; word += Layout.WORDS) {
      lightMaps.u32.fill(0, word, word + Layout.WORDS);
      lightMaps.u32[word + Layout.main] =
        lightMaps.u32[word + Layout.hybrid] =
        lightMaps.u32[word + Layout.tint] =
          NO_TILE;
    }
    tiles.reserveWords(maps.tiles.length * TileLayout.WORDS);
    for (const light of maps.active) this.#writeLight(light, viewer.origin);
    lightMaps.uploadChanges(lights.length * Layout.WORDS);
    tiles.uploadChanges(maps.tiles.length * TileLayout.WORDS);
  }

  #writeLight(maps: LightMaps, origin: Vec3): void {
    const { lightMaps } = this.bindings;
    const { light, emitter, index } = maps.planned;
    const word = index * Layout.WORDS;
    lightMaps.setFloats(word + Layout.cascadeEnds, maps.cascadeEnds);
    lightMaps.u32[word + Layout.main] = this.#writeTiles(maps, maps.main, origin);
    lightMaps.u32[word + Layout.hybrid] = this.#writeTiles(maps, maps.hybrid, origin);
    lightMaps.u32[word + Layout.tint] = this.#writeTiles(maps, maps.tint, origin);
    lightMaps.u32[word + Layout.tileCount] = maps.tileCount;
    lightMaps.u32[word + Layout.filtering] = maps.isSoft
      ? FILTER_PCSS
      : light.shadowFilter === 'hard'
        ? FILTER_HARD
        : FILTER_PCF;
    lightMaps.f32[word + Layout.strength] = maps.strength;
    lightMaps.f32[word + Layout.borderTexels] = maps.borderTexels;
    for (let i = 0; i < 3; i++) {
      lightMaps.f32[word + Layout.spotFromWorld + i] = emitter.right[i];
      lightMaps.f32[word + Layout.spotFromWorld + 4 + i] = -emitter.up[i];
      lightMaps.f32[word + Layout.spotFromWorld + 8 + i] = emitter.axis[i];
    }
  }

  /** Returns the set's first tile. */
  #writeTiles({ planned: { emitter }, reachMetres }: LightMaps, set: TileSet, origin: Vec3): number {
    if (!set.wanted) return NO_TILE;
    const { tiles } = this.bindings;
    const { f32, u32 } = tiles;
    for (const tile of set.tiles) {
      const word = tile.index * TileLayout.WORDS;
      mat4.translate(clipFromWorld, tile.clipFromWorld, origin);
      tiles.setFloats(word + TileLayout.clipFromWorld, clipFromWorld);
      u32[word + TileLayout.page] = tile.square.page;
      u32[word + TileLayout.cachePage] = tile.cacheSquare?.page ?? 0;
      f32[word + TileLayout.origin] = tile.square.x;
      f32[word + TileLayout.origin + 1] = tile.square.y;
      f32[word + TileLayout.cacheOrigin] = tile.cacheSquare?.x ?? 0;
      f32[word + TileLayout.cacheOrigin + 1] = tile.cacheSquare?.y ?? 0;
      f32[word + TileLayout.centre] = tile.square.x + tile.square.size / 2;
      f32[word + TileLayout.centre + 1] = tile.square.y + tile.square.size / 2;
      f32[word + TileLayout.focalTexels] =
        (length3(clipFromWorld[0], clipFromWorld[4], clipFromWorld[8]) * tile.square.size) / 2;
      f32[word + TileLayout.near] = clipFromWorld[14];
      f32[word + TileLayout.size] = tile.square.size;
      f32[word + TileLayout.leastDepth] = emitter.isSun ? 0 : nearMetresOf(emitter) / reachMetres;
    }
    return set.tiles[0].index;
  }
}
