// Fitting light to a scene takes a ray caster, which is fetched when one of these is first called.
import { checkInstance } from '../check.ts';
import { failure } from '../errors.ts';
import { Camera } from '../scene/camera.ts';
import type { Light } from '../scene/lights.ts';
import { SceneNode } from '../scene/node.ts';
import { Scene } from '../scene/scene.ts';

function notLoaded(cause: unknown): never {
  throw failure('fetch-failed', 'The light meter failed to load', cause, 'Reload the page.');
}

/**
 * Sets `scene.exposure` to suit the lights on what the camera sees, and returns it. A picture that is neither washed
 * out nor black keeps the exposure that it has. It casts rays on the calling thread, so call it while loading.
 */
export async function fitExposure(scene: Scene): Promise<number> {
  checkInstance('scene', scene, Scene, 'a Scene');
  scene.exposure = (await import('./exposure.ts').catch(notLoaded)).exposureOfScene(scene);
  return scene.exposure;
}

/**
 * Lights for the meshes at or below `root`, placed in the world, for an exposure of 1: a sun, and a lamp if the sun
 * misses most of what the camera sees. Add them to the scene.
 */
export async function createDefaultLights(root: SceneNode, camera: Camera): Promise<Light[]> {
  checkInstance('root', root, SceneNode, 'a SceneNode');
  checkInstance('camera', camera, Camera, 'a Camera');
  return (await import('./default-lights.ts').catch(notLoaded)).defaultLightsFor(root, camera);
}
