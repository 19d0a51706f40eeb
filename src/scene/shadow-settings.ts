// The settings that lights and meshes have for their shadows. scene/lights.ts and scene/mesh.ts say what each means.
import { checkChoice, checkNumber, checkPositive } from '../check.ts';

export const SHADOW_MODES = ['auto', 'volume', 'map', 'polar', 'off'] as const;
export const SHADOW_FILTERS = ['hard', 'pcf', 'pcss'] as const;
export type ShadowMode = (typeof SHADOW_MODES)[number];
export type ShadowFilter = (typeof SHADOW_FILTERS)[number];

export type ShadowTechnique = 'auto' | 'map' | 'capsules' | 'inset';
export const SHADOW_TECHNIQUES: readonly ShadowTechnique[] = ['auto', 'map', 'capsules', 'inset'];

export interface LightSettings {
  shadows: ShadowMode;
  shadowFilter: ShadowFilter;
  shadowMapSize: number | null;
  radius: number;
  priority: number;
  cascades: number;
  shadowDistance: number;
  farShadows: boolean;
}

export const LIGHT_DEFAULTS: Readonly<LightSettings> = {
  shadows: 'auto',
  shadowFilter: 'pcf',
  shadowMapSize: null,
  radius: 0,
  priority: 1,
  cascades: 3,
  shadowDistance: 60,
  farShadows: false,
};

/** Each returns its value, or throws an error that names the field. */
export const LIGHT_CHECKS: { [K in keyof LightSettings]: (value: LightSettings[K]) => LightSettings[K] } = {
  shadows: (value) => checkChoice('Light.shadows', value, SHADOW_MODES),
  shadowFilter: (value) => checkChoice('Light.shadowFilter', value, SHADOW_FILTERS),
  shadowMapSize: (value) => checkChoice('Light.shadowMapSize', value, [null, 64, 128, 256, 512, 1024, 2048]),
  radius: (value) => checkNumber('Light.radius', value, 0),
  priority: (value) => checkPositive('Light.priority', value),
  cascades: (value) => checkChoice('DirectionalLight.cascades', value, [1, 2, 3, 4]),
  shadowDistance: (value) => checkPositive('DirectionalLight.shadowDistance', value),
  farShadows: (value) => checkChoice('DirectionalLight.farShadows', value, [true, false]),
};
