import * as webgl from 'gloam/three-webgl';
import * as webgpu from 'gloam/three-webgpu';
import { stereoViews } from '../test/support/views.ts';
import { playThree } from './engines/three.ts';
import type { Row } from './rows.ts';
import { createWorkload } from './workloads.ts';

const PLUG_INS = { 'three-webgl': webgl, 'three-webgpu': webgpu };
const WARM_UP_FRAMES = 2;

export type Engine = keyof typeof PLUG_INS;

export interface Race {
  /** Frame times with the renderer's own maps, and with the plug-in. */
  ownMs: number[];
  pluginMs: number[];
  bytesCopied: number;
  /** The mask's own passes, where the GPU can time them. */
  passMs: Record<string, number>;
}

/** The two take turns, frame by frame, so they share any noise. */
export async function race(row: Row, engine: Engine, modelsUrl: string, frames: number): Promise<Race> {
  const { scene } = row.entrants[0];
  const workload = await createWorkload(scene, modelsUrl);
  const views = stereoViews({ ...workload.head, width: row.width, height: row.height });
  const assignment = { row, entrant: { engine, shadows: 'map', scene } as const, workload, views };
  let shadows!: webgl.Shadows;
  const players = [
    await playThree(assignment),
    await playThree(assignment, async (renderer, root) => {
      shadows = await PLUG_INS[engine].attachShadows(renderer as never, root);
      return shadows;
    }),
  ];

  // The first look starts the timing.
  const { passMs } = shadows.stats;
  const times: number[][] = [[], []];
  for (let frame = 0; frame < WARM_UP_FRAMES + frames; frame++) {
    for (const index of frame % 2 ? [0, 1] : [1, 0]) {
      // three.js draws shadow maps only once in each of the browser's frames.
      await new Promise(requestAnimationFrame);
      const startMs = performance.now();
      players[index].draw(frame);
      await players[index].finish();
      if (frame >= WARM_UP_FRAMES) times[index].push(performance.now() - startMs);
    }
  }
  const { fallback, stats } = shadows;
  for (const player of players) player.dispose();
  if (fallback) throw fallback;
  if (stats.volumeTriangles === 0) throw new Error('The plug-in drew no shadow volumes.');
  return { ownMs: times[0], pluginMs: times[1], bytesCopied: stats.bytesCopied, passMs };
}
