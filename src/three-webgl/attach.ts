import type { Scene, WebGLRenderer } from 'three';
import { invalid } from '../check.ts';
import type { Shadows, ShadowsOptions } from '../plugin/shadows.ts';
import { WebglAttachment } from './attachment.ts';

/**
 * Gives the scene's lights Gloam's shadows, in every render that follows. Where that cannot be done, as without
 * WebGPU, it still resolves: three.js's own maps serve, and `fallback` says why.
 */
export async function attachShadows(
  renderer: WebGLRenderer,
  scene: Scene,
  options: ShadowsOptions = {},
): Promise<Shadows> {
  if (!('isWebGLRenderer' in Object(renderer)))
    throw invalid('renderer', "a WebGLRenderer (a WebGPURenderer needs 'gloam/three-webgpu')", renderer);
  // Every pixel of the mask is copied, so it has none to spare.
  return new WebglAttachment(renderer, scene, options, 1).open();
}
