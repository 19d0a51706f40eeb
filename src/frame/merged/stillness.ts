// Watches for lights that are worth a merged volume. The rest of the technique is fetched once there is one.
import { vec3 } from 'gl-matrix';
import type { Emitter } from '../emitter.ts';
import type { PlannedLight } from '../planned-light.ts';

/** How long a light or a caster must have been still. */
export const STILL_FRAMES = 30;
/** Fewer than this have too little to hide from each other. */
const LEAST_MESHLETS = 64;

/** Where a light is, which way it shines, and how far. */
export type Stance = Pick<Emitter, 'position' | 'axis' | 'range'>;

export class Stillness {
  readonly #rests = new WeakMap<PlannedLight, Stance & { frames: number }>();

  /** Call once after each frame. Returns whether any of its lights is ready. */
  update(lights: readonly PlannedLight[]): boolean {
    let isAnyReady = false;
    for (let i = 0; i < lights.length && lights[i].volumeBit !== 0; i++) {
      const planned = lights[i];
      const { emitter } = planned;
      const rest = this.#rests.get(planned) ?? { ...stanceOf(emitter), frames: 0 };
      rest.frames = isSameStance(emitter, rest) ? rest.frames + 1 : 0;
      vec3.copy(rest.position, emitter.position);
      vec3.copy(rest.axis, emitter.axis);
      rest.range = emitter.range;
      this.#rests.set(planned, rest);
      isAnyReady ||= this.isReady(planned);
    }
    return isAnyReady;
  }

  isReady(planned: PlannedLight): boolean {
    const rest = this.#rests.get(planned);
    if (!rest || planned.emitter.isSun || planned.solidMeshlets < LEAST_MESHLETS) return false;
    return rest.frames >= STILL_FRAMES && isSameStance(planned.emitter, rest);
  }
}

export function stanceOf({ position, axis, range }: Stance): Stance {
  return { position: [...position], axis: [...axis], range };
}

export function isSameStance(a: Stance, b: Stance): boolean {
  return vec3.exactEquals(a.position, b.position) && vec3.exactEquals(a.axis, b.axis) && a.range === b.range;
}
