// Finds a box that lies wholly inside a part: its core. A ray that passes through the core is blocked by the part,
// whatever the part's shape, and a box is far easier to ask than its triangles.
import { vec3 } from 'gl-matrix';
import type { Vec3, Vec4 } from '../math.ts';
import { type Box, boxCentre, boxesOverlap, boxRadius, createBox } from './box.ts';
import { findKernel, type Kernel } from './kernel.ts';
import type { Part } from './parts.ts';
import { boxOfRim } from './rims.ts';
import { boxOfTriangles, cornersAt, crossing, type Triangles } from './triangles.ts';
import { windingGained } from './winding.ts';

/** The core keeps this far from every face, relative to the part's size along each axis. */
const CLEARANCE = 1e-3;

export interface Core {
  box: Box;
  /** It too lies inside the part, and fills no less of it. */
  kernel: Kernel;
  /** The plane of the part's hole, facing away from it. With no hole, it has every point behind it. */
  lid: Vec4;
  /** Tells the part from the others of its mesh. */
  firstTriangle: number;
}

/** It grows from the part's middle, so an arch or a ring has none. */
export function findCore(mesh: Triangles, { run, bounds, orientation, holes }: Part): Core | null {
  const rims = holes.flatMap((hole) => hole.rims);
  const centre = boxCentre(bounds);
  // A ray could pass in by one hole and out by another, or twice through one that is bent.
  const hasOneLid =
    rims.length === 1 && holes[0].isFlat && vec3.dot(holes[0].plane, centre) + holes[0].plane[3] < 0;
  if (orientation <= 0 || !(holes.length === 0 || hasOneLid)) return null;
  const half = centre.map((middle, axis) => middle - bounds[axis]);
  const triangles = Array.from({ length: run.count }, (_, i) => run.first + i);

  // This way to the outside avoids the axes, where edges lie, and leads away from the hole.
  const away = vec3.subtract([0, 0, 0], [0.013, 0.007, 0.003], holes[0]?.plane ?? [0, 1, 0]);
  const outside = vec3.scaleAndAdd([0, 0, 0], centre, away, 2 * boxRadius(bounds)) as Vec3;
  const faces = triangles.map((triangle) => cornersAt(mesh, triangle));
  // A hole that the part hides in itself can fool the count of layers, so the first face must be met from behind too.
  const crossings = faces.map((face) => crossing(centre, outside, face) || Infinity);
  const first = crossings.reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a));
  if (first < 0 || windingGained(outside, centre, faces) < 1) return null;

  // It stops at the box round each face, and round the lid.
  const obstacles = triangles.map((triangle) => boxOfTriangles(createBox(), mesh, triangle, 1));
  obstacles.push(...rims.map((rim) => boxOfRim(mesh.positions, rim)));
  const gapTo = (box: Box): number =>
    Math.max(...centre.map((middle, i) => Math.max(box[i] - middle, middle - box[i + 3]) / half[i]));
  const share = obstacles.reduce((least, box) => Math.min(least, gapTo(box)), 1) - CLEARANCE;
  if (!(share > 0)) return null;
  const core = bounds.map((_, side) => centre[side % 3] + (side < 3 ? -share : share) * half[side % 3]);

  // It has the part's proportions so far. Each side now goes on as far as it can, along the longest axis first.
  for (const axis of [0, 1, 2].sort((a, b) => half[b] - half[a])) {
    for (const [side, inwards] of [
      [axis, 1],
      [axis + 3, -1],
    ]) {
      core[side] = bounds[side];
      for (const box of obstacles)
        if (boxesOverlap(box, core))
          core[side] = box[(side + 3) % 6] + (inwards * CLEARANCE * half[axis]) / 2;
    }
  }
  const lid = holes[0]?.plane ?? [0, 0, 0, -1];
  return { box: core, kernel: findKernel(core, bounds, faces, lid), lid, firstTriangle: run.first };
}
