import { candleFlicker, type Material, SceneNode, Sprite, type Vec3 } from 'gloam';
import type { Mood } from './room.ts';

/** A flame on each wick. They share a material, and so one draw. */
export class Flames extends SceneNode {
  readonly #metres: number;

  /** `metres` is the side of a sprite, of which the flame itself is under half. */
  constructor(material: Material, wicks: readonly Vec3[], metres: number) {
    super({ name: 'flames' });
    this.#metres = metres;
    for (const position of wicks)
      this.add(
        new Sprite({ name: 'flame', material, position, scale: [metres, metres, metres], upright: true }),
      );
  }

  /** Each stretches and leans in its own time. */
  burn({ seconds, power, flicker }: Mood): void {
    this.visible = power > 0.1;
    for (let seed = 0; seed < this.children.length; seed++) {
      const flame = this.children[seed] as Sprite;
      flame.scale[1] = this.#metres * candleFlicker(seconds, { seed, depth: 0.3 * flicker });
      flame.angle = 0.09 * flicker * Math.sin(seconds * 3.1 + seed * 2.4);
    }
  }
}
