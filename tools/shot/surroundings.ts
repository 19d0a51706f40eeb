import { Environment, loadHdr } from 'gloam';
import { createStudioLight, hasPolishedMetal } from '../../xr-demos/shared/studio-light.ts';
import type { ShotOptions } from './options.ts';
import type { Stage } from './stage.ts';

async function loadPanorama(url: string): Promise<Environment> {
  const file = await (await fetch(url)).blob();
  if ((await file.slice(0, 2).text()) === '#?') return new Environment({ image: await loadHdr(file) });
  const image = await createImageBitmap(file).catch(() => {
    throw new Error('--environment is not a Radiance .hdr, PNG, JPEG, WebP or AVIF image. Convert it.');
  });
  return new Environment({ image });
}

/** `options.environment` is a URL by now, unless it is one of the two words. */
export async function surround(
  { scene, lights }: Pick<Stage, 'scene' | 'lights'>,
  options: ShotOptions,
): Promise<void> {
  const isLitByDefault =
    !options.light && options.ambient === undefined && lights.every(({ parent }) => parent === scene);
  const choice = options.environment ?? (isLitByDefault && hasPolishedMetal(scene) ? 'studio' : 'none');
  if (choice === 'none') return;
  const environment = choice === 'studio' ? createStudioLight() : await loadPanorama(choice);
  // Like ambient light, it keeps its look under an exposure that was fitted.
  const fitted = options.exposure === undefined ? scene.exposure : 1;
  environment.intensity /= fitted;
  environment.backgroundIntensity /= fitted;
  scene.environment = environment;
}
