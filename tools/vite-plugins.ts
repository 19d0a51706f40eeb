import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { filesBelow, ROOT } from './paths.ts';
import { generateShaders, SHADER_FOLDER } from './shaders.ts';

/** Keeps src/generated/ up to date. Vite then reloads the pages that import what changed. */
export function shaders(): Plugin {
  return {
    name: 'gloam:shaders',
    async config() {
      await import(new URL('./wrap-decoders.mjs', import.meta.url).href);
      generateShaders();
    },
    configureServer({ watcher, config }) {
      watcher.add(SHADER_FOLDER).on('all', (_, path) => {
        if (!path.endsWith('.wgsl')) return;
        try {
          generateShaders();
        } catch (error) {
          config.logger.error((error as Error).message);
        }
      });
    },
  };
}

const IMPORT =
  /^\s*(?:import|export)\s(?!type\b)(?:[\w\s{},*$]+from\s)?\s*'([^']+)'|\bimport\(\s*'([^']+)'/gm;
const NOT_FOR_BUNDLING = /^([./]|node:|(gloam|vite|vitest|pngjs|@playwright)(\/|$))|[?]|\.(css|wasm|json)$/;

/**
 * Bundles, before the first page loads, every package that the folders import. Left to itself, Vite finds
 * those of workers and dynamic imports only when they run, and then reloads the page under the user.
 */
export function bundlePackagesOf(...folders: string[]): Plugin {
  const include = folders
    .flatMap((folder) => filesBelow(join(ROOT, folder)))
    .filter((path) => /(?<!\.spec|\.test|\.d)\.ts$/.test(path))
    .flatMap((path) => [...readFileSync(path, 'utf8').matchAll(IMPORT)])
    .map(([, imported, dynamic]) => imported ?? dynamic)
    .filter((name) => !NOT_FOR_BUNDLING.test(name));
  return {
    name: 'gloam:packages',
    config: () => ({ optimizeDeps: { noDiscovery: true, include: [...new Set(include)] } }),
  };
}
