import { checkChoice, checkNumber } from '../check.ts';
import type { PlannedLight } from '../frame/planned-light.ts';
import type { FrameSettings, Quality } from '../frame/settings.ts';
import type { LightStats } from '../frame/stats.ts';
import { DirectionalLight } from '../scene/lights.ts';
import { RectLight } from '../scene/rect-light.ts';
import type { Scene } from '../scene/scene.ts';
import type { Workload } from './ladder.ts';

/** Notes what the scene would use at the quality that the app asks for. `drawn` is of its last frame. */
export function measureWorkload(
  out: Workload,
  scene: Scene,
  shadows: FrameSettings['shadows'],
  wanted: Readonly<Quality>,
  drawn: readonly LightStats[],
  hasInsets = false,
): void {
  out.beams = wanted.beams && (scene.fog?.beams ?? 0) > 0;
  out.ambientOcclusion = wanted.ambientOcclusion && scene.ambientOcclusion;
  out.contactShadows = wanted.contactShadows && scene.contactShadows;
  out.capsuleShadows = wanted.capsuleShadows && scene.capsuleShadows;
  out.maps = out.softAreaShadows = out.farShadows = out.insetShadows = false;
  out.pinnedVolumes = 0;
  let automatic = 0;
  for (let i = 0; i < scene.lights.length; i++) {
    const light = scene.lights[i];
    if (!light.shown || drawn[i]?.technique === 'culled') continue;
    const mode = light.shadows === 'auto' ? shadows : light.shadows;
    if (light.shadows === 'volume') out.pinnedVolumes++;
    // A light with a size wants soft shadows, which volumes cannot give.
    if (mode === 'auto' && light.size === 0) automatic++;
    out.maps ||= mode === 'auto' || mode === 'map' || drawn[i]?.mapSize > 0;
    if (drawn[i]?.technique !== 'map') continue;
    out.softAreaShadows ||= wanted.softAreaShadows !== false && light instanceof RectLight;
    out.farShadows ||= wanted.farShadows !== false && light instanceof DirectionalLight && light.farShadows;
    out.insetShadows ||= wanted.insetShadows !== false && hasInsets;
  }
  out.volumeLights = Math.min(out.pinnedVolumes + automatic, wanted.volumeLights);
}

export function anyFadingVolumes(
  lights: readonly Pick<PlannedLight, 'technique' | 'volumeShare'>[],
): boolean {
  for (let i = 0; i < lights.length; i++)
    if (lights[i].volumeShare > 0 && lights[i].technique !== 'volume') return true;
  return false;
}

/** The lower of two qualities, field by field. */
export function limitQuality(out: Quality, a: Readonly<Quality>, b: Readonly<Quality>): void {
  out.beams = a.beams && b.beams;
  out.ambientOcclusion = a.ambientOcclusion && b.ambientOcclusion;
  out.contactShadows = a.contactShadows && b.contactShadows;
  out.capsuleShadows = a.capsuleShadows && b.capsuleShadows;
  out.softAreaShadows = a.softAreaShadows !== false && b.softAreaShadows !== false;
  out.farShadows = a.farShadows !== false && b.farShadows !== false;
  out.insetShadows = a.insetShadows !== false && b.insetShadows !== false;
  out.volumeLights = Math.min(a.volumeLights, b.volumeLights);
  out.mapScale = Math.min(a.mapScale, b.mapScale);
}

const MAP_SCALES = [1, 0.5, 0.25];

export function checkQuality(quality: Quality): Quality {
  checkNumber('quality.volumeLights', quality.volumeLights, 0, Infinity);
  checkChoice('quality.mapScale', quality.mapScale, MAP_SCALES);
  return quality;
}
