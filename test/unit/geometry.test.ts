import fc from 'fast-check';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import * as bits from '../../src/generated/layouts.ts';
import { prepareGeometry, shadowBytes } from '../../src/geometry/prepare.ts';
import {
  BALL,
  CUBE,
  fromThree,
  KNOT,
  mapCorners,
  PROFILES,
  SHEET,
  seededRandom,
  snake,
  soup,
  trianglesOf,
  turned,
} from '../support/shapes.ts';

const { MeshletLayout, PartLayout, MESHLET_TRIANGLES } = bits;
const SEEDED = { seed: 7, numRuns: 150 };

/** Corners on a tiny lattice, so that shared, non-manifold, mis-wound and collapsed edges all abound. */
const corner = fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 3, maxLength: 3 });
const soups = fc.array(fc.array(corner, { minLength: 3, maxLength: 3 }), {
  minLength: 1,
  maxLength: 120,
  size: 'max',
});

const prepare = (geometry) => prepareGeometry(geometry.data);
const pointOf = ({ positions, indices }, place) =>
  new THREE.Vector3().fromArray(positions, indices[place] * 3);
const nameOf = (prepared, place) => pointOf(prepared, place).toArray().join();
const nextPlace = (place) => place - (place % 3) + ((place + 1) % 3);

function partsOf({ parts }) {
  return Array.from({ length: parts.length / PartLayout.WORDS }, (_, i) => {
    const word = i * PartLayout.WORDS;
    const planes = [0, 1, 2].map((hole) => [...parts.slice(word + PartLayout.holes + hole * 4).slice(0, 3)]);
    const holes = planes
      .filter((normal) => normal.some(Boolean))
      .map((normal) => normal.map((x) => Math.round(x) + 0));
    return { orientation: parts[word + PartLayout.orientation], holes };
  });
}

describe('edge links', () => {
  test('leave exactly the walls that no neighbour cancels, for any soup and any facings', () => {
    fc.assert(
      fc.property(soups, fc.integer(), (triangles, seed) => {
        const prepared = prepare(soup(triangles));
        const random = seededRandom(seed);
        const signs = Array.from({ length: prepared.indices.length / 3 }, () => Math.floor(random() * 3) - 1);
        const walls = new Map();
        const add = (place, weight) => {
          const [from, to] = [nameOf(prepared, place), nameOf(prepared, nextPlace(place))];
          const key = [from, to].sort().join(' ');
          walls.set(key, (walls.get(key) ?? 0) + (from < to ? weight : -weight));
        };
        prepared.links.forEach((link, place) => {
          const sign = signs[Math.floor(place / 3)];
          const across = link >> bits.LINK_SHIFT;
          const meshlet = Math.floor(across / MESHLET_TRIANGLES) * MeshletLayout.WORDS;
          const other =
            signs[prepared.meshlets[meshlet + MeshletLayout.firstTriangle] + (across % MESHLET_TRIANGLES)];
          const cancelled = link & bits.LINK_PAIRED && other === (link & bits.LINK_PARALLEL ? -sign : sign);
          // What is skipped must sum to nothing on every edge.
          if (cancelled) add(place, sign);
        });
        expect([...walls.values()].filter(Boolean)).toEqual([]);
        // The halves that an edge keeps unpaired all run one way, so none could have cancelled another.
        const unpaired = [...prepared.links.keys()]
          .filter((place) => !(prepared.links[place] & bits.LINK_PAIRED))
          .map((place) => [nameOf(prepared, place), nameOf(prepared, nextPlace(place))]);
        const halves = new Set(unpaired.map((ends) => ends.join(' ')));
        expect(unpaired.filter(([from, to]) => halves.has(`${to} ${from}`))).toEqual([]);
        expect(unpaired).toHaveLength(prepared.openEdges);
      }),
      SEEDED,
    );
  });

  test('count the open edges', () => {
    expect([CUBE, BALL, KNOT, SHEET].map((geometry) => prepare(geometry).openEdges)).toEqual([0, 0, 0, 4]);
  });
});

