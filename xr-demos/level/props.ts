// Furniture. Each piece stands on the origin, and is added to a shape that the room then merges.
import { vec3 } from 'gl-matrix';
import type { Color, Vec2, Vec3 } from 'gloam';
import type { Random } from './noise.ts';
import { circle, type Shape, series } from './shape.ts';

export const BONE: Color = [0.95, 0.86, 0.68];
const SOCKET: Color = [0.01, 0.01, 0.01];
const SIDES = [-1, 1];

export function rod(shape: Shape, from: Vec3, to: Vec3, radius: number, sides = 5): void {
  shape.tube([from, to], radius, sides);
}

/** Hangs down from the origin. */
export function chain(shape: Shape, length: number): void {
  for (let i = 0; i < length / 0.11; i++) {
    shape.place({ at: [0, -0.055 - i * 0.11, 0], turn: [0, i * 90 + 30, 0], scale: [0.55, 1, 1] }, () =>
      shape.hoop(0.066, 0.012, 1, 6),
    );
  }
}

/** An iron bed frame, 2 m along Z, with slats at `height`. */
export function cot(shape: Shape, height = 0.45): void {
  for (const end of SIDES) {
    shape.place({ at: [0, height + 0.2, end], scale: [1, 0.6, 1] }, () => shape.hoop(0.42, 0.028, 0.5, 8));
    for (const x of [-0.42, 0.42]) rod(shape, [x, 0, end], [x, height + 0.2, end], 0.022);
    for (const x of [-0.2, 0, 0.2]) rod(shape, [x, height, end], [x, height + 0.43, end], 0.012);
    shape.box([end * 0.42 - 0.02, height - 0.04, -1], [end * 0.42 + 0.02, height + 0.02, 1]);
  }
  for (const z of series(9, (t) => t * 2 - 1)) {
    shape.box([-0.4, height - 0.01, z - 0.03], [0.4, height + 0.01, z + 0.03]);
  }
}

function wheel(shape: Shape, radius: number, spokes: number): void {
  shape.hoop(radius, 0.022, 1, spokes * 2 + 6);
  for (const [x, y] of circle(spokes, radius)) rod(shape, [0, 0, 0], [x, y, 0], 0.007, 3);
}

/** It faces +Z. */
export function wheelchair(shape: Shape): void {
  for (const side of SIDES) {
    const x = side * 0.25;
    shape.place({ at: [side * 0.33, 0.36, -0.1], turn: [0, 90, 0] }, () => wheel(shape, 0.34, 10));
    shape.place({ at: [x, 0.11, 0.36], turn: [0, 90, 0] }, () => wheel(shape, 0.09, 4));
    const bend = (...points: Vec2[]): Shape =>
      shape.tube(
        points.map(([y, z]) => [x, y, z]),
        0.017,
      );
    bend([0.36, -0.15], [0.55, -0.2], [1.16, -0.31], [1.2, -0.35], [1.2, -0.48]);
    bend([0.76, -0.23], [0.76, 0.2], [0.7, 0.27], [0.11, 0.36]);
  }
  shape.box([-0.25, 0.48, -0.2], [0.25, 0.52, 0.28]).box([-0.23, 0.14, 0.4], [0.23, 0.16, 0.58]);
  for (const y of [0.68, 0.83, 0.98, 1.11]) {
    shape.box([-0.25, y - 0.04, -0.12 - y * 0.18], [0.25, y + 0.04, -0.1 - y * 0.18]);
  }
}

export function dripStand(shape: Shape): void {
  rod(shape, [0, 0.1, 0], [0, 1.85, 0], 0.014);
  for (const [x, z] of circle(4, 0.28)) rod(shape, [0, 0.14, 0], [x, 0, z], 0.013);
  rod(shape, [-0.18, 1.82, 0], [0.18, 1.82, 0], 0.01);
  shape.ball([0.16, 1.66, 0], [0.06, 0.15, 0.04], 8);
}

export function chair(shape: Shape): void {
  for (const x of [-0.2, 0.2]) {
    shape.box([x - 0.02, 0, 0.18], [x + 0.02, 0.45, 0.22]).box([x - 0.02, 0, -0.22], [x + 0.02, 1, -0.18]);
  }
  shape.box([-0.23, 0.44, -0.23], [0.23, 0.48, 0.24]).box([-0.23, 0.9, -0.225], [0.23, 1.01, -0.175]);
  for (const x of [-0.1, 0, 0.1]) rod(shape, [x, 0.48, -0.2], [x, 0.9, -0.2], 0.013);
}

/** A wire guard round a lamp at the origin. */
export function cage(shape: Shape, radius: number, ribs: number, wire: number): void {
  for (const [x, z] of circle(ribs, radius)) {
    const angles = series(7, (t) => 0.25 + t * 2.75);
    shape.tube(
      angles.map((angle) => [x * Math.sin(angle), 1.3 * radius * Math.cos(angle), z * Math.sin(angle)]),
      wire,
      3,
    );
  }
}

