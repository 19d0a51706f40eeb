// What artists really export, and what shadow volumes were abandoned for.
import { Geometry, type Light, Material, Mesh, type MeshOptions, SceneNode, type Vec3 } from 'gloam';
import * as THREE from 'three';
import {
  BALL,
  CUBE,
  fromThree,
  KNOT,
  mapCorners,
  PROFILES,
  place,
  RING,
  SHEET,
  seededRandom,
  snake,
  soup,
  type Triangle,
  trianglesOf,
  turn,
  turned,
} from '../shapes.ts';
import type { Head } from '../views.ts';
import { type Case, type CaseSet, createCase, HEAD, lamp, props, room, spot, sun } from './case.ts';

const twoSided = () => ({ material: new Material({ doubleSided: true }) });
const flip = (triangle: Triangle) => triangle.toReversed();
const cube = trianglesOf(CUBE);
const ball = trianglesOf(BALL);
const knot = trianglesOf(KNOT);
const BOWL = fromThree(new THREE.SphereGeometry(0.6, 14, 6, 0, 2 * Math.PI, 0, 1.7));

function small(light: Light, nodes: SceneNode[], head: Partial<Head> = {}): Case {
  return createCase(light, nodes, { width: 128, ...head });
}

/** Shows a geometry one-sided and two-sided, at different turns. */
function show(geometry: Geometry, light: Light = lamp()): Case {
  return small(light, [
    ...room(),
    place(geometry, [-0.9, 1, 0.3], 1.3, { rotation: turn(0.4, 0.6, 0.1) }),
    place(geometry, [1, 1, 0.3], 1.3, { rotation: turn(2.2, -0.4, 0.5), ...twoSided() }),
  ]);
}

/** Splits a triangle at the middle of one edge, where its neighbour has no vertex. */
function split([a, b, c]: Triangle): Triangle[] {
  const middle = a.map((value, axis) => (value + b[axis]) / 2) as Vec3;
  return [
    [a, middle, c],
    [middle, b, c],
  ];
}

function fins(count: number): Triangle[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = (i * 2 * Math.PI) / count;
    return [
      [0, -0.5, 0],
      [0, 0.5, 0],
      [0.6 * Math.cos(angle), 0.1, 0.6 * Math.sin(angle)],
    ];
  });
}

/** The studs hang from the underside of `host`, flattened, with their holes turned to a light above. */
function studded(host: typeof cube): Geometry {
  const open = cube.filter((triangle) => !triangle.every(([, y]) => y > 0));
  const studs = [-0.3, 0.1, 0.5].flatMap((at) =>
    mapCorners(open, ([x, y, z]) => [at + x * 0.3, y * 0.5 - 0.3, z * 0.3]),
  );
  return soup([...mapCorners(host, ([x, y, z]) => [x, y * 0.2, z]), ...studs]);
}

export const BROKEN_MESHES: CaseSet = {
  'a hole sunk into a ball': () => show(turned(PROFILES.sunkenHole)),
  'a snake that bites its open tail': () => show(snake(0.6)),
  'a sheet on both sides of its rim': () => show(turned(PROFILES.ripple)),
  'a box with two faces missing': () => show(soup(cube.slice(4))),
  'studs with no backs, in a slab and over its edge': () => show(studded(cube)),
  'studs with no backs, in an open box': () =>
    show(studded(cube.filter((triangle) => !triangle.every(([, y]) => y > 0)))),
  'a bowl': () => show(BOWL),
  'a ball full of holes, in the sun': () => show(soup(ball.filter((_, i) => i % 5 !== 0)), sun()),
  'five fins on one edge': () => show(soup(fins(5))),
  'cubes that share an edge and a face': () =>
    show(
      soup(
        [
          [0, 0],
          [1, 1],
          [1, 2],
        ].flatMap(([dx, dy]) =>
          mapCorners(cube, ([x, y, z]) => [(x + dx - 0.5) / 2, (y + dy - 1) / 2, z / 2]),
        ),
      ),
    ),
  'mis-wound triangles': () =>
    show(soup(knot.map((triangle, i) => (i % 3 === 0 ? flip(triangle) : triangle)))),
  'inside out': () => show(soup(knot.map(flip))),
  'duplicated triangles': () => show(soup([...ball, ...ball, ...ball.filter((_, i) => i % 3 === 0)])),
  'triangles duplicated back to back': () => show(soup([...cube.slice(2), ...cube.slice(2).map(flip)])),
  'zero-area triangles': () =>
    show(
      soup(
        cube.flatMap(([a, b, c]) => [
          [a, b, c],
          [a, a, b],
          [c, c, c],
          [a, split([a, b, c])[0][1], b],
        ]),
      ),
    ),
  'seams that differ by rounding': () => {
    const random = seededRandom(1);
    return show(soup(mapCorners(ball, (corner) => corner.map((value) => value + (random() - 0.5) * 2e-7))));
  },
  'T-junctions': () =>
    show(soup(cube.flatMap((triangle, i) => (i % 3 ? [triangle] : split(triangle).flatMap(split))))),
  'no indices': () => show(soup(knot)),
};

