// Which FEATURE_ bits of lib/features.wgsl a lit surface needs.
import * as bits from '../generated/layouts.ts';
import { DirectionalLight, type Light, SpotLight } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import type { Inventory } from './inventory.ts';
import type { LightMaps } from './maps/light-maps.ts';
import type { PlannedLight } from './planned-light.ts';
import type { FrameSettings, Quality } from './settings.ts';
import { modeOf } from './techniques.ts';

/** The effects that the scene asks for and the quality allows. */
export function effectFeatures({ fog, ambientOcclusion, contactShadows }: Scene, quality: Quality): number {
  let features = 0;
  if (fog && fog.density > 0)
    features |= bits.FEATURE_FOG | (fog.beams > 0 && quality.beams ? bits.FEATURE_BEAMS : 0);
  if (ambientOcclusion && quality.ambientOcclusion) features |= bits.FEATURE_AMBIENT_OCCLUSION;
  if (contactShadows && quality.contactShadows) features |= bits.FEATURE_CONTACT;
  return features;
}

/** These cost so little that all of a scene's surfaces take them, which halves the shaders to compile. */
export function contentFeatures({ contents }: Inventory): number {
  return (contents.flat ? bits.FEATURE_FLAT : 0) | (contents.uvTransforms ? bits.FEATURE_UV_TRANSFORMS : 0);
}

/** Each bit comes with those before it, so that a pipeline for more lights can stand in for one for fewer. */
export function searchFeatures(lightCount: number): number {
  return (
    (lightCount > 0 ? bits.FEATURE_LIGHTS : 0) |
    (lightCount > 1 ? bits.FEATURE_SEVERAL_LIGHTS : 0) |
    (lightCount > bits.FEW_LIGHTS ? bits.FEATURE_LIGHT_GRID : 0) |
    (lightCount > 32 ? bits.FEATURE_MANY_LIGHTS : 0)
  );
}

/** Notes what a light needs of a shader, once its shadows have been planned. */
export function noteFeatures(planned: PlannedLight, maps: LightMaps, isMasked: boolean): void {
  const { light, volumeShare, mapShare, polarShare } = planned;
  let features = shapeFeatures(light);
  if (volumeShare > 0) features |= bits.FEATURE_VOLUMES;
  if (polarShare > 0) features |= bits.FEATURE_POLAR;
  if (mapShare > 0) features |= bits.FEATURE_MAPS | filterFeature(light);
  if (maps.hybrid.wanted) features |= bits.FEATURE_HYBRID_MAPS | filterFeature(light);
  if (maps.tint.wanted) features |= bits.FEATURE_TINT;
  planned.features = features | (volumeShare > 0 && isMasked ? bits.FEATURE_MASK : 0);
  planned.blendedFeatures = features | (maps.main.wanted ? bits.FEATURE_MAPS | filterFeature(light) : 0);
}

/**
 * All that the scene's settings allow any frame to need, from any viewpoint and on any rung. A pipeline with these
 * stands in while one that fits a draw better compiles.
 */
export function possibleFeatures(scene: Scene, inventory: Inventory, settings: FrameSettings): number {
  const { contents, skinned } = inventory;
  let features = effectFeatures(scene, settings.quality) | contentFeatures(inventory);
  for (const { mesh } of skinned)
    if (scene.capsuleShadows || mesh.shadowTechnique === 'capsules') features |= bits.FEATURE_CAPSULES;
  for (const light of scene.lights) {
    const mode = modeOf(light, settings);
    features |= shapeFeatures(light);
    if (mode === 'off') continue;
    features |= bits.FEATURE_MAPS | filterFeature(light) | (contents.tinting ? bits.FEATURE_TINT : 0);
    if (mode === 'polar' || (mode === 'auto' && contents.walls)) features |= bits.FEATURE_POLAR;
    if (mode === 'auto' || mode === 'volume')
      features |= bits.FEATURE_VOLUMES | bits.FEATURE_MASK | (contents.mapped ? bits.FEATURE_HYBRID_MAPS : 0);
  }
  return features | searchFeatures(scene.lights.length);
}

function shapeFeatures(light: Light): number {
  if (light instanceof SpotLight) return bits.FEATURE_SPOTS | (light.texture ? bits.FEATURE_COOKIES : 0);
  return light instanceof DirectionalLight ? bits.FEATURE_SUNS : 0;
}

function filterFeature({ shadowFilter, radius }: Light): number {
  if (shadowFilter === 'hard') return bits.FEATURE_HARD_MAPS;
  return shadowFilter === 'pcss' && radius > 0 ? bits.FEATURE_PCSS : bits.FEATURE_PCF;
}
