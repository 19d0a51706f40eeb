/**
 * The worker and all that it imports, as one script. tools/package.ts writes it into the package. A checkout
 * has none and needs none, since Vite serves it.
 */
export const PACKED_WORKER: string | null = null;
