// Which FEATURE_ bits of lib/features.wgsl the lit surfaces of a frame need.
import { FEATURE_MANY_LIGHTS, FEATURE_SPOTS, FEATURE_VOLUMES } from '../generated/layouts.ts';
import { SpotLight } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import type { Inventory } from './inventory.ts';
import type { Plan } from './plan.ts';
import type { FrameSettings } from './settings.ts';

/** What the scene could need from any viewpoint, so that turning the head does not call for new shaders. */
export function sceneFeatures(scene: Scene, _inventory: Inventory, settings: FrameSettings): number {
  let features = scene.lights.length > 32 ? FEATURE_MANY_LIGHTS : 0;
  for (const light of scene.lights) {
    const mode = light.shadows === 'auto' ? settings.shadows : light.shadows;
    if (mode === 'auto' || mode === 'volume') features |= FEATURE_VOLUMES;
    if (light instanceof SpotLight) features |= FEATURE_SPOTS;
  }
  return features;
}

export function frameFeatures(plan: Plan): number {
  return (
    sceneFeatures(plan.scene, plan.inventory, plan.settings) |
    (plan.volumes.lights.length > 0 ? FEATURE_VOLUMES : 0)
  );
}
