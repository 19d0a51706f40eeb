// Ranks the lights that reach the view, gives each a technique, and cross-fades any change.
import { vec3 } from 'gl-matrix';
import { LIGHT_SLOTS, MAX_CLUSTERS, MAX_POLAR_LIGHTS, MAX_VOLUME_LIGHTS } from '../generated/layouts.ts';
import { type Light, PointLight, type ShadowMode } from '../scene/lights.ts';
import type { PlannedLight } from './planned-light.ts';
import type { FrameSettings } from './settings.ts';
import type { Technique } from './stats.ts';
import type { Viewer } from './viewer.ts';

/** Slots past this many hold lights that are fading out. */
export const MAX_LIGHTS = 256;
/** The stencil has room for the shadows of this many lights at once: one's result, and another's count. */
export const STENCIL_LIGHTS = 2;
const FADE_SECONDS = 0.3;
/** However slow the frames, a fade takes enough of them not to pop. */
const MAX_FADE_STEP = 0.045;
/** Evens out flicker, which would otherwise reshuffle the ranks. */
const IMPORTANCE_SECONDS = 0.5;
/** How much more important a rival must be to take a light's volumes. */
const INCUMBENCY = 1.5;
/** Under 'auto', only a point light with at most this range makes do with shadows from walls alone. */
const POLAR_RANGE_METRES = 6;

export const NOTICES = {
  lights: `More than ${MAX_LIGHTS} lights reach the view. The least important are faded out.`,
  volumes: `Volumes are limited to ${MAX_VOLUME_LIGHTS} lights and ${MAX_CLUSTERS} meshlets a frame. The least important lights use maps.`,
  polar: `Polar shadows are limited to ${MAX_POLAR_LIGHTS} lights. The least important use maps.`,
};

export function modeOf(light: Light, settings: FrameSettings): ShadowMode {
  return light.shadows === 'auto' ? settings.shadows : light.shadows;
}

export function mayBePolar(light: Light): boolean {
  return light instanceof PointLight && light.range <= POLAR_RANGE_METRES;
}

/** The part of a whole fade that this frame makes. */
export function fadeStep(deltaSeconds: number): number {
  return deltaSeconds === Infinity ? 1 : Math.min(deltaSeconds / FADE_SECONDS, MAX_FADE_STEP);
}

/**
 * Moves a share towards 0 or 1 along a squared sine. The first light into a dark region shows the most, so
 * even steps would pop on a display at one end of the fade or the other.
 */
export function approach(share: number, on: boolean, step: number): number {
  if (share === Number(on)) return share;
  const progress = Math.asin(Math.sqrt(Math.min(share, 1))) / (Math.PI / 2) + (on ? step : -step);
  return progress <= 0 ? 0 : progress >= 1 ? 1 : Math.sin((progress * Math.PI) / 2) ** 2;
}

/** Sorts `lights`, most important first. Importance does not depend on where the head is turned. */
export function rankLights(lights: PlannedLight[], viewer: Viewer, deltaSeconds: number): void {
  const blend = 1 - Math.exp(-deltaSeconds / IMPORTANCE_SECONDS);
  for (let i = 0; i < lights.length; i++) {
    const planned = lights[i];
    const { light, emitter } = planned;
    const distanceSquared = emitter.isSun ? 0 : vec3.squaredDistance(viewer.position, emitter.position);
    // Roughly the light that arrives near the viewer, less if its whole range looks small from there.
    const brightness = light.intensity * Math.max(light.color[0], light.color[1], light.color[2]);
    const arriving = emitter.isSun ? brightness : brightness / (distanceSquared + 4);
    const importance = (light.priority * arriving) / (1 + distanceSquared / emitter.range ** 2);
    planned.importance += (importance - planned.importance) * (planned.technique === 'culled' ? 1 : blend);

    // An insertion sort: it is stable, and allocates nothing.
    let place = i;
    for (; place > 0 && outranks(planned, lights[place - 1]); place--) lights[place] = lights[place - 1];
    lights[place] = planned;
  }
}

function outranks(a: PlannedLight, b: PlannedLight): boolean {
  return (
    a.importance * (a.technique === 'volume' ? INCUMBENCY : 1) >
    b.importance * (b.technique === 'volume' ? INCUMBENCY : 1)
  );
}

