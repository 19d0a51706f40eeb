// Light culling in world space, so that it is the same for both eyes, for glass, and for fog.
// Each axis is cut into slices, each with a bit for every light whose bounds touch it. The lights at a
// point are the AND of its three slices: a fine grid, at the cost of three short lists and no GPU pass.
import { LIGHT_GRID_SLICES, LIGHT_WORDS } from '../generated/layouts.ts';
import { addBox, type Box, clearBox, createBox, intersectBoxes, isEmptyBox } from '../geometry/box.ts';
import { clamp } from '../math.ts';
import { UNLIMITED_METRES } from './emitter.ts';
import type { PlannedLight } from './planned-light.ts';

export const LIGHT_GRID_WORDS: number = 3 * LIGHT_GRID_SLICES * LIGHT_WORDS;

export interface LightGrid {
  readonly slices: Uint32Array;
  /** The box that the slices divide. Points outside it take the nearest slice. */
  readonly extent: Box;
}

const clipped = createBox();

export function createLightGrid(): LightGrid {
  return { slices: new Uint32Array(LIGHT_GRID_WORDS), extent: createBox() };
}

export function buildLightGrid(
  { slices, extent }: LightGrid,
  lights: readonly PlannedLight[],
  cull: boolean,
): void {
  clearBox(extent);
  for (const { emitter, receivers } of lights) {
    if (emitter.range < UNLIMITED_METRES) addBox(extent, intersectBoxes(clipped, emitter.bounds, receivers));
  }
  if (isEmptyBox(extent)) extent.fill(0);
  for (let axis = 0; axis < 3; axis++) {
    // Over a slice to spare on each side, so that the outermost are empty where no light passes the extent.
    const spare = Math.max(extent[axis + 3] - extent[axis], 1e-3) / (LIGHT_GRID_SLICES - 4);
    extent[axis] -= spare * 1.5;
    extent[axis + 3] += spare * 1.5;
  }

  slices.fill(0, 0, LIGHT_GRID_WORDS);
  for (const { index, emitter } of lights) {
    for (let axis = 0; axis < 3; axis++) {
      const scale = LIGHT_GRID_SLICES / (extent[axis + 3] - extent[axis]);
      const first = cull
        ? clamp(Math.floor((emitter.bounds[axis] - extent[axis]) * scale), 0, LIGHT_GRID_SLICES - 1)
        : 0;
      const last = cull
        ? clamp((emitter.bounds[axis + 3] - extent[axis]) * scale, 0, LIGHT_GRID_SLICES - 1)
        : LIGHT_GRID_SLICES - 1;
      for (let slice = first; slice <= last; slice++) {
        slices[(axis * LIGHT_GRID_SLICES + slice) * LIGHT_WORDS + (index >> 5)] |= 1 << index;
      }
    }
  }
}
