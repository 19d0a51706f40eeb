// Writes numbers out where they are used. Bundlers keep a variable for each one that a module names for itself.
import { transformSync } from 'esbuild';
import type { Plugin } from 'vite';

/** Each flag is the next bit, as the WebGPU specification fixes them. */
const FLAGS = {
  GPUBufferUsage: 'MAP_READ MAP_WRITE COPY_SRC COPY_DST INDEX VERTEX UNIFORM STORAGE INDIRECT QUERY_RESOLVE',
  GPUTextureUsage: 'COPY_SRC COPY_DST TEXTURE_BINDING STORAGE_BINDING RENDER_ATTACHMENT',
};
const FLAG_VALUES = Object.entries(FLAGS).flatMap(([kind, names]) =>
  names.split(' ').map((name, bit) => [`${kind}.${name}`, String(1 << bit)]),
);
const OWN_NUMBER = /^const ([A-Z][A-Z\d_]+) = (-?\d[\d.]*(?:e-?\d+)?);$/gm;
/** The compiler leaves the name of a struct's first field beside its offset. */
const FIRST_FIELD = / \+ 0 \/\* \w+\.\w+ \*\//g;

export function inlineConstants(): Plugin {
  return {
    name: 'gloam:inline-constants',
    transform(code) {
      const define: Record<string, string> = Object.fromEntries(FLAG_VALUES);
      const rest = code
        .replace(FIRST_FIELD, (text) => ' '.repeat(text.length))
        .replace(OWN_NUMBER, (_, name, value) => {
          define[name] = value;
          return '';
        });
      if (rest === code && !code.includes('Usage.')) return null;
      return transformSync(rest, { define, sourcemap: true });
    },
  };
}
