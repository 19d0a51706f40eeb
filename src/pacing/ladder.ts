// What the governor may give up, in the order in which it does.
import type { Quality } from '../frame/settings.ts';

/** Ceilings on a frame and on the display that shows it. */
export interface Limits extends Quality {
  /** The compositor's fixed foveation, from 0 to 1. */
  foveation: number;
  /** Scales each side of the picture. */
  renderScale: number;
  refreshHz: number;
}

/** What a frame uses and what its display offers: only that is worth taking away. */
export interface Workload extends Omit<Quality, 'mapScale'> {
  /** The part of `volumeLights` that no rung can take away. */
  pinnedVolumes: number;
  /** Some light is on its way out of volumes, and pays for them until it has got there. */
  fadingVolumes: boolean;
  maps: boolean;
  foveation: boolean;
  renderScale: boolean;
  /** The rate that the session began with, and the lower ones on offer, fastest first. */
  refreshRates: readonly number[];
}

export const NO_LIMITS: Readonly<Limits> = {
  beams: true,
  ambientOcclusion: true,
  contactShadows: true,
  capsuleShadows: true,
  softAreaShadows: true,
  farShadows: true,
  insetShadows: true,
  volumeLights: Infinity,
  mapScale: 1,
  foveation: 0,
  renderScale: 1,
  refreshHz: Infinity,
};

/** A level of quality. `governor.rungs` has them in order, and each includes the savings of those before it. */
export type Rung =
  | 'full'
  | 'no-beams'
  | 'no-ambient-occlusion'
  | 'no-contact-shadows'
  | 'no-capsule-shadows'
  | 'no-soft-area-shadows'
  | 'no-far-shadows'
  | 'no-inset-shadows'
  | 'volumes-3'
  | 'volumes-2'
  | 'volumes-1'
  | 'volumes-0'
  | 'maps-half'
  | 'maps-quarter'
  | 'foveation'
  | 'scale-85'
  | 'scale-70'
  | 'scale-60'
  | 'scale-50'
  | 'refresh-90'
  | 'refresh-80'
  | 'refresh-72';

interface Step {
  name: Rung;
  limits: Partial<Limits>;
  /** A cautious guess at the share of the load that is left after the step. Exactly 1 if it cannot help. */
  share(workload: Workload): number;
}

function step(
  name: Rung,
  limits: Partial<Limits>,
  share: number,
  helps: (workload: Workload) => boolean,
): Step {
  return { name, limits, share: (workload) => (helps(workload) ? share : 1) };
}

function volumeStep(name: Rung, volumeLights: number): Step {
  return step(
    name,
    { volumeLights },
    0.94,
    (w) => w.volumeLights > volumeLights && w.pinnedVolumes <= volumeLights,
  );
}

function refreshStep(name: Rung, refreshHz: number, aboveHz: number): Step {
  return {
    name,
    limits: { refreshHz },
    share: ({ refreshRates: rates }) =>
      rates.length > 0 ? rateWithin(rates, refreshHz) / rateWithin(rates, aboveHz) : 1,
  };
}

/** The fastest of `rates` that is within a ceiling, or else the slowest. */
export function rateWithin(rates: readonly number[], ceilingHz: number): number {
  for (const rate of rates) if (rate <= ceilingHz) return rate;
  return rates[rates.length - 1];
}

/** Lower rates flicker, and are offered for video alone. */
export const MIN_REFRESH_HZ = 72;

export const LADDER: readonly Step[] = [
  step('full', {}, 1, () => false),
  step('no-beams', { beams: false }, 0.95, (w) => w.beams),
  step('no-ambient-occlusion', { ambientOcclusion: false }, 0.95, (w) => w.ambientOcclusion),
  step('no-contact-shadows', { contactShadows: false }, 0.96, (w) => w.contactShadows),
  step('no-capsule-shadows', { capsuleShadows: false }, 0.97, (w) => w.capsuleShadows),
  step('no-soft-area-shadows', { softAreaShadows: false }, 0.95, (w) => !!w.softAreaShadows),
  step('no-far-shadows', { farShadows: false }, 0.96, (w) => !!w.farShadows),
  step('no-inset-shadows', { insetShadows: false }, 0.98, (w) => !!w.insetShadows),
  refreshStep('refresh-90', 90, Infinity),
  refreshStep('refresh-80', 80, 90),
  refreshStep('refresh-72', MIN_REFRESH_HZ, 80),
  volumeStep('volumes-3', 3),
  volumeStep('volumes-2', 2),
  volumeStep('volumes-1', 1),
  step('foveation', { foveation: 1 }, 0.98, (w) => w.foveation),
  step('maps-half', { mapScale: 1 / 2 }, 0.97, (w) => w.maps),
  step('maps-quarter', { mapScale: 1 / 4 }, 0.99, (w) => w.maps),
  step('scale-85', { renderScale: 0.85 }, 0.84, (w) => w.renderScale),
  step('scale-70', { renderScale: 0.7 }, 0.82, (w) => w.renderScale),
  // Exact shadows from one light are what the renderer is for, so they outlast half of the pixels.
  volumeStep('volumes-0', 0),
  step('scale-60', { renderScale: 0.6 }, 0.86, (w) => w.renderScale),
  step('scale-50', { renderScale: 0.5 }, 0.86, (w) => w.renderScale),
];

export const RUNGS: readonly Rung[] = LADDER.map(({ name }) => name);

/** A set of steps has a bit for each, by its level. */
export const stepOf = (rung: Rung): number => 1 << RUNGS.indexOf(rung);

export function createWorkload(): Workload {
  return {
    beams: false,
    ambientOcclusion: false,
    contactShadows: false,
    capsuleShadows: false,
    softAreaShadows: false,
    farShadows: false,
    insetShadows: false,
    volumeLights: 0,
    pinnedVolumes: 0,
    fadingVolumes: false,
    maps: false,
    foveation: false,
    renderScale: false,
    refreshRates: [],
  };
}
