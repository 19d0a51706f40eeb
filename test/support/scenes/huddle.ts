import { Material, type SceneNode, type Vec3 } from 'gloam';
import { BALL, BUCKET, COLUMN, CUBE, PROFILES, place, SHEET, seededRandom, turn, turned } from '../shapes.ts';

const SOLIDS = [CUBE, BALL, COLUMN, BUCKET, turned(PROFILES.sunkenHole)];

/**
 * Solids that shadow each other: squashed, mirrored, run together, and two in the very same place. Small things lie
 * among and inside them. The floor has gaps, and a lower one beneath, so some shadows end long before others.
 */
export function huddle(seed: number): SceneNode[] {
  const random = seededRandom(seed * 7919);
  const between = (least: number, most: number) => least + random() * (most - least);
  const triple = (least: number, most: number) => [0, 1, 2].map(() => between(least, most)) as Vec3;
  const somewhere = (reach: number): Vec3 => [
    between(-reach, reach),
    between(0.2, 1.8),
    between(-reach, reach),
  ];
  const material = new Material({ doubleSided: true });

  const tiles = [-2, 0, 2].flatMap((x) => [-2, 0, 2].map((z) => place(CUBE, [x, -0.05, z], [1.7, 0.1, 1.7])));
  const columns = [-1, 1].map((x) => place(COLUMN, [x, 1.3, between(-1, 1)], [0.6, 2.6, 0.6]));
  const solids = SOLIDS.flatMap((geometry, i) => {
    const [position, scale, rotation] = [somewhere(1.5), triple(0.4, 1.3), turn(...triple(0, 7))];
    if (random() < 0.3) scale[0] *= -1;
    const options = geometry === BUCKET ? { rotation, material } : { rotation };
    const copies = i === seed % SOLIDS.length ? 2 : 1;
    return [
      ...Array.from({ length: copies }, () => place(geometry, position, scale, options)),
      place(CUBE, position, 0.12),
    ];
  });
  const crumbs = Array.from({ length: 60 }, (_, i) =>
    place(i % 4 ? CUBE : SHEET, somewhere(2), triple(0.05, 0.25), { rotation: turn(...triple(0, 7)) }),
  );
  return [place(SHEET, [0, -1, 0], 5), ...tiles, ...columns, ...solids, ...crumbs];
}
