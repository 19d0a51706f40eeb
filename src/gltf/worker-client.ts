// The page's side of the worker. Loads share one, which ends when it has nothing to do.
import { GloamError } from '../errors.ts';
import type { ModelDescription, NodeDescription } from './description.ts';
import { aborted, type LoadProgress } from './job.ts';
import type { Source } from './source.ts';
import type { WorkerReply, WorkerRequest } from './worker.ts';

type OnProgress = (progress: LoadProgress) => void;
/** The worker's replies, and the two ways in which it can fail as a whole. */
type News = Exclude<WorkerReply, { kind: 'ready' }> | { kind: 'unavailable' } | { kind: 'crashed' };

/** Long enough for a level that loads its pieces one after another. */
const IDLE_MS = 3000;

const listeners = new Map<number, (news: News) => void>();
let worker: Worker | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
let nextId = 0;

/** Reads in the worker. Where none can start, as in Node or under a strict policy, it reads in place. */
export async function readOffThread(
  source: Source,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<ModelDescription> {
  const description = await askWorker(source, signal, onProgress);
  if (description) return description;
  const { readGltf } = await import('./read.ts').catch((cause) => {
    throw new GloamError('fetch-failed', "the loader's code did not load. Check the connection.", { cause });
  });
  return readGltf(source, signal, onProgress);
}

function askWorker(
  source: Source,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<ModelDescription | undefined> {
  return new Promise((resolve, reject) => {
    worker ??= startWorker();
    if (!worker) return resolve(undefined);
    const id = nextId++;
    worker.postMessage({ id, source } satisfies WorkerRequest);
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
      else worker?.postMessage({ id } satisfies WorkerRequest);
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

function startWorker(): Worker | undefined {
  let started: Worker;
  try {
    // Bundlers look for exactly this form.
    started = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  } catch {
    return undefined;
  }
  let ready = false;
  started.onmessage = ({ data }: MessageEvent<WorkerReply>) => {
    if (data.kind === 'ready') ready = true;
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

function stopWorker(): void {
  clearTimeout(idleTimer);
  worker?.terminate();
  worker = undefined;
}
