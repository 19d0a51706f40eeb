// Turns shaders/ into src/generated/, so that each struct, constant and binding is written once, in WGSL.
//
//   generated/layouts.ts   every struct's size and field offsets in 32-bit words, and every constant
//   generated/<path>.ts    a file as a `part` for src/gpu/link.ts, so that a bundle holds its text only once.
//                          If it has or includes an entry point, the default export is the whole shader.
//
// The .wgsl files have three additions to the language. Paths start from shaders/.
//
//   #include "lib/file.wgsl"    takes a file in, once
//   #replaces "lib/stub.wgsl"   lets this file be linked in place of that one, at run time
//   @binding(auto)              gives a binding a number, since TypeScript binds them by name
//
// The text is minified, unless GLOAM_DEBUG is set.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createMinifier } from './minify-wgsl.ts';
import type { WgslFile } from './parse-wgsl.ts';
import { filesBelow, ROOT } from './paths.ts';
import { ShaderTree } from './shader-tree.ts';
import { withoutUnused } from './unused-wgsl.ts';

export const SHADER_FOLDER: string = join(ROOT, 'shaders');
const LINKER = join(ROOT, 'src/gpu/link.ts');
const HEADER = '// Generated from shaders/ by tools/shaders.ts.\n';
const STAGE_BITS = { vertex: 1, fragment: 2, compute: 4 } as const;

export function readShaders(from: string = SHADER_FOLDER): ShaderTree {
  const paths = filesBelow(from).filter((path) => path.endsWith('.wgsl'));
  return new ShaderTree(new Map(paths.map((path) => [pathFrom(from, path), readFileSync(path, 'utf8')])));
}

/** The text that is shipped for each file, if no shader is made of any but these. */
export function shippedTextsOf(files: readonly WgslFile[]): string[] {
  if (process.env.GLOAM_DEBUG) return files.map(({ code }) => code);
  const used = withoutUnused(files);
  return used.map(createMinifier(used));
}

export function generateShaders(
  from: string = SHADER_FOLDER,
  to: string = join(ROOT, 'src/generated'),
): void {
  const tree = readShaders(from);
  const texts = shippedTextsOf(tree.files);

  const modules = new Map([
    [join(to, 'layouts.ts'), tree.layouts.map((line) => `export ${line}\n`).join('')],
  ]);
  for (const [i, file] of tree.files.entries())
    modules.set(moduleOf(to, file.path), moduleText(tree, file, texts[i], to));
  for (const [path, text] of modules) {
    mkdirSync(dirname(path), { recursive: true });
    // An unchanged file keeps its date, so that a dev server reloads only what changed.
    if (!existsSync(path) || readFileSync(path, 'utf8') !== HEADER + text) writeFileSync(path, HEADER + text);
  }
  // The decoders are in that folder too.
  for (const path of filesBelow(to)) {
    if (modules.has(path) || !path.endsWith('.ts') || !readFileSync(path, 'utf8').startsWith(HEADER))
      continue;
    rmSync(path);
    if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
  }
}

function moduleText(tree: ShaderTree, file: WgslFile, code: string, to: string): string {
  const { path, includes, replaces } = file;
  const source = (target: string): string => `'./${pathFrom(dirname(moduleOf(to, path)), target)}'`;
  const imported = replaces ? [...includes, replaces] : includes;
  const fields = [
    `code: ${JSON.stringify(code)}`,
    `includes: [${includes.map((_, i) => `part${i}`)}]`,
    `bindings: ${JSON.stringify(tree.bindingsOf(file))}`,
  ];
  if (replaces)
    fields.push(`stub: part${includes.length}`, `reads: ${JSON.stringify(tree.replacedReads(file))}`);
  const type = replaces ? 'Replacement' : 'Part';
  const lines = [
    `import type { ${type} } from ${source(LINKER)};`,
    ...imported.map((each, i) => `import { part as part${i} } from ${source(moduleOf(to, each))};`),
    `export const part: ${type} = { ${fields.join(', ')} };`,
  ];

  const entryPoints = tree.entryPointsOf(file).map(({ name, stage, reads }, _, all) => {
    const isOnly = all.filter((other) => other.stage === stage).length === 1;
    return [isOnly ? stage : name, STAGE_BITS[stage], reads];
  });
  if (entryPoints.length > 0 && !replaces) {
    const shader = `{ label: '${path.slice(0, -'.wgsl'.length)}', part, entryPoints: ${JSON.stringify(entryPoints)} }`;
    lines.push(
      `import { link } from ${source(LINKER)};`,
      `const shader: ReturnType<typeof link> = /* @__PURE__ */ link(${shader});`,
      'export default shader;',
    );
  }
  return `${lines.join('\n')}\n`;
}

function moduleOf(folder: string, wgslPath: string): string {
  return join(folder, `${wgslPath.slice(0, -'.wgsl'.length)}.ts`);
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) generateShaders();
