// Cuts runs of triangles into meshlets, and packs all that the silhouette stages read (lib/geometry.wgsl).
import { vec3 } from 'gl-matrix';
import {
  BoxLayout,
  LINK_PAIRED,
  LINK_PARALLEL,
  LINK_SHIFT,
  MESHLET_TRIANGLES,
  MeshletLayout,
  PART_HOLES,
  PartLayout,
} from '../generated/layouts.ts';
import { length3, type Vec3 } from '../math.ts';
import { areParallel, triangleOf, UNPAIRED } from './adjacency.ts';
import { boxRadius, createBox } from './box.ts';
import { type Core, findCore } from './core.ts';
import { findSolidFaces, type SolidFace } from './faces.ts';
import { findHosts } from './hosts.ts';
import { describePart, type Part } from './parts.ts';
import type { Run } from './patches.ts';
import { areaNormal, boxOfTriangles, type Triangles } from './triangles.ts';

export interface ShadowData {
  links: Uint32Array;
  meshlets: Uint32Array;
  parts: Float32Array;
  meshletCount: number;
  unitCount: number;
  /** A generous estimate of how many of its surfaces one ray can cross. */
  layers: number;
  /** Every part is wound outwards, and is closed but for holes that a closed one hides. */
  closed: boolean;
  /** Of the largest part, if that is simple enough to search. */
  solidFaces: SolidFace[];
  core: Core | null;
}

/** A surface that folds over itself more often than this is counted meshlet by meshlet. */
const DEEP_LAYERS = 32;
/** Widens cones and spheres, so that rounding on the GPU cannot make them lie. */
const MARGIN = 1e-3;
/** Floors, walls and pillars are simpler than this, so preparing a dense mesh does not pay for the search. */
const MOST_SEARCHED_TRIANGLES = 2048;

/** The indices of `mesh` are welded, and in patch order like `partners`. */
export function buildMeshlets(mesh: Triangles, partners: Int32Array, runs: Run[]): ShadowData {
  const meshletCount = runs.reduce((sum, run) => sum + Math.ceil(run.count / MESHLET_TRIANGLES), 0);
  const meshlets = new Uint32Array(meshletCount * MeshletLayout.WORDS);
  const floats = new Float32Array(meshlets.buffer);
  const slots = new Uint32Array(mesh.indices.length / 3);
  const parts: Part[] = [];
  let meshlet = 0;
  let unitCount = 0;
  let layers = 0;

  for (const run of runs) {
    const partIndex = parts.push(describePart(mesh, partners, run)) - 1;
    const runLayers = run.surfaces > 1 ? run.surfaces * 2 : estimateLayers(mesh, run);
    layers += runLayers;
    for (let first = run.first; first < run.first + run.count; first += MESHLET_TRIANGLES, meshlet++) {
      const count = Math.min(MESHLET_TRIANGLES, run.first + run.count - first);
      const word = meshlet * MeshletLayout.WORDS;
      if (first === run.first || runLayers > DEEP_LAYERS) unitCount++;
      writeSphere(floats, word + MeshletLayout.sphere, mesh, first, count);
      writeCone(floats, word + MeshletLayout.cone, mesh, first, count);
      meshlets[word + MeshletLayout.firstTriangle] = first;
      meshlets[word + MeshletLayout.triangleCount] = count;
      meshlets[word + MeshletLayout.part] = partIndex;
      meshlets[word + MeshletLayout.unit] = unitCount - 1;
      for (let i = 0; i < count; i++) slots[first + i] = meshlet * MESHLET_TRIANGLES + i;
    }
  }
  findHosts(mesh, parts);
  const links = packLinks(mesh.indices, partners, slots);
  const closed = parts.every(
    ({ orientation, holes, host }) =>
      orientation > 0 && holes.every(({ buried }) => buried && parts[host].holes.length === 0),
  );
  const counts = { meshletCount, unitCount, layers };
  return { links, meshlets, parts: packParts(parts), ...counts, closed, ...findBulk(mesh, partners, parts) };
}

function findBulk(
  mesh: Triangles,
  partners: Int32Array,
  parts: Part[],
): Pick<ShadowData, 'solidFaces' | 'core'> {
  const largest = parts.reduce((a, b) => (boxRadius(b.bounds) > boxRadius(a.bounds) ? b : a), parts[0]);
  if (!largest || largest.run.count > MOST_SEARCHED_TRIANGLES) return { solidFaces: [], core: null };
  return { solidFaces: findSolidFaces(mesh, partners, largest), core: findCore(mesh, largest) };
}

