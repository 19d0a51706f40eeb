// What is drawn besides plain surfaces: sprites, lines, and the underlays of blended meshes.
import type { Sprite } from '../../scene/sprite.ts';
import type { Plan } from '../plan.ts';
import type { TechniquePlanner } from '../technique.ts';
import { faceViewer } from './sprites.ts';
import { underlayOf } from './underlays.ts';

export class OverlayPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
  }

  update(): void {
    const { inventory, viewer } = this.#plan;
    const { items } = inventory;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (item.geometry.isLines) item.techniques |= this.#bit;
      item.underlay = item.alphaMode === 'blend' && item.seenBy !== 0 ? underlayOf(item) : null;
      if (item.mesh.isSprite && item.seenBy !== 0)
        faceViewer(item.worldFromLocal, item.mesh as Sprite, viewer);
    }
  }

  possibleFeatures(): number {
    return 0;
  }
}
