import type { Renderer, Scene, View } from 'gloam';

/** Firefox takes a tenth of a second to say that the GPU has finished. */
const FRAMES_A_WAIT = 8;

/** Draws frames of a few pixels, while the renderer's background work goes on, until `isDone` or the time is up. */
export async function renderUntil(
  renderer: Renderer,
  scene: Scene,
  views: readonly View[],
  isDone: () => boolean,
  mostMs: number,
): Promise<void> {
  const small = views.map((view, i) => ({ ...view, viewport: { x: i * 2, y: 0, width: 2, height: 2 } }));
  const startMs = performance.now();
  do {
    for (let i = 0; i < FRAMES_A_WAIT; i++) renderer.render(scene, { views: small });
    await renderer.finished();
  } while (!isDone() && performance.now() - startMs < mostMs);
}
