// Merges the shadow volumes of still casters under a still light into one that does not overlap itself.
//
// The result is the skin of the space that the light reaches: *caps*, which are the lit parts of the casters' faces,
// and the *walls* between them. Nothing in it is hidden from the light, and each wall ends where its shadow lands.
//
//            ● light                      soup ─► tree ─► outline ─► skin
//          ╱   ╲
//         ━━━━━━━  cap
//       ╱ ░░░░░░░ ╲  wall
//   ━━━━───────────━━━━  caps, either side of the shadow
import type { Vec3 } from '../../math.ts';
import { Outline } from './outline.ts';
import { Points } from './points.ts';
import { Skin } from './skin.ts';
import { type PlacedTriangles, Soup, type Steps } from './soup.ts';
import { buildTree } from './tree.ts';

/** An unlucky jitter can leave a comparison to rounding, which tears the skin. Another one is then tried. */
const TRIES = 3;

export interface MergeOrder {
  readonly casters: readonly PlacedTriangles[];
  readonly light: Vec3;
  readonly rangeMetres: number;
}

export interface MergedVolume {
  /** Relative to the light. */
  readonly positions: Float64Array;
  /** The caps' triangles, and then the walls'. */
  readonly indices: Uint32Array;
  readonly capIndices: number;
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
    const outline = new Outline(soup, yield* buildTree(soup), points, rangeMetres);
    yield* outline.trace();

    const skin = new Skin(points.coordinates, soup.bounds);
    for (const lines of outline.lines.values()) yield skin.fillLines(lines);
    const capIndices = skin.indices.length;
    for (const wall of outline.walls) yield skin.fillLoop(wall);
    if (!skin.seal()) continue;
    return {
      positions: Float64Array.from(points.coordinates),
      indices: Uint32Array.from(skin.indices),
      capIndices,
      areaShare: skin.squareMetres / outline.unmergedSquareMetres,
    };
  }
  return null;
}
