// Merges the shadow volumes of still casters under a still light into one that does not overlap itself.
//
// The result is the skin of the space that the light reaches: *caps*, which are the lit parts of the casters' faces,
// and the *walls* between them. Nothing in it is hidden from the light, and each wall ends where its shadow lands.
//
//            ● light                      soup ─► tree ─► outline ─► loops ─► skin ─► batches
//          ╱   ╲
//         ━━━━━━━  cap
//       ╱ ░░░░░░░ ╲  wall
//   ━━━━───────────━━━━  caps, either side of the shadow
import type { Vec3 } from '../../math.ts';
import { type Batch, sortIntoBatches } from './batches.ts';
import { findCaps, straighten } from './loops.ts';
import { Outline } from './outline.ts';
import { Points } from './points.ts';
import { Skin } from './skin.ts';
import { type PlacedTriangles, Soup, type Steps } from './soup.ts';
import { buildTree } from './tree.ts';

/** An unlucky jitter can leave a comparison to rounding, which tears the skin. Another one is then tried. */
const TRIES = 3;
const LEAF_FACES = 4;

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
  /** Its area, as a share of what the casters' own volumes have. Fill follows that. */
  readonly areaShare: number;
}

/** Gives null if the light lies on a face, or if no skin closes. */
export function* mergeVolumes({ casters, light, rangeMetres }: MergeOrder): Steps<MergedVolume | null> {
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const soup = new Soup(light, rangeMetres, attempt << 26);
    for (const caster of casters) yield* soup.add(caster);
    if (soup.touchesLight) return null;
    const points = new Points(light);
    const outline = new Outline(soup, yield* buildTree(soup, LEAF_FACES), points, rangeMetres);
    yield* outline.trace();

    const { coordinates } = points;
    const caps = yield* findCaps(soup, outline.lines, coordinates);
    const loops = [...caps, ...outline.walls];
    yield* straighten(loops, coordinates);

    const skin = new Skin(coordinates, soup.bounds);
    for (const loop of loops.slice(0, caps.length)) yield skin.fillLoop(loop);
    const capsEnd = skin.indices.length;
    for (const loop of loops.slice(caps.length)) yield skin.fillLoop(loop);
    if (!skin.seal()) continue;
    const indices = Uint32Array.from(skin.indices);
    return {
      positions: Float64Array.from(coordinates),
      indices,
      caps: yield* sortIntoBatches(indices, 0, capsEnd, coordinates, light),
      walls: yield* sortIntoBatches(indices, capsEnd, indices.length, coordinates, light),
      areaShare: skin.squareMetres / outline.unmergedSquareMetres,
    };
  }
  return null;
}