describe('meshlets', () => {
  test('keep every triangle that has three corners, with its winding', () => {
    fc.assert(
      fc.property(soups, (triangles) => {
        const prepared = prepare(soup(triangles));
        const kept = triangles
          .map((corners) => corners.map(String))
          .filter((names) => new Set(names).size === 3);
        const found = kept.map((_, t) => [0, 1, 2].map((k) => nameOf(prepared, t * 3 + k)));
        expect(prepared.indices).toHaveLength(kept.length * 3);
        expect(found.map(String).sort()).toEqual(kept.map(String).sort());
        expect(shadowBytes(prepared)).toBeLessThanOrEqual(64 * kept.length + 256);
      }),
      SEEDED,
    );
  });

  test('are bounded by their spheres and cones', () => {
    const prepared = prepare(fromThree(new THREE.TorusKnotGeometry(1, 0.3, 120, 24)));
    const floats = new Float32Array(prepared.meshlets.buffer);
    let cones = 0;
    for (let word = 0; word < floats.length; word += MeshletLayout.WORDS) {
      const centre = new THREE.Vector3().fromArray(floats, word + MeshletLayout.sphere);
      const axis = new THREE.Vector3().fromArray(floats, word + MeshletLayout.cone);
      const sine = floats[word + MeshletLayout.cone + 3];
      const first = prepared.meshlets[word + MeshletLayout.firstTriangle];
      cones += Number(sine < 1);
      for (let t = first; t < first + prepared.meshlets[word + MeshletLayout.triangleCount]; t++) {
        const corners = [0, 1, 2].map((k) => pointOf(prepared, t * 3 + k));
        const angle = new THREE.Triangle(...corners).getNormal(new THREE.Vector3()).angleTo(axis);
        expect(Math.max(...corners.map((p) => p.distanceTo(centre)))).toBeLessThan(
          floats[word + MeshletLayout.sphere + 3],
        );
        if (sine < 1) expect(angle).toBeLessThan(Math.asin(sine));
      }
    }
    expect(prepared.meshletCount).toBe(180);
    expect(cones).toBeGreaterThan(120);
  });
});

