// The creature's body: one skinned mesh, 2.4 m to the tips of its antlers, that faces its own −Z.
import { mat4, quat, vec3 } from 'gl-matrix';
import { type Geometry, type Mat4, type Material, Mesh, SceneNode, type Vec3 } from 'gloam';
import { clamp } from './noise.ts';
import { BONE } from './props.ts';
import { glow } from './room.ts';
import { Shape, series } from './shape.ts';

/** The points that a limb passes through. Each but the last is a joint. */
type Limb = Vec3[];

const SPINE: Limb = [
  [0, 1.12, 0.06],
  [0, 1.42, 0.06],
  [0, 1.8, -0.06],
  [0, 1.98, -0.2],
];
const arm = (side: number): Limb => [
  [side * 0.21, 1.74, -0.03],
  [side * 0.42, 1.36, 0.04],
  [side * 0.52, 0.98, -0.14],
  [side * 0.54, 0.88, -0.18],
];
const leg = (side: number): Limb => [
  [side * 0.1, 1.12, 0.06],
  [side * 0.19, 0.68, -0.14],
  [side * 0.17, 0.26, 0.12],
  [side * 0.19, 0.02, -0.06],
];
const SIDES = [-1, 1];
const LIMBS = [SPINE, ...SIDES.map(arm), ...SIDES.map(leg)];
const JOINTS_PER_LIMB = 3;
const [HIPS, CHEST, NECK] = [0, 1, 2];
/** How far to either side of a joint the skin follows both bones. */
const BLEND_METRES = 0.07;
const STRIDE_METRES = 1.5;
const HIDE: Vec3 = [0.16, 0.15, 0.15];

const between = (a: Vec3, b: Vec3, share: number): Vec3 => vec3.lerp([0, 0, 0], a, b, share) as Vec3;

/** A tube with a radius at each joint and half way along each bone, so that it is knobbly. */
function flesh(shape: Shape, limb: Limb, radii: number[]): void {
  const path = radii.map((_, i) => between(limb[i >> 1], limb[(i + 1) >> 1], 0.5));
  shape.paint(HIDE).tube(path, radii, 7);
}

function buildTrunk(shape: Shape): void {
  flesh(shape, SPINE, [0.12, 0.055, 0.075, 0.12, 0.055, 0.035, 0.045]);
  shape.ball([0, 1.72, -0.02], [0.25, 0.08, 0.1], 8).ball([0, 1.13, 0.06], [0.17, 0.1, 0.1], 8);
  shape.paint(BONE);
  for (const t of series(5, (share) => share)) {
    const at: Vec3 = [0, 1.38 + t * 0.27, 0.01 - t * 0.05];
    shape.place({ at, turn: [72, 0, 0] }, () => shape.hoop(0.125 + 0.055 * Math.sin(t * 2.3), 0.015, 1, 10));
  }
  shape.place({ at: SPINE[3] }, () => {
    shape.ball([0, 0.03, 0], [0.1, 0.115, 0.12]);
    shape.tube(
      series(3, (t) => [0, -t * 0.2, -0.04 - t * 0.16]),
      [0.085, 0.055, 0.028],
    );
    for (const side of SIDES) {
      const beam = series(6, (t): Vec3 => [side * (0.06 + 0.33 * Math.sin(t * 1.9)), 0.08 + t * t * 0.38, 0]);
      shape.tube(beam, [0.024, 0.022, 0.019, 0.016, 0.012, 0], 5);
      for (const [x, y] of beam.slice(1, 4)) {
        shape.tube(
          series(3, (t) => [x - side * 0.05 * t * t, y + 0.21 * t, -0.06 * t]),
          [0.015, 0.011, 0],
          4,
        );
      }
    }
  });
}

function buildArm(shape: Shape, limb: Limb): void {
  flesh(shape, limb, [0.055, 0.032, 0.044, 0.028, 0.022, 0.04, 0.034]);
  const [x, y, z] = limb[3];
  for (const spread of [-1.2, -0.4, 0.4, 1.2]) {
    const finger = series(
      4,
      (t): Vec3 => [
        x + spread * 0.12 * Math.sin(t * 1.9),
        y + 0.03 - t * (0.42 - Math.abs(spread) * 0.08),
        z - 0.1 * Math.sin(t * 2.6),
      ],
    );
    shape.tube(finger, [0.015, 0.014, 0.01, 0], 4);
  }
}

