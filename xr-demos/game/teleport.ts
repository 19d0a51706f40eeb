import { vec3 } from 'gl-matrix';
import { Material, SceneNode, type Vec3 } from 'gloam';
import { model } from '../level/room.ts';
import { series } from '../level/shape.ts';
import { move } from './collision.ts';
import type { Player } from './player.ts';

/** The arc is a thrown ball's. From waist height, this speed reaches about 5 m. */
const THROW_METRES_PER_SECOND = 6.3;
const GRAVITY = 9.8;

/** An arc of beads and a ring, which show where a hand's ray would put the player. */
export class Teleport extends SceneNode {
  readonly landing: Vec3 = [0, 0, 0];
  readonly #ring: SceneNode;
  readonly #beads: SceneNode[];

  constructor() {
    super({ name: 'teleport', visible: false });
    const material = new Material({ unlit: true, color: [0.45, 0.7, 0.8] });
    const options = { castShadow: false };
    const bead = model('bead', material, (shape) => shape.ball([0, 0, 0], 0.012, 6), options);
    this.#beads = series(14, () => bead.clone());
    this.#ring = model(
      'landing',
      material,
      (shape) => shape.place({ at: [0, 0.03, 0], turn: [90, 0, 0] }, () => shape.hoop(0.28, 0.03, 1, 24)),
      options,
    );
    this.add(this.#ring, ...this.#beads);
  }

  /** The landing is as far towards the arc's end as the player could walk in a straight line. */
  aim(ray: SceneNode, player: Player): void {
    const world = ray.updateWorld();
    const hand = ray.getWorldPosition();
    const [x, y, z] = [8, 9, 10].map((i) => -world[i] * THROW_METRES_PER_SECOND);
    const height = Math.max(hand[1] - player.position[1], 0);
    const seconds = (y + Math.sqrt(y * y + 2 * GRAVITY * height)) / GRAVITY;
    const landing = vec3.copy(this.landing, player.position) as Vec3;
    move(
      landing,
      hand[0] + x * seconds - landing[0],
      hand[2] + z * seconds - landing[2],
      player.obstacles,
      'stop',
    );

    vec3.copy(this.#ring.position, landing);
    for (const [i, { position }] of this.#beads.entries()) {
      const share = (i + 1) / this.#beads.length;
      vec3.lerp(position, hand, landing, share);
      position[1] += (GRAVITY / 2) * seconds * seconds * share * (1 - share);
    }
  }
}
