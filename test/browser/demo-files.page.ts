// Files for the demo pages, and what needs no page of its own.
import { toGlb } from '../../perf/glb.ts';
import type { Budget } from '../../tools/budget/limits.ts';
import { frameCounts } from '../../tools/statistics.ts';
import { createLevel, HEADSET_QUALITY } from '../../xr-demos/level/level.ts';
import { tourOf, visit } from '../../xr-demos/level/tour.ts';
import { sharedRenderer } from '../support/renderers.ts';
import { CUBE, place, SHEET } from '../support/shapes.ts';
import { measureWork } from '../support/work.ts';

function drop(name: string, content: BlobPart) {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([content], name));
  document
    .querySelector('canvas')
    .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
}

export const dropText = (name: string, text: string) => drop(name, text);

/** A cube of that name, on a sheet. */
export async function dropModel(meshName: string, { truncated = false } = {}) {
  const bytes = await toGlb([
    place(CUBE, [0, 0.5, 0], 1, { name: meshName }),
    place(SHEET, [0, 0, 0], 4, { name: 'sheet' }),
  ]);
  drop('model.glb', truncated ? bytes.slice(0, -100) : bytes);
}

export async function viewerState() {
  const { studio, orbit, renderer } = await (await import('../../xr-demos/viewer/main.ts')).viewer;
  const [lamp] = studio.lamps;
  return {
    lamp: lamp.position,
    lampAt: orbit.project(lamp.position),
    eye: orbit.stop.eye,
    frames: renderer.stats.frames,
  };
}

/** The counts of two frames at each stop of the tour, for two eyes as wide as a Quest's. */
export async function flyTour({ size: [width, height] }: Budget) {
  const level = await createLevel();
  const renderer = await sharedRenderer({ width: 2 * width, height, samples: 4 });
  renderer.stereo = true;
  renderer.quality = HEADSET_QUALITY;
  level.scene.camera.fovYRadians = (104 * Math.PI) / 180;
  await renderer.prepare(level.scene);
  const frames = [];
  for (const [i, stop] of tourOf(level).entries()) {
    // The first redraws what the second keeps, and volume triangles are read back a frame late.
    for (const seconds of [i, i + 0.5]) {
      visit(level, stop, seconds);
      const { passLabels } = await measureWork(renderer.device, () => renderer.render(level.scene));
      await renderer.finished();
      const volumeLights = renderer.stats.lights.filter(({ technique }) => technique === 'volume').length;
      frames.push({
        stop: i + 1,
        volumeLights,
        hasMaskPass: passLabels.includes('mask'),
        ...frameCounts(renderer.stats),
      });
    }
  }
  return frames;
}
