import { failure, GloamError } from '../errors.ts';
import { notDownloaded } from './job.ts';
import { remember } from './json.ts';
import type { WasmName, WasmSupplier } from './wasm.ts';

const loading = new Map<string, Promise<unknown>>();
let supplyWasm: WasmSupplier;

/** Each thread calls this before it reads a file. */
export function takeWasmFrom(supplier: WasmSupplier): void {
  supplyWasm = supplier;
}

/**
 * Loads a decoder the first time that a file needs it. After a failure, the next file tries again.
 * The two steps fail for different reasons, which is why they are apart.
 */
export function loadDecoder<Code, Decoder>(
  name: string,
  download: () => Promise<Code>,
  start: (code: Code) => Promise<Decoder>,
): Promise<Decoder> {
  return remember(loading, name, () =>
    download()
      .catch((cause) => {
        throw notDownloaded(`the ${name} decoder`, cause);
      })
      .then(start)
      .catch((cause) => {
        loading.delete(name);
        throw cause instanceof GloamError ? cause : notStarted(`the ${name} decoder`, cause);
      }),
  ) as Promise<Decoder>;
}

/** A decoder that trapped or ran out of memory is in no known state, so the next file gets a new one. */
export function discardDecoder(name: string): void {
  loading.delete(name);
}

/** What wrap-decoders.mjs writes. */
interface EmscriptenScript {
  create(options: object): Promise<unknown>;
}

export function loadEmscripten<Decoder>(
  name: WasmName,
  importScript: () => Promise<EmscriptenScript>,
  initialise?: (decoder: Decoder) => void,
): Promise<Decoder> {
  return loadDecoder(
    name,
    () => Promise.all([importScript(), supplyWasm(name)]),
    async ([{ create }, packed]) => {
      // Emscripten would log what it then throws.
      const decoder = (await create({
        wasmBinary: await unpack(packed),
        print() {},
        printErr() {},
      })) as Decoder;
      initialise?.(decoder);
      return decoder;
    },
  );
}

function unpack(base64: string): Promise<ArrayBuffer> {
  const gzipped = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  return new Response(gzipped.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

function notStarted(subject: string, cause: unknown): GloamError {
  return failure('fetch-failed', `${subject} was downloaded, but did not start`, cause, cureFor(cause));
}

function cureFor(cause: unknown): string {
  const allow = (source: string): string => `Add ${source} to script-src in the Content Security Policy.`;
  if (cause instanceof EvalError) return allow("'unsafe-eval'");
  if (typeof WebAssembly === 'undefined') return 'Turn WebAssembly on in the browser.';
  // Emscripten keeps only the text of what the browser threw.
  if (/Content.Security.Policy|CSP/i.test(String(cause))) return allow("'wasm-unsafe-eval'");
  if (/alloc|memory/i.test(String(cause))) return 'Close other pages, to free memory.';
  return 'A bundler may have changed its code. Please report this, and name the bundler.';
}
