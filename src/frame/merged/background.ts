// Merging takes seconds, so it runs in a worker. Where none can start, it runs in slices between frames.
import { type MergedVolume, type MergeOrder, mergeVolumes } from '../../geometry/merged/merge.ts';
import { Slices } from '../../slices.ts';

const SLICE_MS = 1;

function startWorker(): Worker {
  // Bundlers look for exactly this form.
  return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
}

/** A bundler that builds the file writes its own name for it above. Under any other, it would fail to start. */
let hasWorker = typeof Worker !== 'undefined' && !/["'`]\.\/worker\.js/.test(String(startWorker));

/** Gives null if it is aborted. */
export async function mergeInBackground(
  order: MergeOrder,
  signal: AbortSignal,
): Promise<MergedVolume | null> {
  if (hasWorker) {
    try {
      return await mergeInWorker(order, signal);
    } catch {
      hasWorker = false;
    }
  }
  const slices = new Slices(SLICE_MS);
  const steps = mergeVolumes(order);
  // The frame that asked is still being planned.
  await slices.next();
  while (!signal.aborted) {
    const { done, value } = steps.next();
    if (done) return value;
    if (slices.isSpent) await slices.next();
  }
  return null;
}

/** Each order has a worker of its own, which takes all its memory with it. */
function mergeInWorker(order: MergeOrder, signal: AbortSignal): Promise<MergedVolume | null> {
  const worker = startWorker();
  return new Promise<MergedVolume | null>((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(null));
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(event);
    };
    worker.postMessage(order);
  }).finally(() => worker.terminate());
}
