// Builds the two plug-in entries as one program, apart from the package's other modules. An app sees little more of it
// than `attachShadows`, so this build can do what the app's bundler may not, such as shorten the names of properties.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, normalizePath, type Plugin, type Rolldown } from 'vite';
import { copyHelpers } from './plugin-build/copy-helpers.ts';
import { inlineConstants } from './plugin-build/inline-constants.ts';
import { internalNamesOf } from './plugin-build/internal-names.ts';
import { DYNAMIC_IMPORT, modulesOf, PLUG_INS, type Read, STATIC_IMPORT } from './plugin-build/modules.ts';
import { shrinkMembers } from './plugin-build/shrink-members.ts';
import { trimGlsl, trimWgsl } from './plugin-build/trim-shaders.ts';

/** Text compresses best beside text of its kind, so the modules of these folders come together, and in this order. */
const FOLDERS = ['generated', 'geometry', 'frame', 'gpu', 'passes', 'mask'];

/** A bundle has its modules in the order in which they are first imported. */
function importFirst(entries: readonly string[], paths: readonly string[]): Plugin {
  const imports = paths.map((path) => `import ${JSON.stringify(path)};`).join('');
  return {
    name: 'gloam:import-first',
    transform: (code, id) => (entries.includes(id) ? { code: imports + code, map: null } : null),
  };
}

/** `folder` holds the compiler's output. The plug-in's own modules there are replaced, and their declarations removed. */
export async function buildPlugins(folder: string): Promise<void> {
  const pathOf = (module: string): string => normalizePath(join(folder, `${module}.js`));
  const read: Read = (module) => readFileSync(pathOf(module), 'utf8');
  const first = modulesOf(read, STATIC_IMPORT);
  const atOnce = new Set(first.map(pathOf));
  const ofBoth = new Set(first.filter((module) => !module.startsWith('three-')).map(pathOf));
  const ordered = FOLDERS.flatMap((name) => first.filter((module) => module.startsWith(`${name}/`)));
  const entry = Object.fromEntries(PLUG_INS.map((name) => [`${name}/index`, pathOf(`${name}/index`)]));
  const shared = { name: 'shared', test: (id: string) => ofBoth.has(id) };
  const [{ output }] = (await build({
    configFile: false,
    root: folder,
    logLevel: 'error',
    plugins: [
      copyHelpers(atOnce),
      importFirst(Object.values(entry), ordered.map(pathOf)),
      trimWgsl(modulesOf(read, STATIC_IMPORT, DYNAMIC_IMPORT), pathOf),
      trimGlsl(),
      inlineConstants(),
      shrinkMembers(internalNamesOf(folder, read), atOnce),
    ],
    build: {
      lib: { entry, formats: ['es'] },
      outDir: folder,
      write: false,
      target: 'es2022',
      minify: false,
      sourcemap: true,
      rolldownOptions: {
        external: /^three(\/|$)/,
        makeAbsoluteExternalsRelative: false,
        optimization: { inlineConst: { mode: 'all', pass: 3 } },
        output: { chunkFileNames: 'plugin/[name].js', codeSplitting: { groups: [shared] } },
      },
    },
  })) as Rolldown.RolldownOutput[];

  for (const name of ['plugin', ...PLUG_INS]) rmSync(join(folder, name), { recursive: true });
  for (const file of output) {
    mkdirSync(dirname(join(folder, file.fileName)), { recursive: true });
    writeFileSync(join(folder, file.fileName), file.type === 'chunk' ? file.code : file.source);
  }
}