describe('parts', () => {
  const cube = trianglesOf(CUBE);
  const flip = (triangle) => triangle.toReversed();
  const without = (keep) => soup(cube.filter((triangle) => !triangle.every(keep)));

  test('are sealed if closed, whichever way they are wound', () => {
    expect(partsOf(prepare(CUBE))).toEqual([{ orientation: 1, holes: [] }]);
    expect(partsOf(prepare(soup(cube.map(flip))))).toEqual([{ orientation: -1, holes: [] }]);
  });

  test('are sealed if their holes are flat', () => {
    expect(partsOf(prepare(without(([, y]) => y < 0)))).toEqual([{ orientation: 1, holes: [[0, -1, 0]] }]);
    const [tube] = partsOf(prepare(fromThree(new THREE.CylinderGeometry(1, 1, 2, 12, 1, true))));
    expect(tube.holes.map(([, y]) => y).sort()).toEqual([-1, 1]);
  });

  test('are sealed with a hole off their hull, unless they pass through its lid', () => {
    expect(partsOf(prepare(turned(PROFILES.sunkenHole)))).toEqual([{ orientation: 1, holes: [[0, -1, 0]] }]);
    expect(partsOf(prepare(turned(PROFILES.ripple)))).toEqual([{ orientation: 0, holes: [] }]);
  });

  test('are sealed from every side if they hide their own hole, and not if any of it shows', () => {
    const sealOf = (bite) =>
      partsOf(prepare(snake(bite))).map(({ orientation, holes }) => [orientation, holes.length]);
    expect(sealOf(-0.2)).toEqual([[1, 1]]);
    for (const bite of [0.05, 0.2, 0.3, 0.33]) expect(sealOf(bite), `${bite}`).toEqual([[0, 0]]);
    for (const bite of [0.34, 0.5, 0.9]) expect(sealOf(bite), `${bite}`).toEqual([[1, 0]]);
  });

  const moved = (triangles, by) => mapCorners(triangles, (point) => point.map((x, i) => x + by[i]));
  const orientations = (triangles) => partsOf(prepare(soup(triangles))).map(({ orientation }) => orientation);

  test('are not sealed if mis-wound, or open round a corner', () => {
    expect(orientations([flip(cube[0]), ...cube.slice(1)])).toEqual([0]);
    expect(orientations(cube.filter((t) => !t.every(([x]) => x < 0) && !t.every(([, y]) => y < 0)))).toEqual([
      0,
    ]);
  });

  test('that only touch along an edge are sealed each by itself, in any order of triangles', () => {
    const both = [...cube, ...moved(cube.map(flip), [1, 1, 0])];
    fc.assert(
      fc.property(fc.shuffledSubarray(both, { minLength: both.length }), (triangles) => {
        expect(orientations(triangles).sort()).toEqual([-1, 1]);
      }),
      SEEDED,
    );
  });

  test('are sealed in spite of a fin, or of faces that come twice', () => {
    const top = cube.filter((triangle) => triangle.every(([, y]) => y > 0));
    expect(partsOf(prepare(soup([[cube[0][0], cube[0][1], [3, 3, 3]], ...cube]))).at(-1)).toEqual({
      orientation: 1,
      holes: [],
    });
    expect(partsOf(prepare(soup([...cube, ...top])))[0]).toEqual({ orientation: 1, holes: [] });
    expect(orientations([...cube, ...cube])).toEqual([1, 1]);
  });

  test('are sealed across a T-junction, but not across a gap that light could pass', () => {
    const split = (gap) => {
      const [a, b, c] = cube[0];
      const middle = a.map((x, i) => (x + b[i]) / 2 + (c[i] - x) * gap);
      return partsOf(prepare(soup([[a, middle, c], [middle, b, c], ...cube.slice(1)])));
    };
    expect(split(0)).toEqual([{ orientation: 1, holes: [] }]);
    expect(split(1e-3)[0].holes).toHaveLength(1);
  });

  test('make a mesh closed only if all are closed and wound outwards', () => {
    const others = [cube, cube.map(flip), cube.slice(2)].map((each) => moved(each, [3, 0, 0]));
    expect(others.map((other) => prepare(soup([...cube, ...other])).closed)).toEqual([true, false, false]);
  });

  describe('with a hole', () => {
    /** A brick with no bottom, `side` wide, whose hole is at that height. The other part comes first. */
    const beside = (other, [x, y, z], side = 0.2) => {
      const brick = mapCorners(
        cube.filter((triangle) => !triangle.every(([, up]) => up < 0)),
        (p) => [x + p[0] * side, y + (p[1] + 0.5) * side, z + p[2] * side],
      );
      const { parts, closed } = prepare(soup([...other, ...brick]));
      return {
        buried: new Uint32Array(parts.buffer)[PartLayout.WORDS + PartLayout.buriedHoles] === 1,
        closed,
      };
    };

    test('bury it in a part that holds all of it, or on whose face it lies', () => {
      for (const y of [0.45, 0.5])
        expect(beside(cube, [0.1, y, 0.2])).toEqual({ buried: true, closed: true });
    });

    test('leave it open above a gap, over an edge, or in a part that is inside out', () => {
      for (const place of [
        [0, 0.501, 0],
        [0.45, 0.45, 0],
        [-0.45, 0.45, 0],
        [0, 0.45, 0.45],
        [0, 0.45, -0.45],
      ])
        expect(beside(cube, place)).toEqual({ buried: false, closed: false });
      expect(beside(cube.map(flip), [0, 0.45, 0]).buried).toBe(false);
    });

    test("leave it open across a ring's eye, though all its rim is in the ring", () => {
      const ring = trianglesOf(fromThree(new THREE.TorusGeometry(1, 0.45, 12, 24).rotateX(Math.PI / 2)));
      expect(beside(ring, [0, 0.1, 0], 1.6).buried).toBe(false);
      expect(beside(ring, [1, 0.1, 0]).buried).toBe(true);
    });

    test('bury it in a cube exactly when all its corners are inside, however it is turned', () => {
      const random = seededRandom(5);
      const verdicts = Array.from({ length: 300 }, () => {
        const pose = new THREE.Matrix4()
          .makeRotationFromEuler(new THREE.Euler(random() * 7, random() * 7, random() * 7))
          .setPosition(random() - 0.5, random() - 0.5, random() - 0.5);
        const posed = (point) => new THREE.Vector3(...point).multiplyScalar(0.3).applyMatrix4(pose).toArray();
        const isBottom = (triangle) => triangle.every(([, y]) => y < 0);
        const { parts } = prepare(
          soup([
            ...cube,
            ...mapCorners(
              cube.filter((t) => !isBottom(t)),
              posed,
            ),
          ]),
        );
        const inside = mapCorners(cube.filter(isBottom), posed)
          .flat(2)
          .every((x) => Math.abs(x) < 0.5);
        expect(new Uint32Array(parts.buffer)[PartLayout.WORDS + PartLayout.buriedHoles]).toBe(Number(inside));
        return inside;
      });
      expect(Math.abs(verdicts.filter(Boolean).length - 150)).toBeLessThan(100);
    });

    test('are not closed by a part that is open itself', () => {
      const box = cube.filter((triangle) => !triangle.every(([, y]) => y < 0));
      expect(beside(box, [0, 0.45, 0])).toEqual({ buried: true, closed: false });
    });
  });

  test('count a stack as deep', () => {
    const stack = Array.from({ length: 200 }, (_, i) => mapCorners(cube, ([x, y, z]) => [x, y + 2 * i, z]));
    expect(prepare(soup(stack.flat())).layers).toBeGreaterThanOrEqual(400);
  });
});

