import { GloamError } from '../errors.ts';
import { remember } from './json.ts';

const loading = new Map<string, Promise<unknown>>();

/** Loads a decoder the first time that a file needs it. After a failure, the next file tries again. */
export function loadDecoder<T>(name: string, load: () => Promise<T>): Promise<T> {
  return remember(loading, name, () =>
    load().catch((cause) => {
      loading.delete(name);
      const cure = "Check the connection, and that the page's Content Security Policy allows WebAssembly";
      throw new GloamError('fetch-failed', `the ${name} decoder did not load (${cause}). ${cure}.`, {
        cause,
      });
    }),
  ) as Promise<T>;
}

/** What wrap-decoders.mjs writes. */
interface EmscriptenModule {
  create(options: object): Promise<unknown>;
  wasmUrl: URL;
}

export async function instantiate<T>({ create, wasmUrl }: EmscriptenModule): Promise<T> {
  // Emscripten would log what it then throws.
  return (await create({ wasmBinary: await readWasm(wasmUrl), print() {}, printErr() {} })) as T;
}

async function readWasm(url: URL): Promise<ArrayBuffer | Uint8Array> {
  // Node does not fetch files. Unlike an import, this way to its file system is invisible to bundlers.
  const files = url.protocol === 'file:' && globalThis.process?.getBuiltinModule?.('node:fs');
  if (files) return files.readFileSync(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${url}`);
  return response.arrayBuffer();
}

/** A decoder that trapped or ran out of memory is in no known state, so the next file gets a new one. */
export function discardDecoder(name: string): void {
  loading.delete(name);
}
