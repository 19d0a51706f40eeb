// The corridor. A caged bulb swings over a wheelchair, and cold light comes down it through a turning fan.
// By the way out, a tube is failing.
import { quat, vec3 } from 'gl-matrix';
import { type Color, faultyBulbFlicker, PointLight, RectLight, SceneNode, SpotLight, type Vec2 } from 'gloam';
import { bars, doorway, WALL_METRES, wall } from '../architecture.ts';
import type { Materials } from '../materials.ts';
import { cage, cot, dripStand, rod, wheelchair } from '../props.ts';
import { BACKDROP, glow, LAMP_PRIORITY, model, Room } from '../room.ts';
import { type Shape, series } from '../shape.ts';

const HALF = 1.75;
const OUTER = HALF + WALL_METRES;
const HEIGHT = 3.5;
const END = -15;
const EXIT = -13;
const FAN = { x: 0, radius: 1.1, sill: 1.95, spring: 1.95, round: true };
const DADO: Color = [0.2, 0.42, 0.38];
const BULB_CANDELA = 8;
const BULB_GLOW: Color = [10, 7, 3];
const TUBE_NITS = 70;
const TUBE_GLOW: Color = [3, 4.5, 4];

function fanBlades(shape: Shape): void {
  const blade: Vec2[] = [
    [-0.07, 0.1],
    [0.07, 0.1],
    [0.3, 0.9],
    [0.1, 1.04],
    [-0.22, 1],
  ];
  for (let i = 0; i < 5; i++) shape.place({ turn: [0, 16, i * 72] }, () => shape.plate(blade, 0.02));
  shape.ball([0, 0, 0], [0.2, 0.2, 0.14]);
}

