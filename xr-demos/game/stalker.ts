import { vec3 } from 'gl-matrix';
import type { Vec3 } from 'gloam';
import type { Creature } from '../level/creature.ts';
import { smoothstep } from '../level/noise.ts';
import type { Area } from '../level/room.ts';
import { floorDistance, move } from './collision.ts';

/** Resolves to the direct light at each point, in lux. */
export type LightMeter = (points: Vec3[]) => Promise<number[]>;

const LIT_LUX = 0.3;
const SENSOR_HEIGHTS_METRES = [0.6, 1.3, 1.9];
const METRES_PER_SECOND = 1.5;
/** An answer is some frames old when it comes. Each "dark" allows only this much, however slow they are. */
const METRES_PER_ANSWER = 0.4;
/** Off the straight line, in the order tried. The first that is not blocked is taken. */
const DETOURS_RADIANS = [0, 0.8, 1.6, 2.2];

/** The creature's mind: it asks how much light falls on it, and walks only on the answer "none". */
export class Stalker {
  /** Until the first answer it is taken to be lit. */
  lit = true;
  walkedMetres = 0;
  readonly #body: Creature;
  readonly #measure: LightMeter;
  #allowedMetres = 0;
  #asking = false;
  /** Counts jumps, so that an answer about the last place is not taken for this one. */
  #jumps = 0;
  #detourSide = 1;

  constructor(body: Creature, measure: LightMeter) {
    this.#body = body;
    this.#measure = measure;
  }

  appear(position: Vec3, facing: Vec3): void {
    this.#body.stand(position, facing);
    this.#body.visible = true;
    this.#jumps++;
    this.#allowedMetres = 0;
    this.lit = true;
  }

  sense(): void {
    if (this.#asking || !this.#body.visible) return;
    this.#asking = true;
    const [x, , z] = this.#body.position;
    const jumps = this.#jumps;
    const hear = (lux: number[]): void => {
      this.#asking = false;
      this.lit = jumps !== this.#jumps || Math.max(...lux) > LIT_LUX;
      this.#allowedMetres = this.lit ? 0 : METRES_PER_ANSWER;
    };
    // A query that fails, as with a lost device, is no proof of darkness.
    this.#measure(SENSOR_HEIGHTS_METRES.map((y) => [x, y, z])).then(hear, () => hear([Infinity]));
  }

  walkTo(goal: Vec3, seconds: number, obstacles: readonly Area[]): void {
    const { position } = this.#body;
    const distance = floorDistance(position, goal);
    const metres = Math.min(seconds * METRES_PER_SECOND, this.#allowedMetres, distance);
    if (metres <= 0) return;
    this.#allowedMetres -= metres;
    const bearing = Math.atan2(goal[0] - position[0], goal[2] - position[2]);
    const next: Vec3 = [0, 0, 0];
    const advances = DETOURS_RADIANS.some((detour) => {
      const angle = bearing + detour * this.#detourSide;
      move(vec3.copy(next, position) as Vec3, metres * Math.sin(angle), metres * Math.cos(angle), obstacles);
      return floorDistance(next, position) > metres / 2;
    });
    if (!advances) this.#detourSide *= -1;
    this.walkedMetres += floorDistance(next, position);
    this.#body.stand(next, goal);
    this.#body.pose(this.walkedMetres, smoothstep(6, 1.5, distance));
  }
}
