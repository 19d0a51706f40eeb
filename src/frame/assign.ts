// Gives each light that reaches the view a technique.
import type { LightInput } from './inputs.ts';
import type { Plan } from './plan.ts';
import type { LightTechnique } from './planned-light.ts';
import { type FrameSettings, modeOf } from './settings.ts';
import type { Offer } from './technique.ts';

/** Whether a light is put to a technique's offer at all. Planning asks, and so does whatever must get ready for it. */
export function mayGet(light: LightInput, technique: LightTechnique, settings: FrameSettings): boolean {
  const mode = modeOf(light, settings);
  return mode === 'auto' || mode === technique;
}

/** For a few lights, with volumes as the only technique. There is nothing to rank them for, and nothing to fade to. */
export function assignVolumes({ ranked, settings }: Plan, offers: readonly Offer[]): void {
  const offer = offers[0];
  offer.open?.();
  for (const planned of ranked) {
    const mode = modeOf(planned.light, settings);
    const isTaken =
      mayGet(planned.light, 'volume', settings) &&
      offer.takes(planned, mode !== 'auto') &&
      offer.admit?.(planned);
    planned.technique = isTaken ? 'volume' : mode === 'off' ? mode : 'map';
    planned.shares.volume = isTaken ? 1 : 0;
    planned.presence = 1;
  }
}
