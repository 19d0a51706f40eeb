import type { Renderer, Scene, View } from 'gloam';

/** The mean over all pixels, before the depth test. The picture holds at most 255 in any one. */
export async function volumeFragmentsPerPixel(
  renderer: Renderer,
  scene: Scene,
  views?: View[],
): Promise<number> {
  const shown = renderer.view;
  renderer.view = 'overdraw';
  const { data } = await renderer.capture(scene, { views });
  renderer.view = shown;
  let fragments = 0;
  for (let i = 0; i < data.length; i += 4) fragments += data[i];
  return fragments / (data.length / 4);
}
