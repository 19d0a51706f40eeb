import type { Item } from '../item.ts';
import type { Atlas, Square } from './atlas.ts';
import type { LightMaps } from './light-maps.ts';
import type { Tile } from './tile.ts';

declare module '../plan.ts' {
  interface Plan {
    maps: MapPlan;
  }
}

export interface MapPlan {
  /** Still casters' depth, every caster's depth, and glass. They are drawn in this order. */
  readonly cache: AtlasPlan;
  readonly depth: AtlasPlan;
  readonly tint: AtlasPlan;
  /** Those that this frame reads, most important first. */
  readonly active: LightMaps[];
  /** Their tiles, by index. */
  readonly tiles: Tile[];
  /** That this frame draws. */
  triangles: number;
}

export interface AtlasPlan {
  readonly atlas: Atlas;
  /** Only the first `redrawCount` are this frame's; the rest wait to be used again. */
  readonly redraws: Redraw[];
  redrawCount: number;
  /** A bit for each page that is drawn, and for each that holds something which must survive that. */
  drawnPages: number;
  keptPages: number;
}

export interface Redraw {
  tile: Tile;
  square: Square;
  /** It starts from a copy of the tile's cached square. Otherwise it starts empty. */
  restores: boolean;
  casters: readonly Item[];
  /** For each of those, whether its back faces can be culled. */
  readonly onlyFronts: boolean[];
}
