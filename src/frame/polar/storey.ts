// A polar map has no height, so its light would shine through floors. This finds the storey to keep it in.

import { vec3 } from 'gl-matrix';
import { MeshletLayout } from '../../generated/layouts.ts';
import type { Box } from '../../geometry/box.ts';
import type { Vec2, Vec3 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';
import type { Item } from '../item.ts';
import { placeMeshlet } from '../reach.ts';

/** A floor's own face, and small dents in it, are still part of the storey. */
const SLACK_METRES = 0.06;
/** Plumb lines hang from the light and from four points round it, far enough out to miss a table. */
const SPREAD_METRES = 0.9;
const PLUMB_X = [0, 1, 1, -1, -1].map((side) => side * SPREAD_METRES);
const PLUMB_Z = [0, 1, -1, 1, -1].map((side) => side * SPREAD_METRES);
const LINES = PLUMB_X.length;

/** The nearest slab on each plumb line. */
const floors = new Float64Array(LINES);
const ceilings = new Float64Array(LINES);
const corners: Vec3[] = [0, 1, 2].map(() => [0, 0, 0]);
const centre: Vec3 = [0, 0, 0];

/** A storey ends at the slabs that most plumb lines meet. Where they meet none, it ends with the walls. */
export function findStorey(storey: Vec2, casters: readonly Item[], emitter: Emitter): void {
  const { position, bounds } = emitter;
  let wallBottom = Infinity;
  let wallTop = -Infinity;
  floors.fill(-Infinity);
  ceilings.fill(Infinity);
  for (let i = 0; i < casters.length; i++) {
    const { box, wall, pose } = casters[i];
    const below = box[4] < position[1];
    const beside = !below && box[1] <= position[1];
    if (beside && wall) wallBottom = Math.min(wallBottom, box[1]);
    if (beside && wall) wallTop = Math.max(wallTop, box[4]);
    let lines = 0;
    for (let line = 0; line < LINES; line++) {
      if (!isOnLine(box, position, line)) continue;
      lines++;
      if (!beside) meetSlab(line, box[below ? 4 : 1], position);
    }
    // A whole room or building in one mesh has its slabs somewhere inside its box.
    if (beside && !pose && lines * 2 > LINES) meetLevelTriangles(casters[i], position);
  }
  const floor = floors.sort()[LINES >> 1];
  const ceiling = ceilings.sort()[LINES >> 1];
  const walled = wallBottom <= wallTop;
  storey[0] = (floor > -Infinity ? floor : walled ? wallBottom : bounds[1]) - SLACK_METRES;
  storey[1] = (ceiling < Infinity ? ceiling : walled ? wallTop : bounds[4]) + SLACK_METRES;
}

function isOnLine(box: Box, light: readonly number[], line: number): boolean {
  const x = light[0] + PLUMB_X[line];
  const z = light[2] + PLUMB_Z[line];
  return x >= box[0] && x <= box[3] && z >= box[2] && z <= box[5];
}

function meetSlab(line: number, height: number, light: readonly number[]): void {
  if (height < light[1]) floors[line] = Math.max(floors[line], height);
  else ceilings[line] = Math.min(ceilings[line], height);
}

/** Sloping ones are left out: a storey that ended halfway up a vault would draw a line across it. */
function meetLevelTriangles(item: Item, light: readonly number[]): void {
  const { meshlets, meshletCount, positions, indices } = item.prepared;
  const [a, b, c] = corners;
  for (let word = 0; word < meshletCount * MeshletLayout.WORDS; word += MeshletLayout.WORDS) {
    const reach = placeMeshlet(centre, item, word) + SPREAD_METRES;
    if (Math.abs(centre[0] - light[0]) > reach || Math.abs(centre[2] - light[2]) > reach) continue;
    const first = meshlets[word + MeshletLayout.firstTriangle];
    const end = first + meshlets[word + MeshletLayout.triangleCount];
    for (let triangle = first; triangle < end; triangle++) {
      for (let corner = 0; corner < 3; corner++) {
        for (let i = 0; i < 3; i++) corners[corner][i] = positions[indices[triangle * 3 + corner] * 3 + i];
        vec3.transformMat4(corners[corner], corners[corner], item.worldFromLocal);
      }
      if (Math.abs(a[1] - b[1]) + Math.abs(a[1] - c[1]) > SLACK_METRES) continue;
      for (let line = 0; line < LINES; line++) {
        if (isInPlan(light[0] + PLUMB_X[line], light[2] + PLUMB_Z[line])) meetSlab(line, a[1], light);
      }
    }
  }
}

/** Whether the triangle in `corners`, of either winding, holds the point when seen from above. */
function isInPlan(x: number, z: number): boolean {
  let sides = 0;
  for (let edge = 0; edge < 3; edge++) {
    const from = corners[edge];
    const to = corners[(edge + 1) % 3];
    const side = (to[0] - from[0]) * (z - from[2]) - (to[2] - from[2]) * (x - from[0]);
    sides |= side > 0 ? 1 : side < 0 ? 2 : 0;
  }
  return sides === 1 || sides === 2;
}
