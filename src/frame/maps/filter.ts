// How a light's maps are read.
import * as bits from '../../generated/layouts.ts';
import type { LightInput } from '../inputs.ts';

/** The share of a tile that PCSS may reach across. */
const PCSS_BORDER_SHARE = 1 / 10;
/** By FILTER_ number. */
const FEATURES = [bits.FEATURE_HARD_MAPS, bits.FEATURE_PCF, bits.FEATURE_PCSS];

/** A FILTER_ of maps/light-maps.wgsl. */
export function filterOf({ shadowFilter, radius }: LightInput): number {
  if (shadowFilter === 'hard') return bits.FILTER_HARD;
  return shadowFilter === 'pcss' && radius > 0 ? bits.FILTER_PCSS : bits.FILTER_PCF;
}

export function lookupFeatures(light: LightInput): number {
  return bits.FEATURE_SHADOW_LOOKUPS | FEATURES[filterOf(light)];
}

/** What is kept free round a tile of this size, so that the filter never needs its neighbour. */
export function borderTexelsOf(light: LightInput, size: number): number {
  return filterOf(light) === bits.FILTER_PCSS ? Math.ceil(size * PCSS_BORDER_SHARE) : bits.PCF_BORDER_TEXELS;
}
