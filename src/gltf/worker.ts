// The loader's thread. It serves any number of loads at once, told apart by id.
import { type ErrorCode, GloamError } from '../errors.ts';
import type { ModelDescription, NodeDescription } from './description.ts';
import type { LoadProgress } from './job.ts';
import { readGltf } from './read.ts';
import type { Source } from './source.ts';

/** Without a source, it aborts the load. */
export interface WorkerRequest {
  id: number;
  source?: Source;
}

export type WorkerReply =
  | { kind: 'ready' }
  | { kind: 'progress'; id: number; progress: LoadProgress }
  | { kind: 'nodes'; id: number; nodes: NodeDescription[] }
  | { kind: 'done'; id: number; description: ModelDescription }
  | { kind: 'failed'; id: number; code?: ErrorCode; error: Error };

/** The page cannot draw while it unpacks a message, and nodes are the slow part, so they go ahead in batches. */
const NODES_PER_MESSAGE = 1000;

const running = new Map<number, AbortController>();

function reply(message: WorkerReply, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

async function serve({ id, source }: WorkerRequest): Promise<void> {
  if (!source) return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const description = await readGltf(source, controller.signal, (progress) =>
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

self.onmessage = (event: MessageEvent<WorkerRequest>) => serve(event.data);
reply({ kind: 'ready' });
