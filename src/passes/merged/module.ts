// Merged volumes are drawn by the other volumes' shader, so they join a painter without a shader being linked again.
import { MergedPlanner } from '../../frame/merged/planner.ts';
import type { Stillness } from '../../frame/merged/stillness.ts';
import type { Painter } from '../../painter.ts';
import { MergedPass } from './pass.ts';

export async function addMergedVolumes({ planner, backend }: Painter, stillness: Stillness): Promise<void> {
  const { stores, volumes } = backend;
  const pass = await MergedPass.create(stores.gpu, volumes.stencil.program);
  const merging = new MergedPlanner(planner.plan, stillness, (cause) =>
    stores.fail("A still light's volumes could not be merged", cause, 'Its shadows are still right.'),
  );
  stores.gpu.device.lost.then(() => merging.dispose());
  planner.techniques.push(merging);
  backend.techniques.push(pass);
  volumes.stencil.merged = pass;
}
