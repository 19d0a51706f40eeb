// Ordinary scenes, under every kind of light and from the places that are hard for shadow volumes.
import { Material } from 'gloam';
import { BALL, BUCKET, CUBE, KNOT, place, RING, turn } from '../shapes.ts';
import { type CaseSet, createCase, lamp, props, room, spot, sun } from './case.ts';
import { huddle } from './huddle.ts';

/** Its shadow from `overhead` covers x < 0 around the point (0, 1.6, 3). */
const awning = () => place(CUBE, [-0.5, 3, 2.6], [1, 0.1, 1.6]);
const overhead = () => lamp([0, 4.5, 2.4], 12);

export const LIGHT_TYPES: CaseSet = {
  'point light': () => createCase(lamp(), props()),
  'spot light': () => createCase(spot([2, 3.2, 2.2], [0, 0.4, -0.4]), props()),
  sun: () => createCase(sun(), props()),
  'low sun from ahead': () => createCase(sun([0.9, -0.3, 0.25]), props()),
  'point light of endless range': () => createCase(lamp([1.9, 2.4, 1.5], Infinity), props()),
  'range that cuts through casters': () => createCase(lamp([0.3, 1.3, 1], 2.6), props()),
  'spot light of 90 degrees': () => createCase(spot([0.4, 2.4, 0.6], [0.2, 0, 0], Math.PI / 2), props()),
  flashlight: () => createCase(spot([1.15, 2, 3.4], [0, 0.5, 0], 0.5, 12), props()),
};

export const EYE_PLACES: CaseSet = {
  'both eyes inside a volume': () =>
    createCase(overhead(), [...props(), awning()], { eye: [-0.6, 1.6, 3], target: [0, 0, 0] }),
  'one eye inside a volume': () =>
    createCase(overhead(), [...props(), awning()], { eye: [0, 1.6, 3], target: [0, 0, 0] }),
  'a volume cutting the near plane': () =>
    createCase(overhead(), [...props(), awning()], {
      eye: [0.15, 1.6, 3],
      target: [0, 0, 0],
      nearMetres: 0.6,
    }),
  "both eyes inside the sun's volume": () =>
    createCase(sun([0.05, -1, -0.1]), [...props(), awning()], { eye: [-0.5, 1.6, 2.8], target: [0, 0, 0] }),
  'a caster behind the viewer': () =>
    createCase(lamp([1.2, 3.4, 6], 14), [...props(), place(RING, [0.9, 2.6, 4.5], 1.2)]),
  'a caster cut by the near plane': () =>
    createCase(lamp(), [...props(), place(CUBE, [0.6, 2, 3.1], [0.1, 0.1, 2])], { nearMetres: 0.4 }),
  'shadows that end short of the eyes': () =>
    createCase(
      lamp([0.1, 1.1, -2.6], 4.6),
      [
        ...[-0.1, 2.1].map((y) => place(CUBE, [0, y, 0], [12, 0.2, 12])),
        ...[-1, -0.4, 0.3, 0.9].map((x) =>
          place(CUBE, [x, 1, -1], [0.15, 1.7, 0.15], { rotation: turn(0, x, 0.2) }),
        ),
        place(RING, [0.8, 0.6, 0.2], 0.8),
      ],
      { eye: [0.5, 1.3, 3.2], fovDegrees: 90 },
    ),
  'asymmetric frusta': () => createCase(lamp(), props(), { skew: 0.35, fovDegrees: 90, height: 176 }),
  'canted frusta': () =>
    createCase(overhead(), [...props(), awning()], { eye: [0.05, 1.6, 3], cantDegrees: 15, skew: 0.15 }),
};

export const CASTERS: CaseSet = {
  'overlapping casters': () =>
    createCase(lamp(), [
      ...room(),
      ...[0, 1, 2, 3].map((i) =>
        place(CUBE, [i * 0.3 - 0.5, 0.6 + i * 0.15, 0], 1, { rotation: turn(i, i * 0.7, 0) }),
      ),
      place(BALL, [0.7, 0.6, 0.4], 1.2),
      place(RING, [0, 1, 0.3], 2.4, { rotation: turn(1.2, 0.3, 0) }),
    ]),
  'coplanar faces that overlap': () =>
    createCase(lamp(), [
      ...room(),
      ...[0, 1, 2].map((i) =>
        place(CUBE, [i * 0.6 - 0.6, 0.25, i * 0.2], [1, 0.5, 1], { rotation: turn(0, i * 0.4, 0) }),
      ),
      place(CUBE, [0, -0.1, 1], [3, 0.2, 3]),
      place(RING, [-0.4, 1.4, 0.4], 1, { rotation: turn(1.2, 0, 0) }),
    ]),
  'props sunk into tiles, and a cellar that shows through a gap': () =>
    createCase(
      lamp([0.9, 3, 0.2]),
      [
        ...[0, 1, 2, 3, 5, 6, 7, 8].map((i) =>
          place(CUBE, [(i % 3) * 2 - 2, -0.1, Math.floor(i / 3) * 2 - 2], [2, 0.2, 2]),
        ),
        place(CUBE, [0, -1.5, 0], [6, 0.2, 6]),
        place(KNOT, [0, -0.6, -0.3]),
        place(BALL, [-1.5, 0, 1.5]),
      ],
      { eye: [0.3, 2.3, 2.4], target: [0, 0, 0] },
    ),
  'casters behind a pillar, and inside a bucket': () =>
    createCase(lamp([-1.6, 2.6, 1.4]), [
      ...room(),
      place(CUBE, [-1, 1.2, 0.6], [0.5, 2.4, 0.5], { rotation: turn(0, 0.3, 0) }),
      ...[-0.8, -0.2, 0.3, 0.9].map((x) => place(CUBE, [x, 0.8, -0.8], 0.25)),
      place(BUCKET, [-1.1, 0.41, 1.7], 0.8, {
        material: new Material({ doubleSided: true }),
      }),
      place(CUBE, [-1, 0.2, 1.6], 0.2),
    ]),
  'solids in the shadows of others': () => createCase(lamp([-2.2, 1.6, 1.4]), huddle(1)),
  'a knot that shadows itself': () =>
    createCase(lamp([-1.5, 2.6, 2]), [place(KNOT, [0, 1, 0], 2)], {
      eye: [0.3, 1.3, 1.9],
      target: [0, 1, 0],
    }),
};

export const SPINE: CaseSet = { ...LIGHT_TYPES, ...EYE_PLACES, ...CASTERS };
