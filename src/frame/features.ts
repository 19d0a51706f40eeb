// Which FEATURE_ bits of lib/features.wgsl the lit surfaces of a frame need.
import * as bits from '../generated/layouts.ts';
import { DirectionalLight, type Light, SpotLight } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import type { Inventory } from './inventory.ts';
import type { Plan } from './plan.ts';
import type { FrameSettings, Quality } from './settings.ts';
import { mayBePolar, modeOf } from './techniques.ts';

/** The effects that the scene asks for and the quality allows. */
export function effectFeatures({ fog, ambientOcclusion, contactShadows }: Scene, quality: Quality): number {
  let features = 0;
  if (fog && fog.density > 0)
    features |= bits.FEATURE_FOG | (fog.beams > 0 && quality.beams ? bits.FEATURE_BEAMS : 0);
  if (ambientOcclusion && quality.ambientOcclusion) features |= bits.FEATURE_AMBIENT_OCCLUSION;
  if (contactShadows && quality.contactShadows) features |= bits.FEATURE_CONTACT;
  return features;
}

/**
 * What the scene could need from any viewpoint, so that turning the head does not call for new shaders.
 * `nearWalls` assumes that every light which may be polar is: it has no map unless no wall is in its reach.
 */
export function sceneFeatures(
  scene: Scene,
  { contents, skinned }: Inventory,
  settings: FrameSettings,
  nearWalls: boolean,
): number {
  const { lights } = scene;
  let rivals = 0;
  for (const light of lights)
    if (modeOf(light, settings) === 'auto' || modeOf(light, settings) === 'volume') rivals++;

  let features = effectFeatures(scene, settings.quality) | searchFeatures(lights.length);
  // These cost so little that all of a scene's surfaces take them, which halves the shaders to compile.
  if (contents.flat) features |= bits.FEATURE_FLAT;
  if (contents.uvTransforms) features |= bits.FEATURE_UV_TRANSFORMS;
  for (const { mesh } of skinned) {
    if (settings.quality.capsuleShadows && (scene.capsuleShadows || mesh.shadowTechnique === 'capsules'))
      features |= bits.FEATURE_CAPSULES;
  }
  for (const light of lights) {
    if (light instanceof SpotLight)
      features |= bits.FEATURE_SPOTS | (light.texture ? bits.FEATURE_COOKIES : 0);
    if (light instanceof DirectionalLight) features |= bits.FEATURE_SUNS;
    const mode = modeOf(light, settings);
    if (mode === 'off') continue;
    const volumes =
      mode === 'volume' || (mode === 'auto' && light.radius === 0 && settings.quality.volumeLights > 0);
    const fallback = mode === 'auto' && (!volumes || rivals > settings.quality.volumeLights);
    if (volumes) features |= bits.FEATURE_VOLUMES;
    const polar = fallback && contents.walls && mayBePolar(light);
    if (mode === 'polar' || polar) features |= bits.FEATURE_POLAR;
    if (volumes && contents.mapped) features |= mapFeatures(light) | bits.FEATURE_HYBRID_MAPS;
    if (mode === 'map' || (fallback && !(polar && nearWalls)) || (volumes && contents.blended))
      features |= mapFeatures(light);
    if (contents.tinting) features |= bits.FEATURE_TINT;
  }
  return features;
}

/** That, and whatever a cross-fade or a limit has added. */
export function frameFeatures(plan: Plan): number {
  let features = sceneFeatures(plan.scene, plan.inventory, plan.settings, true);
  for (const { volumeShare, mapShare, polarShare, light } of plan.lights) {
    if (volumeShare > 0) features |= bits.FEATURE_VOLUMES;
    if (polarShare > 0) features |= bits.FEATURE_POLAR;
    if (mapShare > 0) features |= mapFeatures(light);
  }
  for (const { hybrid, planned } of plan.maps.active) {
    if (hybrid.wanted) features |= mapFeatures(planned.light) | bits.FEATURE_HYBRID_MAPS;
  }
  return features;
}

/** Each bit comes with those before it, so that a pipeline for more lights can stand in for one for fewer. */
function searchFeatures(lightCount: number): number {
  return (
    (lightCount > 1 ? bits.FEATURE_SEVERAL_LIGHTS : 0) |
    (lightCount > bits.FEW_LIGHTS ? bits.FEATURE_LIGHT_GRID : 0) |
    (lightCount > 32 ? bits.FEATURE_MANY_LIGHTS : 0)
  );
}

function mapFeatures(light: Light): number {
  const { shadowFilter, radius } = light;
  const filter =
    shadowFilter === 'hard'
      ? bits.FEATURE_HARD_MAPS
      : shadowFilter === 'pcss' && radius > 0
        ? bits.FEATURE_PCSS
        : bits.FEATURE_PCF;
  return bits.FEATURE_MAPS | filter;
}
