// The crypt. A censer swings before a winged statue, and candles stand among the pillars and the tombs.
import { quat } from 'gl-matrix';
import { type Color, candleFlicker, Material, Mesh, PointLight, SceneNode, type Vec3 } from 'gloam';
import { doorway, pillar, voussoirs, WALL_METRES, wall } from '../architecture.ts';
import { Flames } from '../flames.ts';
import type { Materials } from '../materials.ts';
import { createRandom } from '../noise.ts';
import { angel, cage, chain, key, rod, skull, tomb } from '../props.ts';
import { BACKDROP, glow, LAMP_PRIORITY, model, Room } from '../room.ts';
import { Shape } from '../shape.ts';

const HALF = 6;
const OUTER = HALF + 0.6;
const HEIGHT = 5.2;
const END = -15;
const BACK = END - WALL_METRES;
const EXIT_X = 4.3;
const NAVE = 2.5;
const SPRING = 2.5;
const BAYS = [-3.4, -7.2, -11];
const ALTAR: Vec3 = [0, 0, -8.2];
const WAX: Color = [1, 0.85, 0.6];
const CENSER_CANDELA = 36;
const CANDLE_CANDELA = 0.9;

/** Where candles stand together and share one light. */
const CLUSTERS: Vec3[] = [
  [-0.8, 0.9, -8.2],
  [0.8, 0.9, -8.2],
  ...[-1, 1].flatMap((side): Vec3[] => [
    [side * 1.8, 0, -2.7],
    [side * 1.8, 0, -6.4],
    [side * 4.3, 0.9, -5.3],
    [side * 4.3, 0.9, -9.1],
    [side * 1.5, 0, -13.4],
  ]),
];

function addMasonry(room: Room, stone: Material): void {
  room.model(
    'floor',
    stone,
    (s) => s.paint([0.8, 0.78, 0.75]).box([-OUTER, -0.2, BACK], [OUTER, 0, 0]),
    BACKDROP,
  );
  // The roof keeps the moon out while the door to the yard is open.
  room.model('roof', stone, (shape) => shape.box([-OUTER, HEIGHT, BACK], [OUTER, HEIGHT + 0.3, 0]));
  room.model('near wall', stone, (s) => wall(s, [-OUTER, 0, -WALL_METRES], [OUTER, HEIGHT, 0], [doorway(0)]));
  room.model('far wall', stone, (s) => wall(s, [-OUTER, 0, BACK], [OUTER, HEIGHT, END], [doorway(EXIT_X)]));

  const niches = [1.9, 5.3, 9.1, 12.9].map((x) => ({ x, radius: 0.95, sill: 1.1, spring: 1.7 }));
  const side = new Shape().box([0, 0, 0.45], [-END, HEIGHT, 0.6]);
  wall(side, [0, 0, 0], [-END, HEIGHT, 0.45], niches);
  for (const { x, sill } of niches) {
    for (let i = 0; i < 7; i++) {
      const at: Vec3 = [x + (i < 4 ? i - 1.5 : i - 5) * 0.26, sill + (i < 4 ? 0 : 0.2), 0.2];
      side.place({ at, turn: [0, 160 + ((i * 37 + x * 11) % 45), 0], scale: 1.3 }, skull);
    }
  }
  const arcade = new Shape();
  const arches = [1.5, 5.3, 9.1, 12.9].map((x) => ({ x, radius: 1.55, sill: 0, spring: SPRING }));
  wall(arcade, [0, SPRING, -0.3], [-END, HEIGHT, 0.3], arches);
  for (const { x } of arches)
    arcade.place({ at: [x, SPRING, 0] }, () => voussoirs(arcade, 1.5, 0.3, 0.7, 11));

  for (const [name, shape, x] of [['niches', side, HALF] as const, ['arcade', arcade, NAVE] as const]) {
    const geometry = shape.toGeometry(name);
    for (const sign of [-1, 1]) {
      const rotation = quat.fromEuler([0, 0, 0, 1], 0, 90, 0);
      const placed = { position: [sign * x, 0, 0], rotation, scale: [1, 1, sign] };
      room.add(new Mesh({ name, geometry, material: stone, ...placed }));
    }
  }

  const column = model('pillar', stone, (shape) => pillar(shape, SPRING, 0.28), { wall: true });
  const chest = model('tomb', stone, (shape) => shape.place({ turn: [0, 90, 0] }, tomb));
  const stand = (mesh: Mesh, position: Vec3, halfX: number, halfZ: number): void => {
    room.add(Object.assign(mesh.clone(), { position }));
    room.blockAround(position, halfX, halfZ);
  };
  stand(chest, ALTAR, 1.12, 0.58);
  for (const sign of [-1, 1]) {
    for (const z of BAYS) stand(column, [sign * NAVE, 0, z], 0.4, 0.4);
    for (const z of [-5.3, -9.1]) stand(chest, [sign * 4.85, 0, z], 1.12, 0.58);
  }
}

