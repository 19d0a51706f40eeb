// Makes any triangle soup ready to cast volumes, and to have its depth drawn. prepare.ts adds the rest.
import { length3, type Vec3 } from '../math.ts';
import { pairEdges, triangleOf, UNPAIRED } from './adjacency.ts';
import { type Box, boxOfPoints, boxRadius, isEmptyBox } from './box.ts';
import type { MeshData } from './mesh-data.ts';
import { buildMeshlets, type ShadowData } from './meshlets.ts';
import { growPatches, sortPatches } from './patches.ts';
import type { Rigging } from './rigging.ts';
import { type MayWeld, weld, weldTolerance } from './weld.ts';

export interface PreparedGeometry extends ShadowData {
  /** What has been subtracted from every position. An instance's matrix adds it back, in double precision. */
  pivot: Vec3;
  bounds: Box;
  /** Welded vertices have the very same position, so surfaces, caps and walls all meet exactly. */
  positions: Float32Array;
  attributes: Uint32Array;
  /** In meshlet order. Surfaces and volumes share them. */
  indices: Uint32Array;
  rigging: Rigging | null;
  /** Some vertex has no normal. */
  flat: boolean;
  /** Edges with a triangle on one side only. Each always draws a wall. */
  openEdges: number;
}

/** A mesh this many times its own size from its origin would lose precision on the GPU. */
const FAR_RADII = 16;

/** The shape is rigid, and has no attributes. `welded` names, for each vertex, the one that it was welded to. */
export function prepareShape(
  data: MeshData,
  mayWeld?: MayWeld,
): { shape: PreparedGeometry; welded: Uint32Array } {
  const givenBounds = boxOfPoints(data.positions);
  const pivot = pivotOf(givenBounds);
  const welded = weld(data, weldTolerance(data, givenBounds), mayWeld);
  const positions = new Float32Array(data.positions.length);
  for (let vertex = 0; vertex < welded.length; vertex++) {
    for (let i = 0; i < 3; i++) positions[vertex * 3 + i] = data.positions[welded[vertex] * 3 + i] - pivot[i];
  }

  const kept = dropCollapsed(data.indices, welded);
  const given = pairEdges({ positions, indices: lookUp(welded, kept) });
  const patches = growPatches(given);
  sortPatches(patches, { positions, indices: kept });
  const { order, runs } = patches;
  const { indices, partners } = reorder(kept, given, order);
  const shape = {
    ...buildMeshlets({ positions, indices: lookUp(welded, indices) }, partners, runs),
    pivot,
    bounds: boxOfPoints(positions),
    positions,
    attributes: new Uint32Array(0),
    indices,
    rigging: null,
    flat: true,
    openEdges: countOpenEdges(partners),
  };
  return { shape, welded };
}

function pivotOf(bounds: Box): Vec3 {
  if (isEmptyBox(bounds)) return [0, 0, 0];
  // A pivot that is itself a float subtracts exactly from the floats near it.
  const centre = [0, 1, 2].map((i) => Math.fround((bounds[i] + bounds[i + 3]) / 2)) as Vec3;
  return length3(...centre) > Math.max(boxRadius(bounds) * FAR_RADII, 64) ? centre : [0, 0, 0];
}

function dropCollapsed(indices: Uint32Array, welded: Uint32Array): Uint32Array {
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let i = 0; i < indices.length; i += 3) {
    const a = welded[indices[i]];
    const b = welded[indices[i + 1]];
    const c = welded[indices[i + 2]];
    if (a === b || b === c || c === a) continue;
    for (let k = 0; k < 3; k++) kept[count++] = indices[i + k];
  }
  return kept.subarray(0, count);
}

function lookUp(table: Uint32Array, keys: Uint32Array): Uint32Array {
  const values = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) values[i] = table[keys[i]];
  return values;
}

function reorder(
  given: Uint32Array,
  oldPartners: Int32Array,
  order: Uint32Array,
): { indices: Uint32Array; partners: Int32Array } {
  const places = new Uint32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  const indices = new Uint32Array(given.length);
  const partners = new Int32Array(given.length);
  for (let triangle = 0; triangle < order.length; triangle++) {
    const place = places[triangle];
    for (let k = 0; k < 3; k++) {
      const partner = oldPartners[triangle * 3 + k];
      indices[place * 3 + k] = given[triangle * 3 + k];
      partners[place * 3 + k] =
        partner === UNPAIRED ? UNPAIRED : places[triangleOf(partner)] * 3 + (partner % 3);
    }
  }
  return { indices, partners };
}

function countOpenEdges(partners: Int32Array): number {
  let count = 0;
  for (let h = 0; h < partners.length; h++) if (partners[h] === UNPAIRED) count++;
  return count;
}
