// Random triangles, lights and eyes. The seed is fixed, so a case's name always means the same scene.
import fc from 'fast-check';
import { Geometry, Material, type Vec3 } from 'gloam';
import { place, SHEET, turn } from '../shapes.ts';
import { type CaseSet, createCase, lamp, spot, sun } from './case.ts';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 10_000 }).map((step) => min + ((max - min) * step) / 10_000);
const point = (reach: number, low: number, high: number): fc.Arbitrary<Vec3> =>
  fc.tuple(between(-reach, reach), between(low, high), between(-reach, reach));

// So few vertices that triangles often share edges, repeat, and have no area.
const VERTICES = 9;
const corner = fc.integer({ min: 0, max: VERTICES - 1 });
const mesh = fc.record({
  vertices: fc.array(point(0.8, -0.8, 0.8), { minLength: VERTICES, maxLength: VERTICES }),
  triangles: fc.array(fc.tuple(corner, corner, corner), { minLength: 6, maxLength: 30, size: 'max' }),
  position: point(1.2, 0.6, 1.6),
  angles: point(3, -3, 3),
  scale: fc.tuple(fc.constantFrom(1, -1), between(0.4, 1.2), between(0.4, 1.5)),
  doubleSided: fc.boolean(),
});
const scene = fc.record({
  meshes: fc.array(mesh, { minLength: 2, maxLength: 4 }),
  type: fc.constantFrom('point', 'spot', 'sun'),
  light: point(2, 1.2, 3.5),
  range: fc.constantFrom(5, 9, Infinity),
  eye: point(3, 0.4, 3),
  nearMetres: fc.constantFrom(0.02, 0.1, 0.3),
});

export const SOUPS: CaseSet = Object.fromEntries(
  fc
    .sample(fc.noBias(scene), { seed: 2008, numRuns: 30 })
    .map(({ meshes, type, light, range, eye, nearMetres }, i) => [
      `soup ${i} (${type})`,
      () => {
        const casters = meshes.map(({ vertices, triangles, position, angles, scale, doubleSided }) =>
          place(new Geometry({ positions: vertices.flat(), indices: triangles.flat() }), position, scale, {
            rotation: turn(...angles),
            material: new Material({ doubleSided }),
          }),
        );
        const source = {
          point: lamp(light, range),
          spot: spot(light, [0, 0.5, 0], 1, range),
          sun: sun(light.map((value) => -value) as Vec3),
        }[type];
        return createCase(source, [place(SHEET, [0, 0, 0], 14), ...casters], {
          eye,
          nearMetres,
          width: 96,
          fovDegrees: 90,
        });
      },
    ]),
);
