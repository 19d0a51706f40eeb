// Watches for lights that are worth a merged volume. The rest of the technique is fetched once there is one.
import type { PlannedLight } from '../planned-light.ts';

/** How long a light or a caster must have been still. */
export const STILL_FRAMES = 30;
/** Fewer than this have too little to hide from each other. */
const LEAST_MESHLETS = 64;

/** All of a light that its merged volume depends on. */
export interface LightState {
  worldRevision: number;
  rangeMetres: number;
}

export class Stillness {
  readonly #rests = new WeakMap<PlannedLight, LightState & { frames: number }>();

  /** Call once after each frame. Returns whether any of its lights is ready. */
  update(lights: readonly PlannedLight[]): boolean {
    let isAnyReady = false;
    for (let i = 0; i < lights.length && lights[i].volumeBit !== 0; i++) {
      const planned = lights[i];
      const rest = this.#rests.get(planned) ?? { worldRevision: -1, rangeMetres: 0, frames: 0 };
      rest.frames = isUnchanged(planned, rest) ? rest.frames + 1 : 0;
      rest.worldRevision = planned.light.worldRevision;
      rest.rangeMetres = planned.emitter.range;
      this.#rests.set(planned, rest);
      isAnyReady ||= this.isReady(planned);
    }
    return isAnyReady;
  }

  isReady(planned: PlannedLight): boolean {
    const rest = this.#rests.get(planned);
    if (!rest || planned.emitter.isSun || planned.solidMeshlets < LEAST_MESHLETS) return false;
    return rest.frames >= STILL_FRAMES && isUnchanged(planned, rest);
  }
}

export function isUnchanged({ light, emitter }: PlannedLight, state: LightState): boolean {
  return light.worldRevision === state.worldRevision && emitter.range === state.rangeMetres;
}
