// The half of `shot` that runs in the browser.
import type { FrameStats, LightStats, Technique } from '../../src/frame/stats.ts';
import { toPng } from '../png.ts';
import { frameCounts, median } from '../statistics.ts';
import { createLightShifter } from './lights.ts';
import type { ShotOptions } from './options.ts';
import { type ModelFile, setStage } from './stage.ts';
import { surround } from './surroundings.ts';

/** Enough for buffers to reach their size, and for counts that are read back late to arrive. */
const WARM_UP_FRAMES = 2;

export interface ShotStats extends Omit<FrameStats, 'lights'> {
  frameMs: number;
  frames: number;
  lights: Technique[];
  lightDetails: LightStats[];
  adapter: string;
}

export interface Shot {
  png: string;
  stats: ShotStats;
  warnings: string[];
}

export async function shoot(files: ModelFile[], options: ShotOptions): Promise<Shot> {
  const samples = options.samples ?? (options.view === 'mask' ? 1 : 4);
  const { renderer, scene, lights, framing, warnings, finish } = await setStage(files, {
    ...options,
    samples,
  });
  await surround({ scene, lights }, options);
  renderer.view = options.view ?? 'lit';
  await renderer.prepare(scene);
  const png = options.out ? toPng(await renderer.capture(scene)) : '';

  const frames = options.frames ?? (options.stats ? 1 : 0);
  // A lone frame stands for all that the picture takes, so it may reuse nothing.
  if (!options.frames) renderer.optimisations = { silhouetteCache: false, mapCache: false };
  const shiftLights = createLightShifter(options.moving ? lights : [], 0.005 * framing.subjectMetres);
  const frameMs: number[] = [];
  const cpuMs: number[] = [];
  for (let frame = -WARM_UP_FRAMES; frames > 0 && frame < frames; frame++) {
    shiftLights(frame);
    const startMs = performance.now();
    renderer.render(scene);
    await finish();
    if (frame < 0) continue;
    frameMs.push(performance.now() - startMs);
    cpuMs.push(renderer.stats.cpuMs);
  }
  await finish();

  const { stats } = renderer;
  const { vendor, architecture } = renderer.device.adapterInfo;
  return {
    png,
    stats: {
      ...frameCounts(stats),
      frameMs: median(frameMs),
      cpuMs: median(cpuMs),
      frames,
      lights: stats.lights.map((light) => light.technique),
      lightDetails: stats.lights,
      adapter: `${vendor} ${architecture}`,
    },
    warnings: [...warnings, ...stats.notices],
  };
}
