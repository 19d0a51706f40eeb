// The cell block. A lantern swings out of sight on the left, and throws the creature and its cage on the far
// wall. Moonlight crosses the foreground from the cells on the right.
import { quat } from 'gl-matrix';
import { type Color, PointLight, SceneNode, SpotLight } from 'gloam';
import { bars, doorway, WALL_METRES, wall } from '../architecture.ts';
import { candleFlicker } from '../flicker.ts';
import type { Materials } from '../materials.ts';
import { chain, chair, cot, rod, skull } from '../props.ts';
import { BACKDROP, glow, model, Room } from '../room.ts';

const HEIGHT = 4.8;
const END = -10;
const BACK = END - WALL_METRES;
const PAINT: Color = [0.3, 0.42, 0.38];
const LANTERN_CANDELA = 330;

export function createCells({ brick, stone, rust, grit }: Materials): Room {
  const room = new Room({
    name: 'cells',
    origin: [0, 0, 0],
    yawDegrees: 0,
    floor: [
      [-7, BACK],
      [6, 1],
    ],
    air: {
      sky: [0.022, 0.04, 0.055],
      ground: [0.025, 0.025, 0.03],
      fog: [0.01, 0.017, 0.023],
      fogDensity: 0.02,
    },
    entrance: { eye: [0.5, 1.6, -1.7], target: [0.3, 1.75, END] },
    lair: [-2.95, 0, -6.05],
  });
  room.block([-7.5, 1, 6.5, 2], [-7.5, BACK, -2, 1], [2.6, -7.2, 6.5, 1], [5.8, BACK, 6.5, -7]);
  room.block([-7.5, BACK, 2.15, END], [3.85, BACK, 6.5, END]);

  room.model('floor', stone, (s) => s.paint([0.72, 0.72, 0.72]).box([-7, -0.2, BACK], [6, 0, 1]), BACKDROP);
  room.model(
    'outer walls',
    brick,
    (shape) => {
      shape.box([-7.2, 0, BACK], [-7, HEIGHT, 1]).box([-7, 0, 1], [6, HEIGHT, 1.2]);
      shape.paint([0.6, 0.6, 0.6]).box([-7, HEIGHT, BACK], [6, HEIGHT + 0.2, 1]);
    },
    BACKDROP,
  );
  room.model('end wall', brick, (shape) => {
    wall(shape, [-7, 0, BACK], [6, HEIGHT, END], [doorway(3)]);
    shape.paint(PAINT).box([-7, 0, END], [1.9, 0.5, END + 0.04]);
  });
  room.model('cage wall', brick, (shape) => {
    shape.box([-2.3, 0, -5.5], [-2, HEIGHT, 1]);
    shape.paint(PAINT).box([-2, 0, -5.5], [-1.97, 0.5, 1]);
  });
  room.model('cell walls', brick, (shape) => {
    const windows = [0.2, 3, 5.7].map((x) => ({ x, radius: 0.62, sill: 2.1, spring: 3.3 }));
    shape.place({ at: [5.8, 0, 0], turn: [0, 90, 0] }, () =>
      wall(shape, [-1, 0, 0], [-BACK, HEIGHT, 0.2], windows),
    );
    for (const z of [-1.6, -4.4, -7.1]) shape.box([2.6, 0, z - 0.12], [2.95, HEIGHT, z + 0.12]);
    shape.box([2.62, 3.5, -7], [2.9, HEIGHT, 1]);
  });

  room.model('cage', rust, (shape) => {
    shape.place({ at: [-2.15, 0, -5.5], turn: [0, 90, 0] }, () => bars(shape, 4.5, HEIGHT, [0.25, 2.9], 0.3));
  });
  room.model('cell bars', rust, (shape) => {
    shape.place({ at: [2.75, 0, 1], turn: [0, 90, 0] }, () => bars(shape, 8, 3.5, [0.2, 1.15, 2.4]));
    for (const z of [-1.6, -4.4, -7.1]) {
      shape.place({ at: [2.95, 0, z] }, () => bars(shape, 2.85, 3.5, [0.2, 2.4, 3.47], 0.26));
      shape.place({ at: [5.2, 0, z + 1.35] }, cot);
      shape.place({ at: [5.9, 2.1, z + 2.05], turn: [0, 90, 0] }, () => bars(shape, 1.3, 1.9, [0.9], 0.3));
    }
  });
  room.model('chains', rust, (shape) => {
    for (const z of [-2.6, -5.2, -7.8]) shape.box([-2, HEIGHT - 0.3, z - 0.07], [5.8, HEIGHT, z + 0.07]);
    shape.place({ at: [-0.9, HEIGHT - 0.3, -7.8] }, () => chain(shape, 1.5));
    shape.place({ at: [1.7, HEIGHT - 0.3, -5.2] }, () => chain(shape, 1.9));
  });
  room.model('litter', grit, (shape) => {
    shape.paint([0.36, 0.22, 0.12]).place({ at: [-1.15, 0, -4.9], turn: [0, 35, 0] }, chair);
    shape.place({ at: [2.2, 0, -5.6], turn: [0, -40, 0] }, skull);
  });
  room.blockAround([-1.15, 0, -4.9], 0.28);

  const night = glow('night', [0.35, 0.55, 0.9], (shape) => shape.box([6.1, 2, -7], [6.12, 4, 1]));
  const moonlight = new SpotLight({
    name: 'moonlight',
    position: [11, 5.2, -2.2],
    color: [0.42, 0.64, 1],
    intensity: 420,
    range: 20,
    innerConeAngle: 0.5,
    outerConeAngle: 0.62,
    priority: 0.01,
  }).lookAt([5.8, 2.7, -4.2]);

  const drop = HEIGHT - 1.05;
  const flame = glow('flame', [9, 4.5, 1.4], (shape) => shape.ball([0, -drop, 0], [0.04, 0.08, 0.04]));
  const hook = new SceneNode({ position: [-5.8, HEIGHT, -2.6] });
  const lantern = new PointLight({
    name: 'lantern',
    position: [0, -drop, 0],
    color: [1, 0.52, 0.2],
    range: 17,
    holder: hook,
  });
  const cord = model('cord', rust, (shape) => rod(shape, [0, 0, 0], [0, 0.1 - drop, 0], 0.012));
  room.add(night, moonlight, hook.add(cord, flame, lantern));

  room.animate = ({ seconds, power, flicker }) => {
    quat.fromEuler(hook.rotation, -3.2 * Math.sin(seconds * 1.6), 0, 3.6 * Math.sin(seconds * 1.6 + 0.3));
    lantern.intensity = LANTERN_CANDELA * power * candleFlicker(seconds, { depth: 0.18 * flicker });
    flame.visible = power > 0.1;
  };
  return room;
}
