// Builds each plug-in entry as a program of its own, apart from the package's other modules. An app sees little more of
// it than `attachShadows`, so this build can do what the app's bundler may not, such as shorten the names of properties.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
function importFirst(entry: string, paths: readonly string[]): Plugin {
  const imports = paths.map((path) => `import ${JSON.stringify(path)};`).join('');
  return {
    name: 'gloam:import-first',
    transform: (code, id) => (id === entry ? { code: imports + code, map: null } : null),
  };
}

/** `folder` holds the compiler's output. The plug-in's own modules there are replaced, and their declarations removed. */
export async function buildPlugins(folder: string): Promise<void> {
  const pathOf = (module: string): string => normalizePath(join(folder, `${module}.js`));
  const read: Read = (module) => readFileSync(pathOf(module), 'utf8');
  const internal = internalNamesOf(folder, read);
  const wgsl = trimWgsl(modulesOf(PLUG_INS, read, STATIC_IMPORT, DYNAMIC_IMPORT), pathOf);

  const builds = PLUG_INS.map((name) => {
    const modules = modulesOf([name], read, STATIC_IMPORT);
    const atOnce = new Set(modules.map(pathOf));
    const ordered = FOLDERS.flatMap((each) => modules.filter((module) => module.startsWith(`${each}/`)));
    return bundle(folder, name, atOnce, [
      copyHelpers(atOnce),
      importFirst(pathOf(`${name}/index`), ordered.map(pathOf)),
      wgsl,
      trimGlsl(),
      inlineConstants(),
      shrinkMembers(internal, atOnce),
    ]);
  });
  const files = (await Promise.all(builds)).flatMap(({ output }) => output);

  for (const name of ['plugin', ...PLUG_INS]) rmSync(join(folder, name), { recursive: true });
  for (const name of PLUG_INS) mkdirSync(join(folder, name));
  for (const file of files)
    writeFileSync(join(folder, file.fileName), file.type === 'chunk' ? file.code : file.source);
}

/** All that every app fetches is one module, which its bundler cannot split into files that compress worse. */
async function bundle(
  folder: string,
  name: string,
  atOnce: ReadonlySet<string>,
  plugins: Plugin[],
): Promise<Rolldown.RolldownOutput> {
  const entry = normalizePath(join(folder, name, 'index.js'));
  const groups = [{ name: 'at-once', test: (id: string) => id !== entry && atOnce.has(id) }];
  const [built] = (await build({
    configFile: false,
    root: folder,
    logLevel: 'error',
    plugins,
    build: {
      lib: { entry: { [`${name}/index`]: entry }, formats: ['es'] },
      outDir: folder,
      write: false,
      target: 'es2022',
      minify: false,
      sourcemap: true,
      rolldownOptions: {
        external: /^three(\/|$)/,
        makeAbsoluteExternalsRelative: false,
        optimization: { inlineConst: { mode: 'all', pass: 3 } },
        output: { chunkFileNames: `${name}/[name].js`, codeSplitting: { groups } },
      },
    },
  })) as Rolldown.RolldownOutput[];
  return built;
}
