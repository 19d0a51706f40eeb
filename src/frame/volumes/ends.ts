// Lists what a light's volumes may end at, for volumes/reach.wgsl to try on each part.
import { MAX_KERNELS, MAX_RECEIVER_BOXES } from '../../generated/layouts.ts';
import type { Optimisations } from '../settings.ts';
import type { Occluders } from './occluders.ts';
import type { VolumeLight } from './plan.ts';

/** Each of a light's meshlets is tested against all of a list, so where there are many the lists are shorter. */
const MOST_TESTS = 2 ** 21;

/** The room in the lists is shared out evenly among `lightCount` lights. */
export function listEnds(
  { planned, litBoxes, occluders }: VolumeLight,
  chosen: Occluders,
  lightCount: number,
  { lastReceivers, firstOccluders }: Optimisations,
): void {
  const { lit, solidMeshlets, emitter, receivers } = planned;
  if (emitter.isSun || !(lastReceivers || firstOccluders)) {
    litBoxes.length = occluders.length = 0;
    return;
  }
  const affordable = MOST_TESTS / solidMeshlets;

  // Where they are not listed one by one, one box stands for them all.
  const isListed = lastReceivers && lit.length <= Math.min(affordable, MAX_RECEIVER_BOXES / lightCount);
  const boxCount = isListed ? lit.length : 1;
  for (let i = 0; i < boxCount; i++) litBoxes[i] = isListed ? lit[i].box : receivers;
  litBoxes.length = boxCount;

  const room = firstOccluders ? Math.floor(Math.min(affordable, MAX_KERNELS / lightCount)) : 0;
  let count = 0;
  for (let i = 0; i < chosen.count && count < room; i++)
    if (chosen.all[i].blocks) occluders[count++] = chosen.all[i];
  occluders.length = count;
}
