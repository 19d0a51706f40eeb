// Merges the shadow volumes of still casters under a still light into one that does not overlap itself.
//
// The result is the skin of the space that the light reaches: *caps*, which are the lit parts of the casters' faces,
// and the *walls* between them. Nothing in it is hidden from the light, and each wall ends where its shadow lands.
//
//            ● light                      soup ─► tree ─► outline ─► loops ─► polygons ─► skin ─► batches
//          ╱   ╲
//         ━━━━━━━  cap
//       ╱ ░░░░░░░ ╲  wall
//   ━━━━───────────━━━━  caps, either side of the shadow
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../math.ts';
import { type Batch, sortIntoBatches } from './batches.ts';
import { findCaps, straighten } from './loops.ts';
import { Outline } from './outline.ts';
import { Points, read } from './points.ts';
import { Skin } from './skin.ts';
import { type PlacedTriangles, Soup, type Steps } from './soup.ts';
import { buildTree } from './tree.ts';

/** An unlucky jitter can leave a comparison to rounding, which tears the skin. Another one is then tried. */
const TRIES = 3;
const LEAF_FACES = 4;
/**
 * A cap must come out at its face's depth, and a rasteriser's depth is least precise on a face that reaches far past
 * the eye. So a caster with a longer side than this keeps its own volume. A copy of it goes into the soup, stretched
 * away from the light: that has the same outline, hides nearly as much, and has its caps well inside the shadow.
 */
const LONGEST_SIDE_METRES = 8;
const COPY_STRETCH = 1.05;

export interface MergeOrder {
  readonly casters: readonly PlacedTriangles[];
  readonly light: Vec3;
  readonly rangeMetres: number;
}

export interface MergedVolume {
  /** Relative to the light. */
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly caps: readonly Batch[];
  readonly walls: readonly Batch[];
  /** For each caster of the order: whether its own volume can go. */
  readonly replaces: readonly boolean[];
  /** Its area, as a share of that of the volumes that it replaces. Fill follows that. */
  readonly areaShare: number;
}

/** Gives null if it would replace nothing, if the light lies on a face, or if no skin closes. */
export function* mergeVolumes({ casters, light, rangeMetres }: MergeOrder): Steps<MergedVolume | null> {
  const replaces: boolean[] = [];
  for (const caster of casters) replaces.push(yield* hasOnlyShortSides(caster));
  if (!replaces.includes(true)) return null;

  for (let attempt = 0; attempt < TRIES; attempt++) {
    const soup = new Soup(light, rangeMetres, attempt << 26);
    for (const caster of casters.filter((_, i) => replaces[i])) yield* soup.add(caster, 1);
    const replacedFaces = soup.faceCount;
    for (const caster of casters.filter((_, i) => !replaces[i])) yield* soup.add(caster, COPY_STRETCH);
    if (soup.touchesLight) return null;
    const points = new Points(light);
    const outline = new Outline(soup, yield* buildTree(soup, LEAF_FACES), points, rangeMetres);
    yield* outline.trace();

    const { coordinates } = points;
    const caps = yield* findCaps(soup, outline.lines, coordinates);
    yield* straighten([...caps.flat(), ...outline.walls], coordinates);

    const skin = new Skin(coordinates, soup.bounds);
    for (const loops of caps) yield skin.fill(loops);
    const capsEnd = skin.indices.length;
    for (const loop of outline.walls) yield skin.fill([loop]);
    if (!skin.seal()) continue;
    const indices = Uint32Array.from(skin.indices);
    return {
      positions: Float64Array.from(coordinates),
      indices,
      caps: yield* sortIntoBatches(indices, 0, capsEnd, coordinates, light),
      walls: yield* sortIntoBatches(indices, capsEnd, indices.length, coordinates, light),
      replaces,
      areaShare:
        skin.squareMetres / outline.unmergedSquareMetres.subarray(0, replacedFaces).reduce((a, b) => a + b),
    };
  }
  return null;
}

function* hasOnlyShortSides({ positions, indices, worldFromLocal }: PlacedTriangles): Steps<boolean> {
  const corners = [0, 1, 2].map((): Vec3 => [0, 0, 0]);
  for (let first = 0; first < indices.length; first += 3) {
    if (first % 3072 === 0) yield;
    for (let k = 0; k < 3; k++)
      vec3.transformMat4(corners[k], read(corners[k], positions, indices[first + k]), worldFromLocal);
    for (let k = 0; k < 3; k++)
      if (vec3.distance(corners[k], corners[(k + 1) % 3]) > LONGEST_SIDE_METRES) return false;
  }
  return true;
}
