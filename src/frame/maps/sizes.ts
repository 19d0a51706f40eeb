// How many texels each light gets: what its size on screen deserves, less what the atlas cannot afford.
import { vec3 } from 'gl-matrix';
import { MAX_CUBE_SIZE, MAX_MAP_SIZE } from '../../limits.ts';
import { clamp } from '../../math.ts';
import type { Viewer } from '../viewer.ts';
import type { LightMaps } from './light-maps.ts';

export const MIN_SIZE = 64;
/** Fog and the odd pane of glass do not show fine detail. */
const MAX_STAND_IN_SIZE = 512;
/** Below this a near light's shadows are blobs, and it is better that minor lights lose theirs. */
const MIN_LOWERED_SIZE = 128;
/** People seldom look at a shadow from closer than this. */
const VIEWING_METRES = 2;
/** A size holds while the ideal stays within these multiples of it. */
const HOLD_BELOW = 0.4;
const HOLD_ABOVE = 1.25;
/** A lowered size holds this long, or a light at the edge of the view would resize others as it came and went. */
const LOWERED_FRAMES = 90;

/** It does not depend on where the head is turned. `settled` skips the hysteresis. */
export function chooseSize(maps: LightMaps, viewer: Viewer, mapScale: number, settled: boolean): void {
  const { light, emitter, mapShare, litBlended } = maps.planned;
  const { tileCount } = maps;
  // The aim is a texel as large as a pixel, halfway out along the light's reach.
  const halfway = maps.reachMetres / 2;
  const distance = emitter.isSun ? 0 : vec3.distance(viewer.position, emitter.position);
  const viewing = Math.max(distance - halfway, Math.min(VIEWING_METRES, distance + halfway / 2));
  const spread = tileCount === 1 ? emitter.coneSine / emitter.coneCosine : 1;
  const radians = emitter.isSun ? 6 : (3 * spread * halfway) / viewing;
  const ideal = radians * viewer.eyes[0].pixelsPerRadian;

  if (settled || !(ideal > maps.deservedSize * HOLD_BELOW && ideal < maps.deservedSize * HOLD_ABOVE)) {
    maps.deservedSize = 2 ** Math.ceil(Math.log2(clamp(ideal || 0, MIN_SIZE, MAX_MAP_SIZE * 2)));
  }
  const onlyFog = mapShare === 0 && !litBlended && !maps.hybrid.wanted;
  const most = onlyFog ? MAX_STAND_IN_SIZE : tileCount === 6 ? MAX_CUBE_SIZE : MAX_MAP_SIZE;
  maps.askedSize = light.shadowMapSize ?? Math.max(Math.min(maps.deservedSize, most) * mapScale, MIN_SIZE);
}

/**
 * Halves the largest sizes until all fit in `texels`, then crowds out the least important lights.
 * `ranked` is most important first. Returns true if that shows: a pinned size gave way, or another was halved twice.
 */
export function fitBudget(ranked: readonly LightMaps[], texels: number, settled: boolean): boolean {
  let used = 0;
  for (const maps of ranked) {
    maps.loweredFrames = settled || maps.crowdedOut ? 0 : Math.max(maps.loweredFrames - 1, 0);
    maps.size = maps.loweredFrames > 0 ? Math.min(maps.size, maps.askedSize) : maps.askedSize;
    maps.crowdedOut = false;
    used += maps.texels;
  }
  // Sizes that the app has pinned give way last.
  for (let pinnedToo = 0; pinnedToo < 2; pinnedToo++) {
    for (let size = MAX_MAP_SIZE; size > MIN_LOWERED_SIZE; size /= 2) {
      for (let i = ranked.length - 1; i >= 0 && used > texels; i--) {
        const maps = ranked[i];
        if (maps.size !== size || (!pinnedToo && maps.planned.light.shadowMapSize !== null)) continue;
        used -= maps.texels * 0.75;
        maps.size /= 2;
        maps.loweredFrames = LOWERED_FRAMES;
      }
    }
  }
  // A sixteenth is left for the small maps that these use while they fade.
  const room = used > texels ? texels * (15 / 16) : texels;
  for (let i = ranked.length - 1; i >= 0 && used > room; i--) {
    used -= ranked[i].texels;
    ranked[i].size = MIN_SIZE;
    ranked[i].crowdedOut = true;
  }
  return ranked.some(isStarved);
}

function isStarved({ size, askedSize, planned }: LightMaps): boolean {
  return size < (planned.light.shadowMapSize ?? askedSize / 2);
}
