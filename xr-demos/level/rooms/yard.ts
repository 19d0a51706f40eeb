// The yard. A low moon stands behind the gate, so that trees, graves and fence all throw their shadows forward.
import { vec3 } from 'gl-matrix';
import { type Color, DirectionalLight, Geometry, Material, Mesh, type Vec2, type Vec3 } from 'gloam';
import { doorway, pillar, WALL_METRES, wall } from '../architecture.ts';
import type { Materials } from '../materials.ts';
import { clouds, createRandom, mix, smoothstep } from '../noise.ts';
import { deadTree, headstone } from '../props.ts';
import { BACKDROP, glow, LAMP_PRIORITY, model, Room, turned } from '../room.ts';
import { circle, series } from '../shape.ts';

const HALF = 10;
export const GATE_Z = -17;
const GATE_HALF = 1.6;
const PANEL = 2.8;
const MOON = vec3.normalize([0, 0, 0], [-0.3, 0.4, -1]) as Vec3;
const MOON_LUX = 4.8;
const SKY_METRES = 70;
const HAZE: Color = [0.035, 0.06, 0.1];

/** X, Z and size. The first few stand inside the fence. */
const TREES: Vec3[] = [
  [-4.4, -11.5, 1.05],
  [4.6, -9, 0.95],
  [-7.5, -5, 0.9],
  [-6.5, -22, 1.25],
  [6, -21, 1.2],
  [14, -14, 1.3],
  [-15, -17, 1.2],
];

function skyColor(position: Vec3): Color {
  const [x, y, z] = vec3.normalize([0, 0, 0], position);
  const halo = Math.exp((vec3.dot([x, y, z], MOON) - 1) * 14);
  const cloud = smoothstep(0.4, 0.7, clouds(x / (y + 0.35) / 9, z / (y + 0.35) / 4, 8));
  const brightness = mix(1, 0.2, smoothstep(0, 0.6, y)) + halo * mix(3.6, 1.6, cloud) + cloud * y * 0.5;
  return vec3.scale([0, 0, 0], HAZE, brightness) as Color;
}

function addSky(room: Room): Mesh {
  const options = { castShadow: false, receiveShadow: false };
  const dome = series(28, (t): Vec2 => [Math.cos(t * 1.6 - 0.04), Math.sin(t * 1.6 - 0.04)]);
  const material = new Material({ unlit: true, doubleSided: true });
  return room.model(
    'sky',
    material,
    (shape) => {
      shape.paint(skyColor).place({ scale: SKY_METRES }, () => shape.lathe(dome, 96));
      const centre = vec3.scale([0, 0, 0], MOON, SKY_METRES - 6) as Vec3;
      shape.paint(([x, y]) => {
        const brightness = mix(1, 0.55, smoothstep(0.45, 0.65, clouds(x / 16, y / 16, 8)));
        return [0.86 * brightness, 0.93 * brightness, brightness];
      });
      shape.ball(centre, 2.8, 32);
    },
    options,
  );
}

function addFence(room: Room, { fence, stone }: Materials): void {
  const geometry = new Geometry({
    name: 'fence',
    positions: [0, 0, 0, PANEL, 0, 0, PANEL, PANEL, 0, 0, PANEL, 0],
    uvs: [0, 1, 1, 1, 1, 0, 0, 0],
    indices: [0, 1, 2, 0, 2, 3],
  });
  const post = model('post', stone, (shape) => {
    pillar(shape, 2.9, 0.2);
    shape.ball([0, 3.1, 0], 0.22);
  });
  const addPanel = (position: Vec3, yaw: number): void => {
    room.add(new Mesh({ name: 'fence', geometry, material: fence, position, rotation: turned(0, yaw, 0) }));
  };
  for (const side of [-1, 1]) {
    for (let i = 0; i < 3; i++) addPanel([side * (GATE_HALF + i * PANEL), 0, GATE_Z], 90 - side * 90);
    for (let i = 0; i < 6; i++) addPanel([side * HALF, 0, GATE_Z + i * PANEL], -90);
    for (const x of [GATE_HALF + 0.2, HALF]) {
      room.add(Object.assign(post.clone(), { position: [side * x, 0, GATE_Z] }));
    }
    room.block([side * HALF, -28, side * (HALF + 1), 0]);
    room.block([side * (GATE_HALF - 0.1), GATE_Z - 0.2, side * HALF, GATE_Z + 0.2]);
  }
}