/** `lights` are ranked. */
export function assignTechniques(
  lights: readonly PlannedLight[],
  settings: FrameSettings,
  notices: Set<string>,
): void {
  const step = fadeStep(settings.deltaSeconds);
  // Pinned lights have first call on the budget.
  let autoVolumes = settings.quality.volumeLights;
  for (const { light } of lights) if (light.shadows === 'volume') autoVolumes--;
  let vacancies = vacanciesOf(lights, settings, step);
  let volumes = MAX_VOLUME_LIGHTS;
  let clusters = MAX_CLUSTERS;
  let polarRows = MAX_POLAR_LIGHTS;
  let slots = LIGHT_SLOTS;

  for (let rank = 0; rank < lights.length; rank++) {
    const planned = lights[rank];
    const { light, emitter } = planned;
    const mode = modeOf(light, settings);
    const volumesFit = volumes > 0 && planned.solidMeshlets <= clusters;

    let technique: Technique = mode === 'auto' ? 'map' : mode;
    const deserves = mode === 'auto' && light.radius === 0 && autoVolumes > 0 && volumesFit;
    if (deserves) autoVolumes--;
    if (deserves && (hasVolumes(planned) || vacancies-- > 0)) {
      technique = 'volume';
    } else if (mode === 'auto' && planned.walls > 0 && mayBePolar(light)) {
      technique = 'polar';
    }
    if (technique === 'volume' && !volumesFit) notices.add(NOTICES.volumes);
    if (technique === 'polar' && polarRows === 0) notices.add(NOTICES.polar);
    if (technique === 'volume' ? !volumesFit : technique === 'polar' && (polarRows === 0 || emitter.isSun))
      technique = 'map';

    // A light that has just come into view has nothing to fade from.
    fade(planned, technique, rank < MAX_LIGHTS, planned.technique === 'culled' ? 1 : step);
    if (rank >= MAX_LIGHTS) notices.add(NOTICES.lights);
    if (slots === 0) planned.presence = 0;
    if (planned.presence === 0) continue;
    slots--;
    if (!volumesFit) handToMap(planned, 'volumeShare');
    if (polarRows === 0) handToMap(planned, 'polarShare');
    if (planned.polarShare > 0) polarRows--;
    if (planned.volumeShare > 0) {
      volumes--;
      clusters -= planned.solidMeshlets;
    }
  }
}

function hasVolumes({ technique, volumeShare }: PlannedLight): boolean {
  return technique !== 'culled' && volumeShare > 0;
}

/**
 * How many 'auto' lights may begin to have volumes in this frame. Where the quality keeps to what the stencil holds,
 * so must a change of places: the newcomer waits on its map until the light that it replaces has faded out.
 */
function vacanciesOf(lights: readonly PlannedLight[], settings: FrameSettings, step: number): number {
  if (step === 1 || settings.quality.volumeLights > STENCIL_LIGHTS) return Infinity;
  let vacancies = STENCIL_LIGHTS;
  for (const planned of lights)
    if (hasVolumes(planned) || modeOf(planned.light, settings) === 'volume') vacancies--;
  return vacancies;
}

/** All shares move together, so that their sum holds and the shadow neither dips nor doubles. */
function fade(planned: PlannedLight, technique: Technique, present: boolean, step: number): void {
  const volume = Number(technique === 'volume') - planned.volumeShare;
  const map = Number(technique === 'map') - planned.mapShare;
  const polar = Number(technique === 'polar') - planned.polarShare;
  const farthest = Math.max(Math.abs(volume), Math.abs(map), Math.abs(polar));
  const part = farthest > 0 ? 1 - approach(farthest, false, step) / farthest : 1;
  planned.volumeShare = part === 1 ? Number(technique === 'volume') : planned.volumeShare + volume * part;
  planned.mapShare = part === 1 ? Number(technique === 'map') : planned.mapShare + map * part;
  planned.polarShare = part === 1 ? Number(technique === 'polar') : planned.polarShare + polar * part;
  planned.presence = approach(planned.presence, present, step);
  planned.technique = technique;
}

function handToMap(planned: PlannedLight, share: 'volumeShare' | 'polarShare'): void {
  planned.mapShare += planned[share];
  planned[share] = 0;
}
