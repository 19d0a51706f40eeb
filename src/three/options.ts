import type { Object3D } from 'three';
import { checkChoice, invalid } from '../check.ts';
import type { DirectionalLightOptions } from '../scene/lights.ts';
import type { MeshOptions } from '../scene/mesh.ts';
import {
  LIGHT_CHECKS,
  LIGHT_DEFAULTS,
  type LightSettings,
  SHADOW_TECHNIQUES,
} from '../scene/shadow-settings.ts';

const LIGHT_FIELDS = Object.keys(LIGHT_CHECKS) as (keyof LightSettings)[];
const MESH_FIELDS = ['shadowOnly', 'shadowTechnique', 'wall'] as const;

/** The settings of Gloam's lights and meshes for which three.js has no property. */
export interface ObjectOptions
  extends Pick<
      DirectionalLightOptions,
      | 'shadows'
      | 'shadowFilter'
      | 'shadowMapSize'
      | 'radius'
      | 'priority'
      | 'cascades'
      | 'shadowDistance'
      | 'farShadows'
    >,
    Pick<MeshOptions, 'shadowOnly' | 'shadowTechnique' | 'wall'> {
  /** This object and everything below it cast no shadow from the light. */
  holder?: Object3D | null;
}

export function checkObject<T extends Object3D>(field: string, object: T): T {
  if (object?.isObject3D) return object;
  throw invalid(field, 'a three.js object (for a loaded file, its `scene`)', object);
}

/** Throws now what would otherwise fail in some later frame. */
export function checkOptions(options: ObjectOptions): void {
  for (const field of Object.keys(options ?? {})) {
    checkChoice<string>('Each option', field, [...LIGHT_FIELDS, 'holder', ...MESH_FIELDS]);
  }
  checkChoice('shadowTechnique', options?.shadowTechnique ?? 'auto', SHADOW_TECHNIQUES);
  if (options?.holder) checkObject('holder', options.holder);
  for (const field of LIGHT_FIELDS) LIGHT_CHECKS[field]((options?.[field] ?? LIGHT_DEFAULTS[field]) as never);
}
