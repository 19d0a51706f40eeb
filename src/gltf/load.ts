import { checkChoice } from '../check.ts';
import { GloamError } from '../errors.ts';
import type { Model } from '../scene/model.ts';
import { type CompressedImage, compressedOf } from '../scene/texture.ts';
import { buildModel } from './build.ts';
import { aborted, Job, type LoadProgress } from './job.ts';
import { quote } from './json.ts';
import { type GltfSource, toSource } from './source.ts';
import { importWasm } from './wasm.ts';
import { readOffThread } from './worker-client.ts';

export interface LoadOptions {
  /** Aborting rejects the load with the code 'aborted'. */
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
  /** Hears each of `model.warnings`. Without it they go to the console. */
  onWarning?: (message: string) => void;
  /** False leaves the file as it is: bulbs, skies and outlines cast shadows, and `BLEND` always blends. */
  repair?: boolean;
}

/** Loads a .glb or .gltf file off the main thread. It touches no scene: add the result to yours. */
export async function loadGltf(source: GltfSource, options: LoadOptions = {}): Promise<Model> {
  const input = toSource(source);
  const {
    signal,
    onProgress,
    onWarning = (message) => console.warn(`${input.name || 'glTF'}: ${message}`),
  } = options;
  const repair = checkChoice('repair', options.repair ?? true, [true, false]);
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
    const description = await readOffThread({ source: input, repair }, controller.signal, (progress) =>
      call('onProgress', onProgress, progress),
    );
    for (const { image } of description.materials.flatMap(({ textures }) => Object.values(textures))) {
      const compressed = compressedOf(image);
      if (compressed) compressed.decode ??= decoderOf(compressed);
    }
    const { model } = await buildModel(description, new Job(controller.signal));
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

/** It runs on the page, since only a renderer that was denied a feature of its GPU has need of it. */
function decoderOf(image: CompressedImage): () => Promise<void> {
  const decode = async (): Promise<void> => {
    const [{ transcodeToPixels }, { takeWasmFrom }] = await Promise.all([
      import('./ktx2.ts'),
      import('./decoders.ts'),
    ]);
    takeWasmFrom(importWasm);
    image.pixels = await transcodeToPixels(image.file);
  };
  let decoding: Promise<void> | undefined;
  return () => (decoding ??= decode());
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
