// Builds dist/: one ES module for each source file, with its map, and one .d.ts for each entry point.
// The plug-in alone is bundled, by package-plugin.ts.

import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { type Api, formatDeclarations, readApi } from './api-declarations.ts';
import { buildPlugins } from './package-plugin.ts';
import { filesBelow, ROOT, SUBPATHS } from './paths.ts';
import { generateShaders } from './shaders.ts';

export const DIST: string = join(ROOT, 'dist');

/**
 * The two kinds of browser type that the API names. TypeScript 6 and later declare WebGPU's themselves, and
 * clash with @webgpu/types, so each name is declared empty, to merge with whichever the app has.
 */
const GLOBALS =
  '/// <reference types="webxr" />\ndeclare global {\n    interface GPUDevice {}\n    interface GPUTexture {}\n}\n\n';

/** Throws with the compiler's messages. */
export function runTsc(...args: string[]): void {
  try {
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, ...args], { encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    throw new Error(`tsc failed:\n${(cause as { stdout: string }).stdout}`, { cause });
  }
}

/** See src/gltf/worker-start.ts. */
function packWorker(folder: string): void {
  const { outputFiles } = buildSync({
    entryPoints: [join(ROOT, 'src/gltf/worker.ts')],
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    write: false,
  });
  const script = JSON.stringify(outputFiles[0].text);
  writeFileSync(join(folder, 'packed-worker.js'), `export const PACKED_WORKER = ${script};\n`);
  rmSync(join(folder, 'packed-worker.js.map'));
}

/** An app with no bundler names Gloam's dependencies in its import map, and must not need to add one. */
function inlineEarcut(path: string): void {
  buildSync({
    entryPoints: [path],
    outfile: path,
    allowOverwrite: true,
    bundle: true,
    external: ['gl-matrix', './points.js'],
    nodePaths: [join(ROOT, 'node_modules')],
    format: 'esm',
    sourcemap: true,
  });
}

/** Returns the API of each entry point, by the name that users import. */
export async function buildPackage(folder: string = DIST): Promise<Record<string, Api>> {
  generateShaders();
  rmSync(folder, { recursive: true, force: true });
  runTsc('-p', join(ROOT, 'tsconfig.package.json'), '--outDir', folder);

  const core = readApi(join(folder, 'index.d.ts'));
  const others = SUBPATHS.map((name) => readApi(join(folder, name, 'index.d.ts'), core, '../index.js'));
  await buildPlugins(folder);
  for (const path of filesBelow(folder)) if (path.endsWith('.d.ts')) rmSync(path);
  writeFileSync(join(folder, 'index.d.ts'), GLOBALS + formatDeclarations(core));
  for (const [i, name] of SUBPATHS.entries())
    writeFileSync(join(folder, name, 'index.d.ts'), formatDeclarations(others[i]));

  // The compiler rewrites imports, but not a worker's URL. The new name is as long, so the map holds.
  for (const starter of ['gltf/worker-start.js', 'frame/merged/background.js'].map((file) =>
    join(folder, file),
  ))
    writeFileSync(starter, readFileSync(starter, 'utf8').replace("'./worker.ts'", "'./worker.js'"));
  packWorker(join(folder, 'gltf'));
  inlineEarcut(join(folder, 'geometry/merged/polygons.js'));
  // A map of base64 would only double it.
  for (const path of filesBelow(folder).filter((each) => each.endsWith('.wasm.js'))) {
    writeFileSync(path, readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, ''));
    rmSync(`${path}.map`);
  }
  return { gloam: core, ...Object.fromEntries(SUBPATHS.map((name, i) => [`gloam/${name}`, others[i]])) };
}
