// Which lights get volumes: those that ask for them, and the most important of those set to 'auto'.
import { MAX_CLUSTERS, MAX_VOLUME_LIGHTS } from '../../generated/layouts.ts';
import { STENCIL_LIGHTS } from '../../limits.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import { modeOf } from '../settings.ts';
import type { Offer } from '../technique.ts';

const NOTICE = `Volumes are limited to ${MAX_VOLUME_LIGHTS} lights and ${MAX_CLUSTERS} meshlets a frame. The least important lights use maps.`;

export class VolumeOffer implements Offer {
  readonly technique = 'volume';
  readonly #plan: Plan;
  /** What is left: of the quality's lights, of places that 'auto' lights may newly take, and of the limits. */
  #allowed = 0;
  #vacancies = 0;
  #lights = 0;
  #clusters = 0;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  open(): void {
    const { ranked, settings } = this.#plan;
    const { quality, deltaSeconds } = settings;
    this.#lights = MAX_VOLUME_LIGHTS;
    this.#clusters = MAX_CLUSTERS;
    this.#allowed = quality.volumeLights;
    // Where the quality keeps to what the stencil holds, so must a change of places: the newcomer waits on its map
    // until the light that it replaces has faded out.
    const waits = deltaSeconds < Infinity && quality.volumeLights <= STENCIL_LIGHTS;
    this.#vacancies = waits ? STENCIL_LIGHTS : MAX_VOLUME_LIGHTS;
    for (const planned of ranked) {
      // Pinned lights have first call.
      if (planned.light.shadows === 'volume') this.#allowed--;
      if (waits && (hasVolumes(planned) || modeOf(planned.light, settings) === 'volume')) this.#vacancies--;
    }
  }

  takes(planned: PlannedLight, isNamed: boolean): boolean {
    const fits = this.#fits(planned);
    if (isNamed && !fits) this.#plan.notices.add(NOTICE);
    if (isNamed) return fits;
    // A light with a size wants soft shadows.
    if (!fits || planned.light.size > 0 || this.#allowed <= 0) return false;
    this.#allowed--;
    return hasVolumes(planned) || this.#vacancies-- > 0;
  }

  admit(planned: PlannedLight): boolean {
    if (!this.#fits(planned)) return false;
    this.#lights--;
    this.#clusters -= planned.solidMeshlets;
    return true;
  }

  #fits({ solidMeshlets }: PlannedLight): boolean {
    return this.#lights > 0 && solidMeshlets <= this.#clusters;
  }
}

function hasVolumes({ technique, volumeShare }: PlannedLight): boolean {
  return technique !== 'culled' && volumeShare > 0;
}
