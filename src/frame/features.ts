// Which FEATURE_ bits of lib/features.wgsl a lit surface needs. Each technique's planner adds its own.
import * as bits from '../generated/layouts.ts';
import { DirectionalLight, SpotLight } from '../scene/lights.ts';
import { RectLight } from '../scene/rect-light.ts';
import type { Scene } from '../scene/scene.ts';
import type { LightInput } from './inputs.ts';
import type { Inventory } from './inventory.ts';

/** Flat shading and UV transforms cost so little that all of a scene's surfaces take them, which spares compiling. */
export function sceneFeatures({ fog }: Scene, { contents, palette }: Inventory): number {
  return (
    (fog && fog.density > 0 ? bits.FEATURE_FOG : 0) |
    (contents.flat ? bits.FEATURE_FLAT : 0) |
    (palette?.hasUvTransforms ? bits.FEATURE_UV_TRANSFORMS : 0)
  );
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

export function shapeFeatures(light: LightInput): number {
  if (light instanceof SpotLight) return bits.FEATURE_SPOTS | (light.texture ? bits.FEATURE_COOKIES : 0);
  if (light instanceof RectLight) return bits.FEATURE_SPOTS;
  return light instanceof DirectionalLight ? bits.FEATURE_SUNS : 0;
}
