// The other end of background.ts.
import { type MergeOrder, mergeVolumes } from '../../geometry/merged/merge.ts';

self.onmessage = ({ data }: MessageEvent<MergeOrder>): void => {
  const steps = mergeVolumes(data);
  let step = steps.next();
  while (!step.done) step = steps.next();
  const volume = step.value;
  self.postMessage(volume, { transfer: volume ? [volume.positions.buffer, volume.indices.buffer] : [] });
};
