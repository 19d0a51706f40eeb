// The check page's scenes must be able to fail.
import { expect, test } from 'vitest';
import { EYE_PIXELS, MOST_WRONG_PER_MILLION } from '../../xr-demos/check/examiner.ts';
import { judge } from '../../xr-demos/check/judge.ts';
import { firstHit } from '../../xr-demos/check/rays.ts';
import { createScene, eyesOf } from '../../xr-demos/check/scene.ts';
import { TRIALS } from '../../xr-demos/check/trials.ts';

const PIXELS = EYE_PIXELS / 4;

test.each(TRIALS)('$name fails if any one light loses its shadows, or all its light', (trial) => {
  const views = eyesOf(createScene(trial).scene, PIXELS);
  const picture = { width: 2 * PIXELS, height: PIXELS, data: new Uint8Array(8 * PIXELS ** 2) };
  const black = trial.lamps.map((lamp) => judge({ trial: { ...trial, lamps: [lamp] }, views, picture }));
  const allowed =
    (black.reduce((sum, each) => sum + each.lit + each.shadowed, 0) * MOST_WRONG_PER_MILLION) / 1e6;
  for (const { shadowed, tooDark, tooBright } of black) {
    expect(Math.min(shadowed, tooDark)).toBeGreaterThan(5 * allowed);
    expect(tooBright).toBe(0);
  }
});

test.each(TRIALS.filter(({ name }) => name.startsWith('z-')))('$name has its eyes where it says', (trial) => {
  for (const { worldFromView } of eyesOf(createScene(trial).scene, PIXELS)) {
    const eye = worldFromView.slice(12, 15);
    for (const { position } of trial.lamps) {
      const toLamp = position.map((value, axis) => value - eye[axis]);
      expect(firstHit(trial.boxes, eye, toLamp, 1) !== null).toBe(trial.name.startsWith('z-fail'));
    }
  }
});
