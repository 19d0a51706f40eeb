import { FEATURE_AMBIENT_OCCLUSION, FEATURE_BEAMS, FEATURE_CONTACT } from '../../generated/layouts.ts';
import type { Scene } from '../../scene/scene.ts';
import type { FrameSettings } from '../settings.ts';

/** The FEATURE_ bit of each effect that the scene asks for and the quality allows. */
export function effectsOf(
  { fog, ambientOcclusion, contactShadows }: Scene,
  { quality }: FrameSettings,
): number {
  return (
    (fog && fog.density > 0 && fog.beams > 0 && quality.beams ? FEATURE_BEAMS : 0) |
    (ambientOcclusion && quality.ambientOcclusion ? FEATURE_AMBIENT_OCCLUSION : 0) |
    (contactShadows && quality.contactShadows ? FEATURE_CONTACT : 0)
  );
}

export function wantsEffects(scene: Scene, settings: FrameSettings): boolean {
  return effectsOf(scene, settings) !== 0;
}
