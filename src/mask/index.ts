export { createShadowMask, type ShadowMask, type ShadowMaskOptions } from './shadow-mask.ts';
