import { quat, vec3 } from 'gl-matrix';
import type { Scene, Vec2, Vec3 } from 'gloam';
import { clamp } from '../level/noise.ts';
import type { Area, Stop } from '../level/room.ts';
import { move } from './collision.ts';

const EYE_METRES = 1.6;
const SEATED_LIFT_METRES = 0.45;
const MAX_PITCH_RADIANS = 1.45;

/** The point of floor below the head. The rig is placed to match, so turns pivot there and walls stop it. */
export class Player {
  readonly position: Vec3 = [0, 0, 0];
  /** The rig's heading, anticlockwise from −Z. A tracked head adds its own. */
  yawRadians = 0;
  pitchRadians = 0;
  obstacles: readonly Area[] = [];
  /** Scales walking, for a model that is not built in metres. */
  pace = 1;
  /** Walks the way it looks, up and down too. */
  flying = false;
  readonly #scene: Scene;
  /** Where a tracked head last was, in the rig's X and Z. */
  #head: Vec2 | null = null;

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  /** The way that the head faces. */
  get headingRadians(): number {
    if (!this.#head) return this.yawRadians;
    const [x, y, z, w] = this.#scene.camera.rotation;
    return this.yawRadians + Math.atan2(2 * (w * y + x * z), 1 - 2 * (x * x + y * y));
  }

  standAt({ eye, target }: Stop): void {
    const [x, y, z] = vec3.subtract([0, 0, 0], target, eye);
    vec3.set(this.position, eye[0], eye[1] - EYE_METRES, eye[2]);
    this.yawRadians += Math.atan2(-x, -z) - this.headingRadians;
    this.pitchRadians = Math.atan2(y, Math.hypot(x, z));
  }

  turn(leftRadians: number, upRadians = 0): void {
    this.yawRadians += leftRadians;
    this.pitchRadians = clamp(this.pitchRadians + upRadians, -MAX_PITCH_RADIANS, MAX_PITCH_RADIANS);
  }

  walk(rightMetres: number, forwardMetres: number): void {
    const climb = this.flying && !this.#head ? this.pitchRadians : 0;
    this.position[1] += this.pace * forwardMetres * Math.sin(climb);
    this.#step(this.pace * rightMetres, -this.pace * forwardMetres * Math.cos(climb), this.headingRadians);
  }

  /** After the tracking space has jumped, which is no step of the player's. */
  forgetHead(): void {
    this.#head = null;
  }

  /** Takes the steps that a tracked head has made about the real room. Call it first in each XR frame. */
  followHead(): void {
    const [x, , z] = this.#scene.camera.position;
    if (this.#head) this.#step(x - this.#head[0], z - this.#head[1], this.yawRadians);
    this.#head = [x, z];
  }

  placeRig(seated: boolean): void {
    const { rig, camera } = this.#scene;
    quat.setAxisAngle(rig.rotation, [0, 1, 0], this.yawRadians);
    if (!this.#head) {
      vec3.set(camera.position, 0, EYE_METRES, 0);
      quat.setAxisAngle(camera.rotation, [1, 0, 0], this.pitchRadians);
    }
    const lift = this.#head && seated ? SEATED_LIFT_METRES : 0;
    vec3.set(rig.position, -camera.position[0], lift, -camera.position[2]);
    vec3.add(rig.position, this.position, vec3.transformQuat(rig.position, rig.position, rig.rotation));
  }

  #step(x: number, z: number, yawRadians: number): void {
    const cos = Math.cos(yawRadians);
    const sin = Math.sin(yawRadians);
    move(this.position, x * cos + z * sin, z * cos - x * sin, this.obstacles);
  }
}