/** How far a point is past a limb's joint, along the limb. */
function pastJoint(point: Vec3, limb: Limb, joint: number): number {
  const along = vec3.normalize([0, 0, 0], vec3.subtract([0, 0, 0], limb[joint + 1], limb[joint - 1]));
  return vec3.dot(vec3.subtract([0, 0, 0], point, limb[joint]), along);
}

function buildGeometry(): Geometry {
  const shape = new Shape();
  const { positions } = shape.data;
  const joints: number[] = [];
  const weights: number[] = [];
  for (const [index, limb] of LIMBS.entries()) {
    const start = positions.length;
    if (index === 0) buildTrunk(shape);
    else if (index <= SIDES.length) buildArm(shape, limb);
    else flesh(shape.paint(HIDE), limb, [0.085, 0.06, 0.055, 0.032, 0.04, 0.024, 0.045]);
    for (let i = start; i < positions.length; i += 3) {
      const point = positions.slice(i, i + 3) as Vec3;
      const [second, third] = [1, 2].map((j) => clamp(0.5 + pastJoint(point, limb, j) / (2 * BLEND_METRES)));
      const first = index * JOINTS_PER_LIMB;
      joints.push(first, first + 1, first + 2, 0);
      weights.push(1 - second, second * (1 - third), second * third, 0);
    }
  }
  return shape.toGeometry('creature', { joints, weights });
}

export class Creature extends SceneNode {
  readonly #joints: SceneNode[] = [];

  constructor(material: Material) {
    super({ name: 'creature' });
    const rests = LIMBS.flatMap((limb) => limb.slice(0, JOINTS_PER_LIMB));
    const limbParents = [-1, CHEST, CHEST, HIPS, HIPS];
    for (const [i, rest] of rests.entries()) {
      const parent = i % JOINTS_PER_LIMB > 0 ? i - 1 : limbParents[i / JOINTS_PER_LIMB];
      this.#joints.push(
        new SceneNode({ position: vec3.subtract([0, 0, 0], rest, rests[parent] ?? [0, 0, 0]) }),
      );
      (this.#joints[parent] ?? this).add(this.#joints[i]);
    }
    const jointFromMesh = rests.map(([x, y, z]) => mat4.fromTranslation([], [-x, -y, -z]) as Mat4);
    const skin = { joints: this.#joints, jointFromMesh };
    this.add(new Mesh({ name: 'creature', geometry: buildGeometry(), material, skin }));
    const eyes = glow('eyes', [4, 0.5, 0.15], (shape) => {
      for (const side of SIDES) shape.ball([side * 0.052, 0.2, -0.24], 0.016, 6);
    });
    this.#joints[NECK].add(eyes);
    this.pose(0, 0);
  }

  /** Stands it on the floor, facing a point. */
  stand(position: Vec3, facing: Vec3): void {
    vec3.set(this.position, position[0], 0, position[2]);
    this.lookAt([facing[0], 0, facing[2]]);
  }

  /** The walk follows distance, not time, so that light stops it in mid-stride. `reach` raises its arms. */
  pose(walkedMetres: number, reach: number): void {
    const phase = (2 * Math.PI * walkedMetres) / STRIDE_METRES;
    const bend = (joint: number, x: number, y = 0, z = 0): void => {
      quat.fromEuler(this.#joints[joint].rotation, x, y, z);
    };
    bend(CHEST, -8 - 10 * reach, 9 * Math.sin(phase), 4 * Math.cos(phase));
    bend(NECK, 12 * reach, 0, 14 * Math.cos(phase * 0.37));
    for (const [i, side] of SIDES.entries()) {
      const swing = side * Math.sin(phase);
      const shoulder = (1 + i) * JOINTS_PER_LIMB;
      const hip = (3 + i) * JOINTS_PER_LIMB;
      bend(shoulder, 62 * reach - 16 * swing, 0, side * 12);
      bend(shoulder + 1, 12 + 22 * reach, 0, -side * 10);
      bend(hip, 24 * swing);
      bend(hip + 1, -26 * Math.max(side * Math.cos(phase), 0));
    }
  }
}
