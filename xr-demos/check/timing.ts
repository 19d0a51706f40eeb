// How long a frame takes with one volume light, and with two.
import type { Light, Renderer, Scene } from 'gloam';
import { createScene, eyesOf } from './scene.ts';
import { zPassStage } from './trials.ts';

export const LIGHT_COUNTS = [1, 2] as const;
/** Firefox looks for finished work only every 100 ms, so nothing much shorter can be timed. */
const LEAST_BATCH_MS = 700;

export interface Timing {
  volumeLights: number;
  frameMs: number;
  frames: number;
}

/** The z-pass scene, with lamps that sway, so that no frame can reuse the last one's silhouettes. */
export class TimedScene {
  readonly scene: Scene;
  readonly #stage = zPassStage(2);
  readonly #lights: Light[];

  constructor() {
    ({ scene: this.scene, lights: this.#lights } = createScene(this.#stage));
  }

  show(volumeLights: number, seconds: number): void {
    this.#lights.forEach((light, i) => {
      light.visible = i < volumeLights;
      light.position[0] = this.#stage.lamps[i].position[0] + 0.6 * Math.sin(seconds + i);
    });
  }
}

/** Submits batches of frames without waiting between them, until one batch is long enough to trust. */
export async function timeFrames(
  renderer: Renderer,
  volumeLights: number,
  eyePixels: number,
): Promise<Timing> {
  const timed = new TimedScene();
  const views = eyesOf(timed.scene, eyePixels);
  renderer.setSize(2 * eyePixels, eyePixels);
  const timeBatch = async (frames: number): Promise<number> => {
    const startMs = performance.now();
    for (let frame = 0; frame < frames; frame++) {
      timed.show(volumeLights, frame / 72);
      renderer.render(timed.scene, { views });
    }
    await renderer.finished();
    return performance.now() - startMs;
  };

  timed.show(volumeLights, 0);
  await renderer.prepare(timed.scene);
  // The first frame also makes the attachments.
  await timeBatch(1);
  for (let frames = 2; ; ) {
    const ms = await timeBatch(frames);
    if (ms >= LEAST_BATCH_MS) return { volumeLights, frameMs: ms / frames, frames };
    frames = Math.ceil(frames * Math.min((1.25 * LEAST_BATCH_MS) / ms, 20));
  }
}
