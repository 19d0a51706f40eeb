// Lists the tiles that were found stale by the atlas and page that they lie on.
import type { Item } from '../item.ts';
import type { Plan } from '../plan.ts';
import type { Square } from './atlas.ts';
import type { LightMaps } from './light-maps.ts';
import { showsOnlyFronts } from './local-views.ts';
import type { AtlasPlan } from './plan.ts';
import type { Tile } from './tile.ts';

/** `all` has the maps of lights that are out of view too, whose tiles may share a page with those drawn. */
export function listRedraws(plan: Plan, all: ReadonlyMap<unknown, LightMaps>): void {
  const { cache, depth, tint, active } = plan.maps;
  reset(cache, plan);
  reset(depth, plan);
  reset(tint, plan);
  plan.maps.triangles = 0;
  for (const maps of active) {
    for (const set of maps.sets) {
      for (const tile of set.tiles) {
        if (tile.cacheStale && tile.cacheSquare)
          add(plan, cache, maps, tile, tile.cacheSquare, tile.stillCasters);
        if (tile.action !== 'keep')
          add(plan, set === maps.tint ? tint : depth, maps, tile, tile.square, tile.casters);
      }
    }
  }
  if (cache.redrawCount + depth.redrawCount + tint.redrawCount === 0) return;

  for (const maps of all.values()) {
    for (const set of maps.sets) {
      for (const tile of set.tiles) {
        if (tile.isKept) (set === maps.tint ? tint : depth).keptPages |= 1 << tile.square.page;
        if (tile.cacheSquare && tile.isCached(cache.atlas)) cache.keptPages |= 1 << tile.cacheSquare.page;
      }
    }
  }
}

function reset(work: AtlasPlan, { inventory }: Plan): void {
  // Spare redraws would hold on to casters that have left the scene.
  if (inventory.restructured) work.redraws.length = 0;
  work.redrawCount = work.drawnPages = work.keptPages = 0;
}

function add(
  { maps, settings }: Plan,
  work: AtlasPlan,
  { planned }: LightMaps,
  tile: Tile,
  square: Square,
  casters: readonly Item[],
): void {
  work.redraws[work.redrawCount] ??= { tile, square, restores: false, casters, onlyFronts: [] };
  const redraw = work.redraws[work.redrawCount++];
  redraw.tile = tile;
  redraw.square = square;
  redraw.restores = work === maps.depth && tile.action === 'restore';
  redraw.casters = casters;
  work.drawnPages |= 1 << square.page;
  for (let i = 0; i < casters.length; i++) {
    redraw.onlyFronts[i] = settings.optimisations.sealedParts && showsOnlyFronts(casters[i], planned.emitter);
    maps.triangles += casters[i].prepared.indices.length / 3;
  }
}
