// Gives the best techniques to the lights that matter most, and cross-fades any change.
import { LIGHT_SLOTS } from '../generated/layouts.ts';
import { MAX_LIGHTS } from '../limits.ts';
import { mayGet } from './assign.ts';
import { approach, fadeStep } from './fade.ts';
import type { Plan } from './plan.ts';
import { LIGHT_TECHNIQUES, type PlannedLight } from './planned-light.ts';
import { rankLights } from './rank.ts';
import { type FrameSettings, modeOf } from './settings.ts';
import type { Technique } from './stats.ts';
import type { Offer } from './technique.ts';

const NOTICE = `More than ${MAX_LIGHTS} lights reach the view. The least important are faded out.`;

/** `offers` are best first. */
export function assignByRank(plan: Plan, offers: readonly Offer[]): void {
  const { ranked, settings, notices } = plan;
  rankLights(plan);
  const step = fadeStep(settings.deltaSeconds);
  for (const offer of offers) offer.open?.();
  let slots = LIGHT_SLOTS;
  for (let rank = 0; rank < ranked.length; rank++) {
    const planned = ranked[rank];
    // A light that has just come into view has nothing to fade from.
    const ownStep = planned.technique === 'culled' ? 1 : step;
    fade(planned, choose(planned, offers, settings), ownStep);
    planned.presence = slots > 0 ? approach(planned.presence, rank < MAX_LIGHTS, ownStep) : 0;
    if (rank >= MAX_LIGHTS) notices.add(NOTICE);
    if (planned.presence === 0) continue;
    slots--;

    const { shares } = planned;
    for (const offer of offers) {
      if (shares[offer.technique] === 0 || offer.admit?.(planned) !== false) continue;
      shares.map += shares[offer.technique];
      shares[offer.technique] = 0;
    }
  }
}

function choose(planned: PlannedLight, offers: readonly Offer[], settings: FrameSettings): Technique {
  const mode = modeOf(planned.light, settings);
  for (const offer of offers) {
    if (mayGet(planned.light, offer.technique, settings) && offer.takes(planned, mode !== 'auto'))
      return offer.technique;
  }
  return mode === 'off' ? mode : 'map';
}

/** All shares move together, so that their sum holds and the shadow neither dips nor doubles. */
function fade(planned: PlannedLight, chosen: Technique, step: number): void {
  const { shares } = planned;
  let farthest = 0;
  for (const each of LIGHT_TECHNIQUES)
    farthest = Math.max(farthest, Math.abs(Number(each === chosen) - shares[each]));
  const left = farthest > 0 ? approach(farthest, false, step) / farthest : 0;
  for (const each of LIGHT_TECHNIQUES) {
    const goal = Number(each === chosen);
    shares[each] = goal + (shares[each] - goal) * left;
  }
  planned.technique = chosen;
}
