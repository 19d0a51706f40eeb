import { Material, type Mesh } from 'gloam';
import { CUBE, place, seededRandom, turn } from '../shapes.ts';

/** Turned cubes, afloat in 4 × 1.6 × 4 m. They shrink as they multiply, so they hide about the same share. */
export function cubeCloud(count: number): Mesh[] {
  const random = seededRandom(count);
  const material = new Material();
  const side = Math.min(0.5, 2 / Math.sqrt(count));
  return Array.from({ length: count }, () =>
    place(CUBE, [4 * random() - 2, 0.4 + 1.6 * random(), 4 * random() - 2.5], side, {
      rotation: turn(3 * random(), 3 * random(), 0),
      material,
    }),
  );
}
