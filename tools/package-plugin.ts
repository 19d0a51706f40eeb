// Builds the two plug-in entries as one program, apart from the package's other modules. An app sees little more of it
// than `attachShadows`, so this build can do what the app's bundler may not, such as shorten the names of properties.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { transformSync } from 'esbuild';
import { build, normalizePath, type Plugin, type Rolldown } from 'vite';
import { readApi } from './api-declarations.ts';
import { membersIn, shortenInternalNames } from './internal-names.ts';
import { ROOT } from './paths.ts';

export const PLUG_INS = ['three-webgl', 'three-webgpu'] as const;

const HOST_FACING = /^(plugin|three|three-webgl|three-webgpu)\//;
/** These keep no state and define no class, so two copies of one behave as one. */
const HELPERS = /\/(check|limits|math|geometry\/box|generated\/layouts)\.js$/;
const COPY = '?on-need';
/** Modules that are mostly shader code. Text compresses best beside text of its kind. */
const SHADERS = /\/generated\/|\/glsl\.js$|\/lookup\.js$/;
const STATIC_IMPORT = / from ["'](\.[^"']+)\.[jt]s["'];$/gm;
const DYNAMIC_IMPORT = /\bimport\(["'](\.[^"']+)\.[jt]s["']\)/g;

/** A module's text, by its path from src/ with no extension. */
type Read = (module: string) => string;

function importsOf(module: string, read: Read, pattern: RegExp): string[] {
  return [...read(module).matchAll(pattern)].map(([, target]) => posix.join(module, '..', target));
}

/** The entries, and all that they import in these ways. */
function modulesOf(read: Read, ...patterns: RegExp[]): string[] {
  const reached = new Set(PLUG_INS.map((name) => `${name}/index`));
  for (const module of reached)
    for (const target of patterns.flatMap((pattern) => importsOf(module, read, pattern))) reached.add(target);
  return [...reached];
}

/**
 * A bundler puts each module in one chunk, with every function that any chunk calls. A shared helper would so make an
 * ordinary scene fetch what only cut-outs use. The code that loads on need is given copies.
 */
function copyHelpers(atOnce: ReadonlySet<string>): Plugin {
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

/** Bundlers keep a variable for each number that a module names for itself. */
function inlineNumbers(): Plugin {
  return {
    name: 'gloam:inline-numbers',
    transform(code) {
      const define: Record<string, string> = {};
      const rest = code.replace(/^const ([A-Z][A-Z\d_]+) = (-?\d[\d.]*(?:e-?\d+)?);$/gm, (_, name, value) => {
        define[name] = value;
        return '';
      });
      return rest === code ? null : transformSync(rest, { define, sourcemap: true });
    },
  };
}

function shortenNames(folder: string, read: Read): Plugin {
  const modules = modulesOf(read, STATIC_IMPORT, DYNAMIC_IMPORT);
  const readSource: Read = (module) => readFileSync(join(ROOT, 'src', `${module}.ts`), 'utf8');
  const declarations = PLUG_INS.flatMap((name) => readApi(join(folder, name, 'index.d.ts')).declarations);
  const fetched = modules.flatMap((module) => importsOf(module, read, DYNAMIC_IMPORT));
  const names = shortenInternalNames({
    hostFacing: modules.filter((module) => HOST_FACING.test(module)).map(read),
    inner: modules.filter((module) => !HOST_FACING.test(module)).map(read),
    sources: modulesOf(readSource, STATIC_IMPORT, DYNAMIC_IMPORT).map(readSource),
    published: new Set([
      ...membersIn(declarations.map(({ code }) => code).join('\n')),
      ...fetched.flatMap((module) => read(module).match(/(?<=^export [a-z ]+ )\w+/gm) ?? []),
    ]),
  });
  const mangleProps = new RegExp(`^(${[...names.keys()].join('|')})$`);
  const mangleCache = Object.fromEntries(names);
  return {
    name: 'gloam:shorten-names',
    renderChunk: (code) => transformSync(code, { mangleProps, mangleCache, sourcemap: true }),
  };
}

/** `folder` holds the compiler's output. The plug-in's own modules there are replaced, and their declarations removed. */
export async function buildPlugins(folder: string): Promise<void> {
  const pathOf = (module: string): string => normalizePath(join(folder, `${module}.js`));
  const read: Read = (module) => readFileSync(pathOf(module), 'utf8');
  const atOnce = new Set(modulesOf(read, STATIC_IMPORT).map(pathOf));
  const entry = Object.fromEntries(PLUG_INS.map((name) => [`${name}/index`, pathOf(`${name}/index`)]));
  const shaders = { name: 'shaders', test: (id: string) => atOnce.has(id) && SHADERS.test(id) };
  const [{ output }] = (await build({
    configFile: false,
    root: folder,
    logLevel: 'error',
    plugins: [copyHelpers(atOnce), inlineNumbers(), shortenNames(folder, read)],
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
        output: { chunkFileNames: 'plugin/[name].js', codeSplitting: { groups: [shaders] } },
      },
    },
  })) as Rolldown.RolldownOutput[];

  for (const name of ['plugin', ...PLUG_INS]) rmSync(join(folder, name), { recursive: true });
  for (const file of output) {
    mkdirSync(dirname(join(folder, file.fileName)), { recursive: true });
    writeFileSync(join(folder, file.fileName), file.type === 'chunk' ? file.code : file.source);
  }
}
