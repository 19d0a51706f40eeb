// The page's side of the worker. Loads share one, which ends when it has nothing to do.
import { GloamError } from '../errors.ts';
import type { ModelDescription, NodeDescription } from './description.ts';
import { aborted, type LoadProgress, notDownloaded } from './job.ts';
import type { Order } from './source.ts';
import { importWasm, type WasmName } from './wasm.ts';
import type { WorkerReply, WorkerRequest } from './worker.ts';
import { fileStarter, packedStarter, type StartWorker } from './worker-start.ts';

type OnProgress = (progress: LoadProgress) => void;
/** The worker's replies, and the two ways in which it can fail as a whole. */
type News = Extract<WorkerReply, { id: number }> | { kind: 'unavailable' } | { kind: 'crashed' };

/** Long enough for a level that loads its pieces one after another. */
const IDLE_MS = 3000;
const NO_WORKER =
  'Gloam could not start its glTF worker, so models are read on the main thread, where they can hold frames up. ' +
  "Check that the Content Security Policy has worker-src 'self' blob:, and that the server has every file of the build.";

const listeners = new Map<number, (news: News) => void>();
let worker: Worker | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
let nextId = 0;
let hasWarned = false;

/** Reads in the worker. Where none can start, as in Node or under a strict policy, it reads in place. */
export async function readOffThread(
  order: Order,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<ModelDescription> {
  const ask = (start: StartWorker | null) => start && askWorker(start, order, signal, onProgress);
  const description = (await ask(fileStarter())) ?? (await ask(await packedStarter()));
  if (description) return description;
  // Only a page has frames to hold up.
  if (!hasWarned && globalThis.document) console.warn(NO_WORKER);
  hasWarned = true;
  const [{ readGltf }, { takeWasmFrom }] = await Promise.all([
    import('./read.ts'),
    import('./decoders.ts'),
  ]).catch((cause) => {
    throw notDownloaded("the loader's code", cause);
  });
  takeWasmFrom(importWasm);
  return readGltf(order, signal, onProgress);
}

/** Undefined if the worker does not start. */
function askWorker(
  start: StartWorker,
  order: Order,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<ModelDescription | undefined> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) return reject(aborted(signal));
    worker ??= startWorker(start);
    if (!worker) return resolve(undefined);
    const id = nextId++;
    worker.postMessage({ kind: 'read', id, order } satisfies WorkerRequest);
    clearTimeout(idleTimer);

    const leave = (): void => {
      signal.removeEventListener('abort', abort);
      listeners.delete(id);
      if (listeners.size === 0) idleTimer = setTimeout(stopWorker, IDLE_MS);
    };
    const abort = (): void => {
      leave();
      // Ending the worker stops it even in the middle of a long step.
      if (listeners.size === 0) stopWorker();
      else worker?.postMessage({ kind: 'abort', id } satisfies WorkerRequest);
      reject(aborted(signal));
    };
    signal.addEventListener('abort', abort);
    const nodes: NodeDescription[] = [];
    listeners.set(id, (news) => {
      if (news.kind === 'nodes') return void nodes.push(...news.nodes);
      if (news.kind === 'progress') return onProgress(news.progress);
      leave();
      if (news.kind === 'done') resolve({ ...news.description, nodes });
      else if (news.kind === 'unavailable') resolve(undefined);
      else if (news.kind === 'failed')
        reject(news.code ? new GloamError(news.code, news.error.message) : news.error);
      else
        reject(
          new GloamError(
            'limit-exceeded',
            'the loader stopped, probably for lack of memory. Simplify the model.',
          ),
        );
    });
  });
}

function startWorker(start: StartWorker): Worker | undefined {
  let started: Worker;
  try {
    started = start();
  } catch {
    return undefined;
  }
  let ready = false;
  started.onmessage = ({ data }: MessageEvent<WorkerReply>) => {
    if (data.kind === 'ready') ready = true;
    else if (data.kind === 'needs-wasm') sendWasm(started, data.name);
    else listeners.get(data.id)?.(data);
  };
  const fail = (event: Event): void => {
    event.preventDefault();
    if (worker !== started) return;
    stopWorker();
    for (const listener of [...listeners.values()]) listener({ kind: ready ? 'crashed' : 'unavailable' });
  };
  started.onerror = fail;
  started.onmessageerror = fail;
  return started;
}

async function sendWasm(to: Worker, name: WasmName): Promise<void> {
  const packed = await importWasm(name).catch((cause) => new Error(cause?.message));
  to.postMessage({ kind: 'wasm', name, packed } satisfies WorkerRequest);
}

function stopWorker(): void {
  clearTimeout(idleTimer);
  worker?.terminate();
  worker = undefined;
}
