import type { Vec3 } from 'gloam';
import { CUBE, soup, trianglesOf } from '../shapes.ts';

/** A face of its underside is mis-wound, so it has no core, and only merging can find that it hides what it holds. */
const BOX = trianglesOf(CUBE);
BOX.find((face) => face.every(([, y]) => y < 0)).reverse();

/** Plates in a box. They have many silhouettes and no lit face, which makes any scene worth merging. */
export const NEST = soup([
  ...BOX,
  ...Array.from({ length: 2100 }, (_, i) => {
    const y = i / 3000 - 0.35;
    return [
      [-0.4, y, -0.4],
      [0.4, y, -0.4],
      [0, y, 0.4],
    ] as Vec3[];
  }),
]);
