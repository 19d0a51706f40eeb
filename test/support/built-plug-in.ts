// The package's plug-in is bundled, with short names, so tests are given that build. GLOAM_DEBUG gives them the source.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { normalizePath } from 'vite';
import { runTsc } from '../../tools/package.ts';
import { buildPlugins } from '../../tools/package-plugin.ts';
import { ROOT } from '../../tools/paths.ts';

const FOLDER = join(ROOT, `.cache/plug-in-${process.pid}`);
let built: Promise<void> | undefined;

async function build() {
  runTsc('-p', join(ROOT, 'tsconfig.package.json'), '--noCheck', '--outDir', FOLDER);
  await buildPlugins(FOLDER);
}

/** The file of an entry, such as 'three-webgl'. */
export async function plugInPath(name: string): Promise<string> {
  if (process.env.GLOAM_DEBUG) return normalizePath(join(ROOT, 'src', name, 'index.ts'));
  built ??= build();
  await built;
  return normalizePath(join(FOLDER, name, 'index.js'));
}

export function removeBuiltPlugIn() {
  built = undefined;
  rmSync(FOLDER, { recursive: true, force: true });
}
