// A layer's foveation, as frames start and stop reading screen-space textures.
import { createCase, lamp, props } from '../support/scenes/case.ts';
import { compare, inSession, type Quirks, renderer, step } from '../support/xr-app.ts';

/** Two plain frames, three with ambient occlusion, and two plain ones again. */
const OCCLUDED = [false, false, true, true, true, false, false];

export function foveationOver(quirks: Quirks, rung: string) {
  const subject = createCase(lamp(), props(), { width: 48 });
  const { scene } = subject;
  scene.ambient.sky = scene.ambient.ground = [0.3, 0.3, 0.3];
  return inSession(
    subject,
    quirks,
    async () => {
      scene.ambientOcclusion = true;
      await renderer.prepare(scene);
      renderer.governor.pinned = rung;
      const frames = [];
      for (const occluded of OCCLUDED) {
        scene.ambientOcclusion = occluded;
        // The rungs that foveate have given up the effect already, and a test wants both.
        renderer.governor.limits.ambientOcclusion = true;
        frames.push({ ...(await step()), offered: renderer.governor.workload.foveation });
      }
      return {
        foveation: frames.map(({ foveation }) => foveation),
        offered: frames.map(({ offered }) => Number(offered)),
        copies: frames.map(({ traffic }) => traffic.copies),
        misaligned: frames.filter(
          ({ foveation, traffic }) => foveation > 0 && traffic.readWhileShading.length > 0,
        ).length,
        readsInLayer: frames[4].traffic.readWhileShading.length > 0,
        // The first occluded frame against the last, and against a plain one.
        difference: compare(frames[2].color, frames[4].color).largest,
        effect: compare(frames[2].color, frames[1].color).largest,
      };
    },
    { view: 'lit', shadows: 'off' },
  );
}
