// Walls, arches and bars. Each stands on Y = 0 and runs along X.
import type { Vec3 } from 'gloam';
import { type Shape, series } from './shape.ts';

/** A gap in a wall: a rectangle from `sill` to `spring`, under a round arch. */
export interface Opening {
  x: number;
  radius: number;
  sill: number;
  spring: number;
  /** Mirrors the arch below the sill. With `sill` equal to `spring`, that makes a round hole. */
  round?: boolean;
}

export const WALL_METRES = 0.25;
export const DOOR_RADIUS_METRES = 0.85;
export const DOOR_SPRING_METRES = 1.85;

export function doorway(x: number): Opening {
  return { x, radius: DOOR_RADIUS_METRES, sill: 0, spring: DOOR_SPRING_METRES };
}

/** The masonry between a half circle and the level `y`. A negative `bulge` hangs the half circle downwards. */
function spandrel(
  shape: Shape,
  { x, radius }: Opening,
  base: number,
  bulge: number,
  y: number,
  z: number[],
): void {
  shape.loft(
    series(13, (t): Vec3[] => {
      const along = x - radius * Math.cos(Math.PI * t);
      const curve = base + bulge * Math.sin(Math.PI * t);
      return [
        [along, curve, z[0]],
        [along, y, z[0]],
        [along, y, z[1]],
        [along, curve, z[1]],
      ];
    }),
  );
}

/** Fills the box from `min` to `max`, but for its openings, which are in order of X. */
export function wall(shape: Shape, min: Vec3, max: Vec3, openings: Opening[] = []): void {
  const z = [min[2], max[2]];
  let from = min[0];
  for (const opening of openings) {
    const { x, radius, sill, spring } = opening;
    if (x - radius > from) shape.box([from, min[1], min[2]], [x - radius, max[1], max[2]]);
    from = x + radius;
    spandrel(shape, opening, spring, radius, max[1], z);
    if (opening.round) spandrel(shape, opening, sill, -radius, min[1], z);
    else if (sill > min[1]) shape.box([x - radius, min[1], min[2]], [from, sill, max[2]]);
  }
  if (max[0] > from) shape.box([from, min[1], min[2]], max);
}

/** A ring of wedge-shaped stones over an opening, centred on its spring line. */
export function voussoirs(shape: Shape, radius: number, width: number, depth: number, count = 9): void {
  for (let i = 0; i < count; i++) {
    const outer = radius + width * (i === (count - 1) / 2 ? 1.4 : 1);
    const [from, to] = [i, i + 1].map((step) => (Math.PI * step) / count);
    const corners = [from, from, to, to].map((angle, corner): [number, number] => {
      const reach = corner % 3 === 0 ? radius : outer;
      return [reach * Math.cos(angle), reach * Math.sin(angle)];
    });
    shape.plate(corners, depth + (i % 2 === 0 ? 0.06 : 0));
  }
}

/** Upright bars from X = 0 to `width`, tied by flat rails. */
export function bars(shape: Shape, width: number, height: number, rails: number[], spacing = 0.2): void {
  const count = Math.round(width / spacing);
  for (let i = 0; i < count; i++) {
    const x = ((i + 0.5) * width) / count;
    shape.tube(
      [
        [x, 0, 0],
        [x, height, 0],
      ],
      0.019,
      5,
    );
  }
  for (const y of rails) shape.box([0, y - 0.025, -0.026], [width, y + 0.025, 0.026]);
}

export function pillar(shape: Shape, height: number, radius: number): void {
  const slab = radius * 1.45;
  shape.box([-slab, 0, -slab], [slab, 0.22, slab]);
  shape.lathe(
    [
      [radius * 1.4, 0.22],
      [radius, 0.42],
      [radius * 0.92, height - 0.45],
      [radius * 1.45, height - 0.14],
    ],
    8,
  );
  shape.box([-slab, height - 0.14, -slab], [slab, height, slab]);
}
