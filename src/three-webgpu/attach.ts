import type { Scene, WebGPURenderer } from 'three/webgpu';
import { invalid } from '../check.ts';
import type { Shadows, ShadowsOptions } from '../plugin/shadows.ts';
import { WebgpuAttachment } from './attachment.ts';

/** A new size of mask rebuilds the lit materials, so a window that is being dragged changes it only in steps. */
const STEP_PIXELS = 64;

/**
 * Gives the scene's lights Gloam's shadows, in every render that follows. Where that cannot be done, as when the
 * renderer runs on WebGL, it still resolves: three.js's own maps serve, and `fallback` says why.
 */
export async function attachShadows(
  renderer: WebGPURenderer,
  scene: Scene,
  options: ShadowsOptions = {},
): Promise<Shadows> {
  if (!renderer?.isWebGPURenderer)
    throw invalid('renderer', "a WebGPURenderer (a WebGLRenderer needs 'gloam/three-webgl')", renderer);
  return new WebgpuAttachment(renderer, scene, options, STEP_PIXELS).open();
}