/** The props, the light and the head, all scaled and then moved. */
function moved(scale: number, offset: Vec3, light: 'point' | 'sun' = 'point'): Case {
  const at = (point: Vec3) => point.map((value, axis) => value * scale + offset[axis]) as Vec3;
  const root = new SceneNode({ position: offset, scale: [scale, scale, scale] }).add(...props());
  const head = {
    eye: at(HEAD.eye),
    target: at(HEAD.target),
    nearMetres: 0.05 * scale,
    ipdMetres: 0.064 * scale,
  };
  return small(light === 'sun' ? sun() : lamp(at([-1.3, 3.1, 1.1]), 9 * scale), [root], head);
}

const FAR: Vec3 = [3000.3, 120.7, -4000.1];
const closedBox = (geometry: Geometry) => [
  place(geometry, [0, 1, 0], [4, 3, 4]),
  place(KNOT, [0, 0.7, 0], 1.2),
];

export const TRANSFORMS: CaseSet = {
  mirrored: () =>
    small(lamp(), [
      ...room(),
      place(KNOT, [-1, 1, 0], [-1.4, 1.4, 1.4]),
      new SceneNode({ scale: [1, 1, -1] }).add(
        place(CUBE, [0.6, 0.6, -0.6], 0.7),
        place(RING, [1.4, 1, 0], [-1, 1, 1]),
      ),
    ]),
  'stretched and sheared': () =>
    small(lamp(), [
      ...room(),
      place(BALL, [-1, 1, 0.6], [2, 0.15, 0.7], { rotation: turn(0, 0.4, 0.5) }),
      new SceneNode({ scale: [2.5, 0.8, 0.4] }).add(
        place(KNOT, [0.3, 1.4, 0], 1, { rotation: turn(0.7, 0.7, 0) }),
      ),
    ]),
  'zero scale': () =>
    small(lamp(), [
      ...room(),
      place(KNOT, [-0.8, 1, 0.3], [1.5, 1.5, 0], { rotation: turn(-0.8, 0, 0), ...twoSided() }),
      place(CUBE, [1, 0.8, 0.3], [1, 0, 1], twoSided()),
      place(CUBE, [0, 1, 1], [0, 1, 0]),
      place(BALL, [0, 1, 0], 0),
    ]),
  '5 km from the origin': () => moved(1, FAR),
  '5 km from the origin, in the sun': () => moved(1, FAR, 'sun'),
  'vertices 5 km from their origin': () => {
    const at = (point: Vec3) => point.map((value, axis) => value + FAR[axis]) as Vec3;
    const floor = mapCorners(trianglesOf(SHEET), ([x, , z]) => [x * 12, -0.2, z * 12]);
    const shape = soup(mapCorners([...floor, ...mapCorners(knot, (p) => p.map((v) => v * 2 + 0.6))], at));
    return small(lamp(at([-1.3, 3.1, 1.1])), [place(shape, [0, 0, 0])], {
      eye: at(HEAD.eye),
      target: at(HEAD.target),
    });
  },
  'a few millimetres across': () => moved(0.001, [0, 0, 0]),
  'millimetres taken for metres': () => moved(1000, [0, 0, 0]),
  'vertices in millimetres': () =>
    small(lamp(), [
      ...room(),
      place(soup(mapCorners(knot, (p) => p.map((v) => v * 1500))), [0, 1, 0], 0.001),
    ]),
};