function addCandles(room: Room, flame: Material): { lights: PointLight[]; flames: Flames } {
  const random = createRandom(7);
  const wicks: Vec3[] = [];
  const wax = new Material({ roughness: 0.5, emissive: [0.3, 0.13, 0.035] });
  const candles = (shape: Shape): void => {
    for (const [x, y, z] of CLUSTERS) {
      for (let i = 0; i < 7; i++) {
        const reach = 0.11 * Math.sqrt(i);
        const top: Vec3 = [
          x + reach * Math.cos(i * 2.4),
          y + random(0.08, 0.36 - i * 0.03),
          z + reach * Math.sin(i * 2.4),
        ];
        rod(shape.paint(WAX), [top[0], y, top[2]], top, random(0.02, 0.036), 6);
        wicks.push(top);
      }
    }
  };
  room.model('candles', wax, candles, BACKDROP);
  const flames = new Flames(flame, wicks, 0.24);
  const lights = CLUSTERS.map(
    ([x, y, z], i) =>
      new PointLight({
        name: `candles ${i + 1}`,
        position: [x, y + 0.5, z],
        color: [1, 0.42, 0.12],
        range: 2.8,
        shadows: 'polar',
      }),
  );
  room.add(flames, ...lights);
  return { lights, flames };
}

export function createCrypt({ stone, rust, grit, flame }: Materials): Room {
  const room = new Room({
    name: 'crypt',
    origin: [5, 0, -23.25],
    yawDegrees: -90,
    floor: [
      [-HALF, BACK],
      [HALF, 0],
    ],
    air: {
      sky: [0.018, 0.03, 0.06],
      ground: [0.02, 0.02, 0.035],
      fog: [0.006, 0.009, 0.018],
      fogDensity: 0.02,
      beams: 0.1,
    },
    entrance: { eye: [0, 1.6, -1.6], target: [0, 1.7, END] },
    lair: [-4.8, 0, -1.4],
  });
  room.block([-OUTER, BACK, -HALF, 0], [HALF, BACK, OUTER, 0]);
  room.block([-HALF, -WALL_METRES, -0.85, 0], [0.85, -WALL_METRES, HALF, 0]);
  room.block([-HALF, BACK, EXIT_X - 0.85, END], [EXIT_X + 0.85, BACK, HALF, END]);
  addMasonry(room, stone);
  const { lights, flames } = addCandles(room, flame);

  room.model('statue', grit, (shape) => {
    shape.paint([0.36, 0.37, 0.36]).box([-0.45, 0, -12.75], [0.45, 0.5, -11.85]);
    shape.place({ at: [0, 0.5, -12.3] }, angel);
  });
  room.blockAround([0, 0, -12.3], 0.45);
  const brass = new Material({
    color: [1, 0.75, 0.3],
    metallic: 0.9,
    roughness: 0.45,
    emissive: [0.24, 0.13, 0.025],
  });
  const prize = room.model('key', brass, key, {
    position: [0, 1.02, ALTAR[2] + 0.2],
    scale: [1.3, 1.3, 1.3],
  });

  const drop = 3.9;
  const censer = model('censer', rust, (shape) => {
    chain(shape, drop - 0.3);
    shape.place({ at: [0, -drop, 0] }, () => cage(shape, 0.24, 9, 0.008));
  });
  const coal = glow('coal', [9, 5, 1.8], (shape) => shape.ball([0, -drop, 0], 0.06));
  const light = new PointLight({
    name: 'censer',
    position: [0, -drop, 0],
    color: [1, 0.55, 0.22],
    range: 10,
    priority: LAMP_PRIORITY,
  });
  const hook = new SceneNode({ position: [0, HEIGHT, -10.3] });
  room.add(hook.add(censer, coal, light));

  room.animate = (mood) => {
    const { seconds, power, flicker } = mood;
    quat.fromEuler(hook.rotation, 0, 0, 12 * Math.sin(seconds * 1.5));
    quat.fromEuler(censer.rotation, 0, seconds * 9, 0);
    quat.fromEuler(prize.rotation, 0, seconds * 50, 0);
    light.intensity = CENSER_CANDELA * power;
    coal.visible = power > 0.1;
    flames.burn(mood);
    for (let seed = 0; seed < lights.length; seed++) {
      lights[seed].intensity =
        CANDLE_CANDELA * power * candleFlicker(seconds, { seed, depth: 0.35 * flicker });
    }
  };
  return room;
}