/** It faces +Z. */
export function skull(shape: Shape): void {
  shape.paint(BONE).ball([0, 0.11, 0], [0.078, 0.078, 0.095], 8).box([-0.04, 0, 0.02], [0.04, 0.08, 0.085]);
  for (const side of SIDES) shape.paint(SOCKET).ball([side * 0.033, 0.098, 0.07], 0.024, 6);
}

/** A stone chest, 2.2 m along Z and 0.9 m high. */
export function tomb(shape: Shape): void {
  // Half widths, half lengths and heights, from the plinth to the lid.
  const courses = [
    [0.58, 1.12, 0],
    [0.58, 1.12, 0.14],
    [0.46, 1, 0.22],
    [0.5, 1.04, 0.7],
    [0.58, 1.12, 0.74],
    [0.58, 1.12, 0.83],
    [0.46, 1, 0.9],
  ];
  shape.loft(
    courses.map(([x, z, y]) => circle(4, Math.SQRT2).map(([across, along]) => [x * across, y, z * along])),
  );
}

/** A hooded mourner, 1.9 m tall, with wings half spread. It faces +Z. */
export function angel(shape: Shape): void {
  const robe: Vec2[] = [
    [0.36, 0],
    [0.27, 0.5],
    [0.19, 1.1],
    [0.26, 1.42],
    [0.2, 1.53],
    [0.07, 1.62],
  ];
  shape.place({ scale: [1, 1, 0.72] }, () => shape.lathe(robe, 12));
  shape.ball([0, 1.7, 0.06], [0.125, 0.16, 0.15]);
  for (const side of SIDES) {
    const arm: Vec3[] = [
      [side * 0.21, 1.46, 0],
      [side * 0.22, 1.2, 0.2],
      [side * 0.04, 1.62, 0.21],
    ];
    shape.tube(arm, [0.075, 0.08, 0.04]);
    for (const t of series(8, (share) => share)) {
      const root: Vec3 = [side * (0.1 + 0.42 * t), 1.4 + 0.62 * t ** 0.7, -0.16];
      shape.place({ at: root, turn: [0, 0, side * (8 + 85 * t ** 1.5)] }, () =>
        shape.ball([0, -0.36, 0], [0.075, 0.46, 0.03], 6),
      );
    }
  }
}

export function headstone(shape: Shape, kind: number): void {
  if (kind % 2 === 0) {
    const crown = series(9, (t): Vec2 => [0.3 * Math.cos(Math.PI * t), 0.75 + 0.3 * Math.sin(Math.PI * t)]);
    shape.plate([[0.3, -0.2], ...crown, [-0.3, -0.2]], 0.13);
    return;
  }
  shape.box([-0.26, -0.2, -0.17], [0.26, 0.2, 0.17]).box([-0.075, 0.2, -0.06], [0.075, 1.55, 0.06]);
  shape.box([-0.4, 1.05, -0.055], [0.4, 1.2, 0.055]);
  if (kind % 4 === 1) shape.place({ at: [0, 1.125, 0] }, () => shape.hoop(0.26, 0.04, 1, 12));
}

const TREE_FORKS = 4;

export function deadTree(shape: Shape, random: Random): void {
  const grow = (from: Vec3, heading: Vec3, length: number, radius: number, forks: number): void => {
    const path = [from];
    for (let i = 0; i < 4; i++) {
      const crook = forks === 0 ? 0.2 : 0.42;
      vec3.add(heading, heading, [
        random(-crook, crook),
        random(-crook, crook) + 0.06,
        random(-crook, crook),
      ]);
      vec3.normalize(heading, heading);
      path.push(vec3.scaleAndAdd([0, 0, 0], path[i], heading, length / 4) as Vec3);
    }
    const tip = forks === TREE_FORKS ? 0 : radius * 0.62;
    const radii = series(5, (t, i) => (radius + (tip - radius) * t) * (forks + i === 0 ? 1.7 : 1));
    shape.tube(path, radii, Math.max(7 - 2 * forks, 3));
    if (forks === TREE_FORKS) return;
    const start = random(0, 2 * Math.PI);
    for (const [i, joint] of (forks < 2 ? [4, 4, 3] : [4, 2]).entries()) {
      const angle = start + i * 2.4;
      const lean: Vec3 = [heading[0] + Math.cos(angle) * 0.8, heading[1], heading[2] + Math.sin(angle) * 0.8];
      grow(path[joint], lean, length * random(0.62, 0.85), tip * (i === 0 ? 1 : 0.8), forks + 1);
    }
  };
  grow([0, -0.2, 0], [0, 1, 0], 2.9, 0.27, 0);
}

/** It stands on its tip, 30 cm long. */
export function key(shape: Shape): void {
  rod(shape, [0, 0, 0], [0, 0.21, 0], 0.012);
  shape.place({ at: [0, 0.255, 0] }, () => shape.hoop(0.05, 0.013));
  for (const y of [0.01, 0.055]) shape.box([0, y, -0.006], [0.06, y + 0.028, 0.006]);
}
