export type { Shadows, ShadowsOptions, ShadowsStats } from '../plugin/shadows.ts';
export type { ObjectOptions } from '../three/options.ts';
export { attachShadows } from './attach.ts';