export const LIGHT_PLACES: CaseSet = {
  'a one-sided sheet seen from behind': () =>
    small(lamp([0, 3.6, 0.5]), [...room(), place(SHEET, [0, 1.5, 0.5], 1.2)], { eye: [0.4, 0.9, 3.2] }),
  'a one-sided sheet lit from behind': () =>
    small(lamp(), [...room(), place(SHEET, [0, 1, 0.3], 1.5, { rotation: turn(Math.PI, 0, 0.2) })]),
  'a light below a tray that is the top of the level': () =>
    small(
      lamp([-1, 1.6, 1]),
      [
        place(SHEET, [0, 0, 0], 8),
        place(CUBE, [0.3, 0.4, 0], 0.8),
        place(soup(cube.filter((triangle) => !triangle.every(([, y]) => y < 0))), [0, 2.4, 0], [3, 0.3, 3]),
        place(BALL, [0.4, 2.3, -0.4], 0.4),
      ],
      { eye: [0.9, 1.3, 3.6], target: [0, 1.2, 0] },
    ),
  'a light inside a closed mesh': () =>
    small(lamp([-0.7, 1.9, 0.6]), [...room(), ...closedBox(CUBE)], { eye: [0.8, 1.8, 1.7] }),
  'a light inside an inverted mesh': () =>
    small(lamp([-0.7, 1.9, 0.6]), [...room(), ...closedBox(soup(cube.map(flip)))]),
  "a light in a ring's hole": () =>
    small(lamp([0, 1, 0]), [...room(), place(RING, [0, 1, 0], 1.5, { rotation: turn(1, 0.3, 0) })]),
  "a light on a triangle's plane": () =>
    small(lamp([-1.5, 1.5, 0.5]), [
      ...room(),
      place(CUBE, [0, 1, 0]),
      place(SHEET, [1, 1.5, 1], 1, twoSided()),
    ]),
  'a light on a triangle': () =>
    small(lamp([0.125, 2, 0.25]), [...room(), place(SHEET, [0, 2, 0], 1), place(KNOT, [0, 0.8, 0])]),
  'a light on a vertex': () => small(lamp([0.5, 1.5, 0.5]), [...room(), place(CUBE, [0, 1, 0])]),
  'a sun along faces': () =>
    small(sun([0, -1, 0]), [...room(), place(CUBE, [-0.7, 1.2, 0.4]), place(RING, [1, 1, 0])]),
};

/** Over the middle of the shadow, a stencil count of 8 bits wraps. */
function stack(count: number, oneMesh: boolean, shape: Geometry, head?: Partial<Head>): Case {
  const layers = Array.from({ length: count }, (_, i) =>
    place(shape, [0, 1.5 + (0.3 * i) / count, 0], [0.5, 0.1 / count, 0.5]),
  );
  const joined = layers.flatMap(({ position, scale }) =>
    mapCorners(trianglesOf(shape), (corner) =>
      corner.map((value, axis) => value * scale[axis] + position[axis]),
    ),
  );
  const casters = oneMesh ? [place(soup(joined), [0, 0, 0])] : layers;
  return small(lamp([0.02, 3.5, 0.03], 5), [place(SHEET, [0, 0, 0], 12), ...casters], { width: 96, ...head });
}

export const STACKS: CaseSet = {
  ...Object.fromEntries(
    [256, 400, 512].flatMap((count) => [
      [`${count} slabs stacked`, () => stack(count, false, CUBE)],
      [`${count} slabs stacked in one mesh`, () => stack(count, true, CUBE)],
    ]),
  ),
  '256 sheets stacked in one mesh': () => stack(256, true, SHEET),
  'the eyes under 256 slabs': () =>
    stack(256, false, CUBE, { eye: [0, 1, 0.1], target: [0, 0, -0.9], width: 48 }),
};

function withFlags(options: Partial<MeshOptions>): Case {
  const under = place(CUBE, [0.5, 0.2, 0], [1.2, 0.4, 1.2]);
  const over = place(RING, [-0.7, 2.1, 0.7], 0.8, { rotation: turn(1.3, 0, 0) });
  return small(lamp(), [...room(), under, over, place(BALL, [-0.1, 1.1, 0.3], 1.2, options)]);
}

