import { DirectionalLight } from '../../scene/lights.ts';
import type { Scene } from '../../scene/scene.ts';
import type { LightInput } from '../inputs.ts';
import { type FrameSettings, modeOf } from '../settings.ts';

/** Volumes reach any distance by themselves. */
export function mayCastFar(light: LightInput, settings: FrameSettings): boolean {
  if (!(light instanceof DirectionalLight && light.farShadows)) return false;
  const mode = modeOf(light, settings);
  return mode !== 'off' && mode !== 'volume';
}

export function wantsFar({ lights }: Scene, settings: FrameSettings): boolean {
  for (let i = 0; i < lights.length; i++) if (mayCastFar(lights[i], settings)) return true;
  return false;
}
