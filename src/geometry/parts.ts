// Recognises sealed parts: closed surfaces, and those that lids on a few holes would close, such as a pillar
// with no bottom. From outside, with every hole turned away or buried (hosts.ts), a ray meets such a part's front
// first. Its back faces then add nothing to its shadow, and leaving them out halves its fill.
import { vec3 } from 'gl-matrix';
import { PART_HOLES } from '../generated/layouts.ts';
import type { Vec3, Vec4 } from '../math.ts';
import { areParallel, UNPAIRED } from './adjacency.ts';
import { type Box, boxCentre, boxesOverlap, boxRadius, createBox } from './box.ts';
import type { Run } from './patches.ts';
import { boxOfRim, hidesOwnLid, isCrack, lidNormal, mayCrossLid, traceRims } from './rims.ts';
import { areaNormal, boxOfTriangles, dotPoint, type Triangles } from './triangles.ts';

/** How far from flat a hole may be, relative to its part's size. */
const FLATNESS = 1e-4;
/** A gap this narrow, relative to its part's size, is a float's rounding. */
const CRACK_WIDTH = 1e-6;

/** A lid that is not on the hull is tested against the whole part, which takes the product of these. */
const MOST_TESTED_CORNERS = 48;
const MOST_TESTED_TRIANGLES = 4096;

export interface Part extends Seal {
  run: Run;
  /** The part that its buried holes lie within, or −1. */
  host: number;
  /** Slightly enlarged, so that a light on the surface does not count as outside. */
  bounds: Box;
  isWellWound: boolean;
  /** It is well wound, with no open edge at all. */
  isWatertight: boolean;
}

interface Seal {
  /** 1 if sealed and wound outwards, −1 if sealed and inside out, and otherwise 0. */
  orientation: number;
  holes: Hole[];
}

export interface Hole {
  /** It faces away from the part. */
  plane: Vec4;
  /** If not, the plane is a rough one, and the hole is never turned away. */
  isFlat: boolean;
  /** All that lie in the plane. */
  rims: number[][];
  /** It lies within the part's host. */
  buried: boolean;
}

const UNSEALED: Seal = { orientation: 0, holes: [] };

/** The indices of `mesh` are welded, and in patch order like `partners`. */
export function describePart(mesh: Triangles, partners: Int32Array, run: Run): Part {
  const bounds = boxOfTriangles(createBox(), mesh, run.first, run.count);
  const tolerance = boxRadius(bounds) * FLATNESS;
  const isWellWound = !isMisWound(mesh, partners, run);
  const { orientation, holes } =
    (isWellWound && findSeal(mesh, partners, run, bounds, tolerance)) || UNSEALED;
  return {
    run,
    host: -1,
    bounds: bounds.map((value, i) => value + (i < 3 ? -tolerance : tolerance)),
    isWellWound,
    isWatertight:
      isWellWound && !partners.subarray(run.first * 3, (run.first + run.count) * 3).includes(UNPAIRED),
    orientation,
    holes,
  };
}

function findSeal(
  mesh: Triangles,
  partners: Int32Array,
  run: Run,
  bounds: Box,
  tolerance: number,
): Seal | null {
  if (run.surfaces > 1) return null;
  const centre = boxCentre(bounds);
  const crackWidth = boxRadius(bounds) * CRACK_WIDTH;
  const rims = traceRims(mesh.indices, partners, run).filter(
    (rim) => !isCrack(mesh.positions, rim, crackWidth),
  );

  // Six times the volume, by the divergence theorem: first the triangles, then each lid.
  let volume = 0;
  const normal: Vec3 = [0, 0, 0];
  for (let t = run.first; t < run.first + run.count; t++) {
    areaNormal(normal, mesh, t);
    volume += dotPoint(normal, mesh.positions, mesh.indices[t * 3]) - vec3.dot(normal, centre);
  }
  const holes: Hole[] = [];
  for (const rim of rims) {
    lidNormal(normal, mesh.positions, rim);
    volume += dotPoint(normal, mesh.positions, rim[0]) - vec3.dot(normal, centre);
    if (vec3.length(normal) === 0) return null;
    vec3.normalize(normal, normal);
    const offset = dotPoint(normal, mesh.positions, rim[0]);
    const isFlat = rim.every(
      (vertex) => Math.abs(dotPoint(normal, mesh.positions, vertex) - offset) <= tolerance,
    );
    const known = holes.find(
      ({ plane, isFlat: isKnownFlat }) =>
        isFlat &&
        isKnownFlat &&
        vec3.dot(plane as number[], normal) > 1 - 1e-9 &&
        Math.abs(plane[3] + offset) < tolerance,
    );
    if (known) known.rims.push(rim);
    else if (holes.push({ plane: [...normal, -offset], isFlat, rims: [rim], buried: false }) > PART_HOLES)
      return null;
  }

  const orientation = volume < 0 ? -1 : 1;
  const isTestable = run.count <= MOST_TESTED_TRIANGLES && rims.flat().length <= MOST_TESTED_CORNERS;
  const isClear = (rim: number[]): boolean =>
    rims.every(
      (other) =>
        other === rim || !boxesOverlap(boxOfRim(mesh.positions, other), boxOfRim(mesh.positions, rim)),
    ) && !mayCrossLid(mesh, partners, run, rim);
  for (const hole of holes) {
    for (let i = 0; i < 4; i++) hole.plane[i] *= orientation;
    // A flat lid with the whole part behind it needs no other test.
    const isOnHull = hole.isFlat && liesBehind(mesh, run, hole.plane, tolerance);
    if (!isOnHull) {
      if (!isTestable) return null;
      if (rims.length === 1 && hidesOwnLid(mesh, run, rims[0], orientation, boxRadius(bounds)))
        return { orientation, holes: [] };
      if (!hole.rims.every(isClear)) return null;
    }
    hole.plane[3] += tolerance;
  }
  return { orientation, holes };
}

function liesBehind({ positions, indices }: Triangles, run: Run, plane: Vec4, tolerance: number): boolean {
  for (let i = run.first * 3; i < (run.first + run.count) * 3; i++)
    if (dotPoint(plane, positions, indices[i]) + plane[3] > tolerance) return false;
  return true;
}

function isMisWound({ indices }: Triangles, partners: Int32Array, { first, count }: Run): boolean {
  for (let h = first * 3; h < (first + count) * 3; h++)
    if (partners[h] !== UNPAIRED && areParallel(indices, h, partners[h])) return true;
  return false;
}