export function createYard(materials: Materials): Room {
  const { stone, grit } = materials;
  const room = new Room({
    name: 'yard',
    origin: [20.25, 0, -18.95],
    yawDegrees: -90,
    floor: [
      [-HALF, -28],
      [HALF, 0],
    ],
    air: { sky: [0.022, 0.04, 0.085], ground: [0.015, 0.02, 0.03], fog: HAZE, fogDensity: 0.016, beams: 0.4 },
    entrance: { eye: [0, 1.6, -1.8], target: [0, 1.9, GATE_Z] },
    lair: [4, 0, -1.2],
  });
  room.block([-HALF, -WALL_METRES, -0.85, 0], [0.85, -WALL_METRES, HALF, 0], [-HALF, -29, HALF, -28]);
  const random = createRandom(3);
  const sky = addSky(room);
  addFence(room, materials);

  room.model(
    'earth',
    grit,
    (s) => s.paint([0.42, 0.44, 0.38]).box([-70, -0.3, -70], [70, -0.02, 0]),
    BACKDROP,
  );
  room.model(
    'path',
    stone,
    (shape) => shape.paint([0.6, 0.6, 0.6]).box([-1.1, -0.2, -40], [1.1, 0, 0]),
    BACKDROP,
  );
  room.model('chapel wall', stone, (shape) => {
    wall(shape.paint([0.55, 0.55, 0.55]), [-HALF - 3, 0, -WALL_METRES], [HALF + 1, 5.6, 0], [doorway(0)]);
    const gable: Vec2[] = [
      [-4.5, 5.6],
      [4.5, 5.6],
      [0, 9.4],
    ];
    shape.place({ at: [0, 0, -WALL_METRES / 2] }, () => shape.plate(gable, WALL_METRES));
    shape.place({ at: [0, 9.3, -WALL_METRES / 2] }, () => headstone(shape, 1));
    shape.place({ at: [0, 5.6, -0.3] }, () => {
      shape.hoop(1.2, 0.14, 1, 20);
      for (const [x, y] of circle(6, 0.76))
        shape.place({ at: [x, y, 0] }, () => shape.hoop(0.38, 0.06, 1, 10));
    });
    for (const x of [-7, -2.4, 2.4, 7]) {
      shape.box([x - 0.3, 0, -0.7], [x + 0.3, 4.4, -WALL_METRES]);
      room.blockAround([x, 0, -0.4], 0.3);
    }
  });
  room.add(
    glow('rose window', [0.9, 0.33, 0.07], (shape) =>
      shape.place({ at: [0, 5.6, -WALL_METRES] }, () => shape.plate(circle(20, 1.2), 0.02)),
    ),
  );
  room.model('graves', grit, (shape) => {
    shape.paint([0.6, 0.62, 0.6]);
    for (let i = 0; i < 18; i++) {
      const column = [-6.4, -3.9, -2.1, 2.2, 3.8, 6.6][i % 6];
      const at: Vec3 = [column + random(-0.3, 0.3), 0, -6 - 3.8 * Math.floor(i / 6) + random(-1, 1)];
      const turn: Vec3 = [random(-9, 9), random(-18, 18), random(-9, 9)];
      shape.place({ at, turn }, () => headstone(shape, Math.floor(random(0, 4))));
      room.blockAround(at, 0.3, 0.15);
    }
  });
  const trees = [11, 24].map((seed) =>
    model('dead tree', grit, (shape) => deadTree(shape.paint([0.2, 0.17, 0.15]), createRandom(seed))),
  );
  for (const [i, [x, z, size]] of TREES.entries()) {
    const placed = { position: [x, 0, z], rotation: turned(0, i * 137, 0), scale: [size, size, size] };
    room.add(Object.assign(trees[i % 2].clone(), placed));
    room.blockAround([x, 0, z], 0.35);
  }

  const moon = new DirectionalLight({
    name: 'moon',
    position: MOON,
    color: [0.5, 0.7, 1],
    priority: LAMP_PRIORITY,
    cascades: 2,
    shadowDistance: 32,
  }).lookAt([0, 0, 0]);
  room.add(moon);
  room.animate = ({ power }) => {
    // A blackout, out here, is a cloud.
    moon.intensity = MOON_LUX * mix(0.05, 1, power);
    sky.material.color.fill(mix(0.45, 1, power));
  };
  return room;
}
