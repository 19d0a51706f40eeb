// The two ways to start the loader's worker. Vite and webpack build it as a file of its own. Under esbuild
// there is no such file, and under an import map its imports would fail, since a worker has no map. There it
// starts from a copy that is packed into a string. That is second best: a page's policy may forbid it.

export type StartWorker = () => Worker;

function startFromFile(): Worker {
  // Bundlers look for exactly this form.
  return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
}

/** A bundler that builds the file writes its own name for it above. Trying it instead would log a 404. */
let hasFile = !/["'`]\.\/worker\.js/.test(String(startFromFile));
let packedUrl: string | undefined;

/** Null where there is no such file. */
export function fileStarter(): StartWorker | null {
  return hasFile ? startFromFile : null;
}

/** Null where there are no workers, or the copy cannot be had. */
export async function packedStarter(): Promise<StartWorker | null> {
  if (typeof Worker === 'undefined') return null;
  const script = (await import('./packed-worker.ts').catch(() => null))?.PACKED_WORKER;
  if (!script) return null;
  return () => {
    packedUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
    const worker = new Worker(packedUrl, { type: 'module' });
    // Once this way has worked, the file need not fail again.
    worker.addEventListener('message', () => (hasFile = false), { once: true });
    return worker;
  };
}