describe('welding', () => {
  test('closes seams that differ by rounding, at any scale, and no real gap', () => {
    for (const scale of [1e-3, 1, 1e3]) {
      const shaken = (amount) => {
        const random = seededRandom(3);
        return soup(
          mapCorners(trianglesOf(KNOT), (point) => point.map((x) => (x + random() * amount) * scale)),
        );
      };
      expect(prepare(shaken(1e-6)).openEdges).toBe(0);
      expect(prepare(shaken(5e-3)).openEdges).toBe(KNOT.triangleCount * 3);
    }
  });

  test('leaves apart what a morph or a skin will part', () => {
    const { data } = soup(trianglesOf(SHEET));
    const lift = new Float32Array(18).fill(1, 9);
    const joints = new Uint16Array(24).fill(1, 12);
    expect(prepareGeometry(data).openEdges).toBe(4);
    expect(prepareGeometry({ ...data, morphTargets: [{ positions: lift }] }).openEdges).toBe(6);
    expect(prepareGeometry({ ...data, joints, weights: new Float32Array(24).fill(0.25) }).openEdges).toBe(6);
  });
});

test('vertices far from their origin are kept about a pivot, without loss', () => {
  const { data } = soup(mapCorners(trianglesOf(BALL), ([x, y, z]) => [x + 5000, y, z - 3000]));
  const { positions, pivot, bounds } = prepareGeometry(data);
  expect(Math.max(...bounds.map(Math.abs))).toBeLessThan(1);
  expect(
    Array.from(positions, (x, i) => x + pivot[i % 3] - data.positions[i]).every(
      (error) => Math.abs(error) < 1e-7,
    ),
  ).toBe(true);
});

test('no triangles at all prepare to nothing', () => {
  const prepared = prepareGeometry({ positions: new Float32Array(0), indices: new Uint32Array(0) });
  expect([prepared.meshletCount, prepared.layers, shadowBytes(prepared)]).toEqual([0, 0, 0]);
});

describe('solid faces', () => {
  const cube = trianglesOf(CUBE);
  const sidesOf = (geometry) => prepare(geometry).solidFaces.map(({ side }) => side);
  const isBottom = (triangle) => triangle.every(([, y]) => y < 0);

  test('are every side of a box, the front of a sheet, and the top of a tile with no bottom', () => {
    expect(sidesOf(CUBE)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(sidesOf(SHEET)).toEqual([4]);
    expect(sidesOf(soup(cube.filter((triangle) => !isBottom(triangle))))).toEqual([4]);
  });

  test('reach down to the deepest groove', () => {
    const tile = new THREE.BoxGeometry(1, 1, 1, 2, 1, 2);
    const { position } = tile.attributes;
    for (let i = 0; i < position.count; i++)
      if (position.getX(i) === 0 && position.getY(i) > 0) position.setY(i, 0.25);
    expect(prepare(fromThree(tile)).solidFaces.find(({ side }) => side === 4).box).toEqual([
      -0.5, 0.25, -0.5, 0.5, 0.5, 0.5,
    ]);
  });

  test('are not found on what is round, pierced or inside out', () => {
    const pierced = trianglesOf(fromThree(new THREE.PlaneGeometry(1, 1, 5, 5))).filter((_, i) => i !== 24);
    const disc = fromThree(new THREE.CylinderGeometry(1, 1, 0.1, 32));
    for (const geometry of [BALL, disc, soup(pierced), soup(cube.map((triangle) => triangle.toReversed()))])
      expect(sidesOf(geometry)).toEqual([]);
  });
});
