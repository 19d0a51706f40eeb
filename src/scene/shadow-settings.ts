// The choices that lights and meshes offer for their shadows.

export const SHADOW_MODES = ['auto', 'volume', 'map', 'polar', 'off'] as const;
export const SHADOW_FILTERS = ['hard', 'pcf', 'pcss'] as const;
export type ShadowMode = (typeof SHADOW_MODES)[number];
export type ShadowFilter = (typeof SHADOW_FILTERS)[number];

export type ShadowTechnique = 'auto' | 'map' | 'capsules' | 'inset';
export const SHADOW_TECHNIQUES: readonly ShadowTechnique[] = ['auto', 'map', 'capsules', 'inset'];
