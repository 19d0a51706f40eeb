import { GloamError } from '../errors.ts';
import type { Model } from '../scene/model.ts';
import { buildModel } from './build.ts';
import { aborted, Job, type LoadProgress } from './job.ts';
import { quote } from './json.ts';
import { type GltfSource, toSource } from './source.ts';
import { readOffThread } from './worker-client.ts';

export interface LoadOptions {
  /** Aborting rejects the load with the code 'aborted'. */
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
  /** Hears each of `model.warnings`. Without it they go to the console. */
  onWarning?: (message: string) => void;
}

/** Loads a .glb or .gltf file off the main thread. It touches no scene: add the result to yours. */
export async function loadGltf(source: GltfSource, options: LoadOptions = {}): Promise<Model> {
  const input = toSource(source);
  const {
    signal,
    onProgress,
    onWarning = (message) => console.warn(`${input.name || 'glTF'}: ${message}`),
  } = options;
  const controller = new AbortController();
  const forwardAbort = (): void => controller.abort(signal?.reason);
  signal?.addEventListener('abort', forwardAbort);

  // A callback that throws ends the load, on whichever side of the worker it was called from.
  let callbackError: GloamError | undefined;
  const call = <T>(name: string, callback: ((value: T) => void) | undefined, value: T): void => {
    try {
      if (!controller.signal.aborted) callback?.(value);
    } catch (cause) {
      callbackError = new GloamError('callback-failed', `${name} threw ${cause}.`, { cause });
      controller.abort();
    }
  };

  try {
    if (signal?.aborted) throw aborted(signal);
    const description = await readOffThread(input, controller.signal, (progress) =>
      call('onProgress', onProgress, progress),
    );
    const model = await buildModel(description, new Job(controller.signal));
    for (const message of model.warnings) call('onWarning', onWarning, message);
    call('onProgress', onProgress, { stage: 'prepare', fraction: 1, loadedBytes: description.loadedBytes });
    if (callbackError) throw callbackError;
    return model;
  } catch (thrown) {
    const error = callbackError ?? (signal?.aborted ? aborted(signal) : toGloamError(thrown));
    const message = `Cannot load ${input.name ? quote(input.name) : 'the model'}: ${error.message}`;
    throw new GloamError(error.code, message, { cause: error.cause });
  } finally {
    signal?.removeEventListener('abort', forwardAbort);
  }
}

function toGloamError(cause: unknown): GloamError {
  if (cause instanceof GloamError) return cause;
  if (cause instanceof RangeError && /alloc|memory/i.test(cause.message)) {
    return new GloamError('limit-exceeded', 'this device ran out of memory. Simplify the model.', { cause });
  }
  return new GloamError(
    'invalid-gltf',
    `the loader failed unexpectedly (${cause}). Check the file with a glTF validator.`,
    { cause },
  );
}
