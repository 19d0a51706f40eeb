// The decoders' WebAssembly. It travels inside modules, since an import is all that every bundler follows.
// Only the page imports this file: a bundler may put all that a worker imports into its first download.

const MODULES = {
  Draco: () => import('../generated/draco.wasm.ts'),
  Basis: () => import('../generated/basis.wasm.ts'),
};

export type WasmName = keyof typeof MODULES;
/** Gives the binary gzipped, in base64. */
export type WasmSupplier = (name: WasmName) => Promise<string>;

export const importWasm: WasmSupplier = async (name) => (await MODULES[name]()).default;