const box = createBox();
const normal: Vec3 = [0, 0, 0];
const axis: Vec3 = [0, 0, 0];
const unitNormals = new Float64Array(MESHLET_TRIANGLES * 3);

/** Twice the mean number of times that the surface covers its box's cross-section, on the worst axis. */
function estimateLayers(mesh: Triangles, { first, count }: Run): number {
  boxOfTriangles(box, mesh, first, count);
  vec3.zero(axis);
  for (let t = first; t < first + count; t++) {
    areaNormal(normal, mesh, t);
    for (let i = 0; i < 3; i++) axis[i] += Math.abs(normal[i]);
  }
  const side = (i: number): number => box[(i % 3) + 3] - box[i % 3];
  const cover = (i: number): number => axis[i] / (side(i + 1) * side(i + 2)) || 0;
  return Math.min(count, Math.ceil(Math.max(cover(0), cover(1), cover(2))));
}

function writeSphere(out: Float32Array, word: number, mesh: Triangles, first: number, count: number): void {
  const { positions, indices } = mesh;
  boxOfTriangles(box, mesh, first, count);
  for (let i = 0; i < 3; i++) out[word + i] = (box[i] + box[i + 3]) / 2;
  let radius = 0;
  for (let i = first * 3; i < (first + count) * 3; i++) {
    const p = indices[i] * 3;
    radius = Math.max(
      radius,
      length3(positions[p] - out[word], positions[p + 1] - out[word + 1], positions[p + 2] - out[word + 2]),
    );
  }
  out[word + 3] = radius * (1 + MARGIN);
}

/** A triangle with no area has no normal. It may count as facing either way, so it bounds nothing. */
function writeCone(out: Float32Array, word: number, mesh: Triangles, first: number, count: number): void {
  vec3.zero(axis);
  for (let i = 0; i < count; i++) {
    const scale = 1 / vec3.length(areaNormal(normal, mesh, first + i));
    for (let k = 0; k < 3; k++) {
      unitNormals[i * 3 + k] = normal[k] * scale;
      axis[k] += normal[k] * scale || 0;
    }
  }
  vec3.normalize(axis, axis);
  let cosine = 1;
  for (let i = 0; i < count * 3; i += 3) {
    const dot = axis[0] * unitNormals[i] + axis[1] * unitNormals[i + 1] + axis[2] * unitNormals[i + 2];
    if (dot < cosine) cosine = dot;
  }
  out.set(axis, word);
  out[word + 3] = cosine > 0 ? Math.sqrt(1 - cosine * cosine) + MARGIN : 2;
}

function packLinks(corners: Uint32Array, partners: Int32Array, slots: Uint32Array): Uint32Array {
  const links = new Uint32Array(corners.length);
  for (let h = 0; h < links.length; h++) {
    const partner = partners[h];
    if (partner === UNPAIRED) continue;
    links[h] =
      (slots[triangleOf(partner)] << LINK_SHIFT) |
      LINK_PAIRED |
      (areParallel(corners, partner, h) ? LINK_PARALLEL : 0);
  }
  return links;
}

function packParts(parts: Part[]): Float32Array {
  const packed = new Float32Array(parts.length * PartLayout.WORDS);
  const words = new Uint32Array(packed.buffer);
  parts.forEach(({ bounds, orientation, isWatertight, holes, run, host }, index) => {
    const word = index * PartLayout.WORDS;
    packed.set(bounds.slice(0, 3), word + PartLayout.box + BoxLayout.lower);
    packed.set(bounds.slice(3), word + PartLayout.box + BoxLayout.upper);
    packed[word + PartLayout.orientation] = orientation;
    words[word + PartLayout.isWatertight] = Number(isWatertight);
    words[word + PartLayout.firstTriangle] = run.first;
    words[word + PartLayout.triangleCount] = run.count;
    words[word + PartLayout.host] = Math.max(host, 0);
    words[word + PartLayout.buriedHoles] = holes.reduce(
      (bits, { buried }, i) => bits | (Number(buried) << i),
      0,
    );
    for (let i = 0; i < PART_HOLES; i++)
      packed.set(
        holes[i]?.isFlat ? holes[i].plane : [0, 0, 0, holes[i] ? 1 : -1],
        word + PartLayout.holes + i * 4,
      );
  });
  return packed;
}
