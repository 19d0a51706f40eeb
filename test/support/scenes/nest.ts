import type { Vec3 } from 'gloam';
import { CUBE, soup, trianglesOf } from '../shapes.ts';

/** Plates in a box. They have many silhouettes and no lit face, which makes any scene worth merging. */
export const NEST = soup([
  ...trianglesOf(CUBE),
  ...Array.from({ length: 2100 }, (_, i) => {
    const y = i / 3000 - 0.35;
    return [
      [-0.4, y, -0.4],
      [0.4, y, -0.4],
      [0, y, 0.4],
    ] as Vec3[];
  }),
]);