export function createCorridor({ tile, stone, rust }: Materials): Room {
  const room = new Room({
    name: 'corridor',
    origin: [3, 0, -10.25],
    yawDegrees: 0,
    floor: [
      [-OUTER, END],
      [OUTER, 0],
    ],
    air: {
      sky: [0.025, 0.045, 0.05],
      ground: [0.025, 0.032, 0.032],
      fog: [0.008, 0.018, 0.02],
      fogDensity: 0.03,
      beams: 0.5,
    },
    entrance: { eye: [0, 1.6, -1.6], target: [0, 1.5, END] },
    lair: [-1.2, 0, -0.9],
  });
  room.block([-OUTER, END, -HALF, 0], [-OUTER, END - 1, OUTER, END + 0.2]);
  room.block([HALF, EXIT + 0.85, OUTER, 0], [HALF, END, OUTER, EXIT - 0.85]);
  room.block([-OUTER, -WALL_METRES, -0.85, 0], [0.85, -WALL_METRES, OUTER, 0]);

  room.model(
    'floor and ceiling',
    stone,
    (shape) => {
      shape.paint([0.75, 0.8, 0.75]).box([-OUTER, -0.2, END], [OUTER, 0, 0]);
      shape.box([-OUTER, HEIGHT, END], [OUTER, HEIGHT + 0.2, 0]);
    },
    BACKDROP,
  );
  const leftWall = room.model('left wall', tile, (shape) => {
    shape.box([-OUTER, 0, END], [-HALF, HEIGHT, 0]);
    shape.paint(DADO).box([-HALF, 0, END], [0.02 - HALF, 1, -WALL_METRES]);
  });
  room.model('right wall', tile, (shape) => {
    shape.place({ turn: [0, 90, 0] }, () =>
      wall(shape, [0, 0, HALF], [-END, HEIGHT, OUTER], [doorway(-EXIT)]),
    );
    shape.paint(DADO).box([HALF - 0.02, 0, EXIT + 1.1], [HALF, 1, -WALL_METRES]);
  });
  room.model('near wall', tile, (s) => wall(s, [-HALF, 0, -WALL_METRES], [HALF, HEIGHT, 0], [doorway(0)]));
  room.model('fan wall', rust, (shape) => {
    wall(shape, [-OUTER, -0.2, END - 0.2], [OUTER, HEIGHT + 0.2, END], [FAN]);
    shape.place({ at: [0, FAN.sill, END + 0.04] }, () => {
      shape.hoop(FAN.radius, 0.08, 1, 24).hoop(0.62, 0.014, 1, 20);
      rod(shape, [-FAN.radius, 0, 0], [FAN.radius, 0, 0], 0.02);
      rod(shape, [0, -FAN.radius, 0], [0, FAN.radius, 0], 0.02);
    });
  });
  room.model('pipes', rust, (shape) => {
    rod(shape, [-1.45, 3.05, 0], [-1.45, 3.05, END], 0.09, 8);
    rod(shape, [-1.52, 2.7, 0], [-1.52, 2.7, END], 0.045, 6);
    rod(shape, [1.45, 3.15, 0], [1.45, 3.15, END], 0.06, 8);
    for (const z of series(5, (t) => -2 - t * 11.6)) {
      shape.box([-HALF, HEIGHT - 0.16, z - 0.06], [HALF, HEIGHT, z + 0.06]);
      shape.box([-1.62, 2.6, z - 0.02], [-1.57, HEIGHT, z + 0.02]);
    }
    shape.place({ at: [-HALF, 0, -9.6] }, () => bars(shape, 0.95, HEIGHT, [0.2, 1.2, 2.4]));
    shape.place({ at: [0.8, 0, -9.6] }, () => bars(shape, 0.95, HEIGHT, [0.2, 1.2, 2.4]));
    shape.place({ at: [-0.8, 2.4, -9.6] }, () => bars(shape, 1.6, HEIGHT - 2.4, [0]));
  });
  room.block([-HALF, -9.65, -0.8, -9.55], [0.8, -9.65, HALF, -9.55]);
  room.model('wheelchair', rust, (shape) => {
    shape.place({ at: [-0.85, 0, -5.7], turn: [0, 38, 0] }, wheelchair);
    shape.place({ at: [1.2, 0, -7.4], turn: [0, 4, 0] }, () => cot(shape, 0.7));
    shape.place({ at: [1, 0, -5.7], turn: [0, 70, 0] }, dripStand);
  });
  room.blockAround([-0.9, 0, -5.7], 0.4);
  room.block([0.78, -8.4, HALF, -5.5]);

  const fan = room.model('fan', rust, fanBlades, { position: [0, FAN.sill, END - 0.2] });
  const shaft = glow('shaft', [0.55, 1.1, 1.3], (s) => s.box([-1.6, 0.4, END - 0.62], [1.6, 3.4, END - 0.6]));
  const fanLight = new SpotLight({
    name: 'fan light',
    position: [0, 2.3, END - 1.7],
    color: [0.45, 0.85, 1],
    intensity: 170,
    range: 14,
    innerConeAngle: 0.6,
    outerConeAngle: 0.75,
    priority: 0.01,
    shadowMapSize: 512,
  }).lookAt([0, 1.8, END]);

  const drop = 1.35;
  const bulb = glow('bulb', BULB_GLOW, (shape) => shape.ball([0, -drop, 0], [0.045, 0.06, 0.045]));
  const light = new PointLight({
    name: 'bulb',
    position: [0, -drop, 0],
    color: [1, 0.66, 0.32],
    range: 7,
    priority: LAMP_PRIORITY,
  });
  const guard = model('bulb guard', rust, (shape) => {
    rod(shape, [0, 0, 0], [0, 0.16 - drop, 0], 0.008);
    shape.place({ at: [0, -drop, 0] }, () => cage(shape, 0.13, 6, 0.004));
  });
  const hook = new SceneNode({ position: [0, HEIGHT, -6.2] });
  // Its range ends short of the far wall, the fan and the bulb, so its maps are drawn once.
  const tubeLight = new RectLight({
    name: 'tube',
    position: [0.14 - HALF, 2.1, -11.2],
    width: 1.2,
    height: 0.1,
    color: [0.7, 1, 0.85],
    range: 3.3,
    holder: leftWall,
    priority: 0.01,
    shadowMapSize: 128,
  }).lookAt([0, 1, -11.2]);
  const tube = glow('tube', TUBE_GLOW, (shape) => rod(shape, [-0.6, 0, 0.03], [0.6, 0, 0.03], 0.025, 8));
  room.add(shaft, fanLight, tubeLight.add(tube), hook.add(guard, bulb, light));

  room.animate = ({ seconds, power, flicker }) => {
    quat.fromEuler(fan.rotation, 0, 0, seconds * 32);
    quat.fromEuler(hook.rotation, 9 * Math.cos(seconds * 2.3), 0, 26 * Math.sin(seconds * 2.3));
    const brightness = power * faultyBulbFlicker(seconds, { depth: 0.6 * flicker });
    light.intensity = BULB_CANDELA * brightness;
    vec3.scale(bulb.material.emissive, BULB_GLOW, brightness);
    const strike = power * faultyBulbFlicker(seconds * 1.3 + 40, { depth: 0.9 * flicker });
    tubeLight.intensity = TUBE_NITS * strike;
    vec3.scale(tube.material.emissive, TUBE_GLOW, strike);
  };
  return room;
}
