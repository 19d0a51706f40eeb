// The loader's thread. It serves any number of loads at once, told apart by id.
import { type ErrorCode, GloamError } from '../errors.ts';
import { takeWasmFrom } from './decoders.ts';
import type { ModelDescription, NodeDescription } from './description.ts';
import type { LoadProgress } from './job.ts';
import { readGltf } from './read.ts';
import type { Order } from './source.ts';
import type { WasmName } from './wasm.ts';

export type WorkerRequest =
  | { kind: 'read'; id: number; order: Order }
  | { kind: 'abort'; id: number }
  | { kind: 'wasm'; name: WasmName; packed: string | Error };

export type WorkerReply =
  | { kind: 'ready' }
  | { kind: 'needs-wasm'; name: WasmName }
  | { kind: 'progress'; id: number; progress: LoadProgress }
  | { kind: 'nodes'; id: number; nodes: NodeDescription[] }
  | { kind: 'done'; id: number; description: ModelDescription }
  | { kind: 'failed'; id: number; code?: ErrorCode; error: Error };

/** The page cannot draw while it unpacks a message, and nodes are the slow part, so they go ahead in batches. */
const NODES_PER_MESSAGE = 1000;

const running = new Map<number, AbortController>();
const awaitedWasm = new Map<WasmName, (packed: string | Error) => void>();

function reply(message: WorkerReply, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

async function serve(id: number, order: Order): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const description = await readGltf(order, controller.signal, (progress) =>
      reply({ kind: 'progress', id, progress }),
    );
    const { nodes, geometries, materials, clips } = description;
    while (nodes.length > 0) reply({ kind: 'nodes', id, nodes: nodes.splice(0, NODES_PER_MESSAGE) });
    reply({ kind: 'done', id, description }, [
      ...findTransferables([geometries, materials, clips], new Set()),
    ]);
  } catch (error) {
    // Cloning keeps an error's message and stack, but not its class or its code.
    const code = error instanceof GloamError ? error.code : undefined;
    reply({ kind: 'failed', id, code, error: error instanceof Error ? error : new Error(String(error)) });
  } finally {
    running.delete(id);
  }
}

/** Buffers worth moving. A small one is quicker to copy than to keep track of. */
function findTransferables(value: unknown, found: Set<Transferable>): Set<Transferable> {
  if (typeof value !== 'object' || value === null) return found;
  const buffer = ArrayBuffer.isView(value) ? value.buffer : value;
  if (buffer instanceof ArrayBuffer) return buffer.byteLength > 4096 ? found.add(buffer) : found;
  if (value instanceof ImageBitmap) return found.add(value);
  for (const field of Object.values(value)) findTransferables(field, found);
  return found;
}

takeWasmFrom(
  (name) =>
    new Promise((resolve, reject) => {
      awaitedWasm.set(name, (packed) => (typeof packed === 'string' ? resolve(packed) : reject(packed)));
      reply({ kind: 'needs-wasm', name });
    }),
);
self.onmessage = ({ data }: MessageEvent<WorkerRequest>) => {
  if (data.kind === 'read') serve(data.id, data.order);
  else if (data.kind === 'abort') running.get(data.id)?.abort();
  else awaitedWasm.get(data.name)?.(data.packed);
};
reply({ kind: 'ready' });
