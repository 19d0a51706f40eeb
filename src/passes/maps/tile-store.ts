import { mat4 } from 'gl-matrix';
import { filterOf } from '../../frame/maps/filter.ts';
import type { LightMaps, TileSet } from '../../frame/maps/light-maps.ts';
import { nearMetresOf } from '../../frame/maps/local-views.ts';
import type { Plan } from '../../frame/plan.ts';
import { LightMapsLayout as Layout, LightLayout, NO_TILE, TileLayout } from '../../generated/layouts.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { type LightStore, lightWord } from '../../gpu/stores/light-store.ts';
import { createMat4, length3, type Vec3 } from '../../math.ts';

const clipFromWorld = createMat4();

/** The map plan, as each light's `maps` and the `tiles` of maps/tile.wgsl. */
export class TileStore {
  readonly bindings: { tiles: StagedBuffer };
  readonly #lights: StagedBuffer;

  constructor(gpu: Gpu, lights: LightStore) {
    this.#lights = lights.buffer;
    this.bindings = {
      tiles: new StagedBuffer(gpu, 'map tiles', GPUBufferUsage.STORAGE),
    };
  }

  write({ maps, lights, viewer }: Plan): void {
    const { tiles } = this.bindings;
    const lightMaps = this.#lights;
    for (const planned of lights) {
      const word = lightWord(planned) + LightLayout.maps;
      lightMaps.u32.fill(0, word, word + Layout.WORDS);
      lightMaps.u32[word + Layout.main] =
        lightMaps.u32[word + Layout.hybrid] =
        lightMaps.u32[word + Layout.tint] =
          NO_TILE;
    }
    tiles.reserveWords(maps.tiles.length * TileLayout.WORDS);
    const { width, height } = maps.depth.atlas.pages;
    for (const light of maps.active) {
      this.#writeLight(light, viewer.origin);
      const word = lightWord(light.planned) + LightLayout.maps + Layout.texelSize;
      lightMaps.f32[word] = 1 / (width || 1);
      lightMaps.f32[word + 1] = 1 / (height || 1);
    }
    tiles.uploadChanges(maps.tiles.length * TileLayout.WORDS);
  }

  #writeLight(maps: LightMaps, origin: Vec3): void {
    const lightMaps = this.#lights;
    const { light } = maps.planned;
    const word = lightWord(maps.planned) + LightLayout.maps;
    lightMaps.setFloats(word + Layout.cascadeEnds, maps.cascadeEnds);
    lightMaps.u32[word + Layout.main] = this.#writeTiles(maps, maps.main, origin);
    lightMaps.u32[word + Layout.hybrid] = this.#writeTiles(maps, maps.hybrid, origin);
    lightMaps.u32[word + Layout.tint] = this.#writeTiles(maps, maps.tint, origin);
    lightMaps.u32[word + Layout.tileCount] = maps.tileCount;
    lightMaps.u32[word + Layout.filtering] = filterOf(light);
    lightMaps.f32[word + Layout.strength] = maps.strength;
    lightMaps.f32[word + Layout.borderTexels] = maps.borderTexels;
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