export const MESH_FLAGS: CaseSet = {
  'castShadow off': () => withFlags({ castShadow: false }),
  'receiveShadow off': () => withFlags({ receiveShadow: false }),
  'a shadow-only caster': () => withFlags({ shadowOnly: true }),
  'a hidden caster': () => withFlags({ visible: false }),
  'a proxy caster': () => withFlags({ shadowProxy: fromThree(new THREE.OctahedronGeometry(0.45)) }),
  'a light inside its holder': () => {
    const light = spot([-1, 2.2, 1.4], [0, 0, 0], 0.9);
    light.holder = new SceneNode().add(place(BALL, [-1, 2.2, 1.4], 0.4), place(CUBE, [-0.8, 1.8, 1.1], 0.2));
    return small(light, [...props(), light.holder]);
  },
};

/** A column from y = 0 to 2 that bends at a joint, and bulges by a morph target, far past its rest bounds. */
export function limb(): { root: SceneNode; mesh: Mesh; elbow: SceneNode } {
  const { positions, indices } = fromThree(
    new THREE.CylinderGeometry(0.15, 0.15, 2, 8, 8).translate(0, 1, 0),
  ).data;
  const heights = Array.from(positions.filter((_, i) => i % 3 === 1));
  const geometry = new Geometry({
    positions,
    indices,
    joints: heights.flatMap(() => [0, 1, 0, 0]),
    weights: heights.map((y) => THREE.MathUtils.smoothstep(y, 0.6, 1.4)).flatMap((w) => [1 - w, w, 0, 0]),
    morphTargets: [
      { positions: positions.map((value, i) => (i % 3 === 1 ? 0 : value * positions[i - (i % 3) + 1])) },
    ],
  });
  const elbow = new SceneNode({ position: [0, 1, 0] });
  const root = new SceneNode().add(elbow);
  const jointFromMesh = [0, -1].map((y) => new THREE.Matrix4().makeTranslation(0, y, 0).elements);
  const mesh = place(geometry, [0, 0, 0], 1, { skin: { joints: [root, elbow], jointFromMesh } });
  return { root: root.add(mesh), mesh, elbow };
}

export const DEFORMED: CaseSet = {
  'skinned and morphed clones': () => {
    const { root, mesh, elbow } = limb();
    const straight = root.clone();
    straight.position = [-1.2, 0, 0];
    elbow.rotation = turn(0.3, 0, -1.3);
    mesh.morphWeights[0] = 1.2;
    return small(lamp(), [...room(), root, straight]);
  },
  'closed meshes that a pose turns half inside out': () => {
    const { positions, indices } = BALL.data;
    const morphTargets = [
      { positions: positions.map((x, i) => (i % 3 === 1 ? -x - 2 * x * positions[i - 1] * 2 : 0)) },
    ];
    const folded = show(new Geometry({ positions, indices, morphTargets }));
    folded.scene.traverse((node) => node instanceof Mesh && node.morphWeights.fill(1));
    return folded;
  },
  'a bowl and a knot that each follow one joint': () => {
    const joints = [
      new SceneNode(),
      new SceneNode({ position: [-0.8, 1, 0.4], rotation: turn(2.5, 0.4, 0.3) }),
    ];
    joints.push(new SceneNode({ position: [1, 1, 0], scale: [-1.4, 1, 1.2] }));
    const skin = {
      joints,
      jointFromMesh: joints.map(() => new THREE.Matrix4().makeTranslation(0, 0.1, 0).elements),
    };
    const followers = [BOWL, KNOT].map(({ data: { positions, indices } }, i) => {
      const each = (four: number[]) =>
        Array(positions.length / 3)
          .fill(four)
          .flat();
      const geometry = new Geometry({
        positions,
        indices,
        joints: each([i + 1, 0, 0, 0]),
        weights: each([1, 0, 0, 0]),
      });
      return place(geometry, [0, 0, 0], 1, { skin });
    });
    return small(lamp(), [...room(), ...joints, ...followers]);
  },
};

export const AWKWARD: CaseSet = {
  ...BROKEN_MESHES,
  ...TRANSFORMS,
  ...LIGHT_PLACES,
  ...MESH_FLAGS,
  ...DEFORMED,
};
