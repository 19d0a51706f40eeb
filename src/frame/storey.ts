// A polar map has no height, so its light would shine through floors. This finds the storey to keep it in.
import type { PlannedLight } from './planned-light.ts';

/** A floor's own face, and small dents in it, are still part of the storey. */
const SLACK_METRES = 0.06;
/** Plumb lines hang from the light and from four points round it, far enough out to miss a table. */
const SPREAD_METRES = 0.9;
const PLUMB_LINES = [
  [0, 0],
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];

const floors = new Float64Array(PLUMB_LINES.length);
const ceilings = new Float64Array(PLUMB_LINES.length);

/** A storey is no taller than the walls beside the light, and ends at the slabs that most plumb lines meet. */
export function findStorey({ casters, emitter, storey }: PlannedLight): void {
  const { position, bounds } = emitter;
  let wallBottom = Infinity;
  let wallTop = -Infinity;
  floors.fill(bounds[1]);
  ceilings.fill(bounds[4]);
  for (let i = 0; i < casters.length; i++) {
    const { box, wall } = casters[i];
    const below = box[4] < position[1];
    if (!below && box[1] <= position[1]) {
      if (wall) wallBottom = Math.min(wallBottom, box[1]);
      if (wall) wallTop = Math.max(wallTop, box[4]);
      continue;
    }
    for (let line = 0; line < PLUMB_LINES.length; line++) {
      const x = position[0] + PLUMB_LINES[line][0] * SPREAD_METRES;
      const z = position[2] + PLUMB_LINES[line][1] * SPREAD_METRES;
      if (x < box[0] || x > box[3] || z < box[2] || z > box[5]) continue;
      if (below) floors[line] = Math.max(floors[line], box[4]);
      else ceilings[line] = Math.min(ceilings[line], box[1]);
    }
  }
  const median = PLUMB_LINES.length >> 1;
  storey[0] =
    Math.max(floors.sort()[median], wallBottom === Infinity ? -Infinity : wallBottom) - SLACK_METRES;
  storey[1] = Math.min(ceilings.sort()[median], wallTop === -Infinity ? Infinity : wallTop) + SLACK_METRES;
}
