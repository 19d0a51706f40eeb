import type { ShadowMode } from 'gloam';
import { createScene } from '../../perf/engines/gloam.ts';
import { toGlb } from '../../perf/glb.ts';
import type { SceneName } from '../../perf/rows.ts';
import { createWorkload } from '../../perf/workloads.ts';
import { fly } from '../../tools/budget/flight.ts';
import type { Budget } from '../../tools/budget/limits.ts';
import { freshRenderer } from '../support/fresh-renderer.ts';
import { CUBE, KNOT, place, SHEET } from '../support/shapes.ts';

/** Flies one of the benchmark's scenes. */
export async function flyScene(
  name: SceneName,
  shadows: ShadowMode,
  { size, path }: Budget,
  modelsUrl: string,
) {
  const workload = await createWorkload(name, modelsUrl);
  const { scene } = await createScene(workload);
  scene.camera.fovYRadians = (workload.head.fovDegrees * Math.PI) / 180;
  // Not a shared one, whose `gpuBytes` would depend on the tests that ran before.
  const renderer = await freshRenderer(2 * size[0], size[1]);
  Object.assign(renderer, { stereo: true, shadows });
  return fly(renderer, scene, path).finally(() => renderer.dispose());
}

export async function smallLevel() {
  const meshes = [
    place(SHEET, [0, 0, 0], 6, { name: 'floor' }),
    place(CUBE, [1, 0.5, 0], 1, { name: 'crate' }),
    place(KNOT, [-1, 1, 0], 1, { name: 'chandelier' }),
  ];
  return [...(await toGlb(meshes))];
}
