// A bundler puts each module in one chunk, with every function that any chunk calls. A shared helper would so make an
// ordinary scene fetch what only cut-outs use. The code that loads on need is given copies.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Plugin } from 'vite';

/** These keep no state and define no class, so two copies of one behave as one. */
const HELPERS = /\/(check|limits|math|geometry\/box|generated\/layouts)\.js$/;
const COPY = '?on-need';

/** `atOnce` has the path of each module that every app fetches. */
export function copyHelpers(atOnce: ReadonlySet<string>): Plugin {
  return {
    name: 'gloam:copy-helpers',
    enforce: 'pre',
    resolveId(target, importer) {
      if (!importer || importer.includes('/gl-matrix/')) return null;
      const path = posix.join(importer, '..', target);
      // An app may ask whether an error is the `GloamError` of 'gloam'.
      if (path.endsWith('/errors.js')) return { id: '../errors.js', external: 'absolute' };
      if (atOnce.has(importer)) return null;
      if (target === 'gl-matrix') return { id: target, external: true };
      return HELPERS.test(path) ? path + COPY : null;
    },
    load(id) {
      if (id.startsWith('\0')) return null;
      const path = id.replace(COPY, '');
      const code = readFileSync(path, 'utf8');
      if (!path.includes('/gl-matrix/')) return { code, map: readFileSync(`${path}.map`, 'utf8') };
      // It makes some functions by calling others, and does not say that those calls can be left out.
      return code.replace(/^(export var \w+ = )(?=function \(\) \{)/gm, '$1/* @__PURE__ */ ');
    },
  };
}
