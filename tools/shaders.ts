// Turns shaders/ into src/generated/, so that each struct, constant and binding is written once, in WGSL.
//
//   generated/layouts.ts       every struct's size and field offsets in 32-bit words, and every constant
//   generated/lib/<file>.ts    the text of a file in lib/, which a bundle then holds only once
//   generated/<shader>.ts      the shader's text, and the bindings that its entry points use
//
// The .wgsl files have two additions to the language: `#include "lib/file.wgsl"`, which takes a file in
// once, and `@binding(auto)`, which gives a binding a number, since TypeScript binds them by name.
// The text is minified, unless GLOAM_DEBUG is set.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ResourceType, type VariableInfo, WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { createMinifier } from './minify-wgsl.ts';

export const SHADER_FOLDER: string = fileURLToPath(new URL('../shaders', import.meta.url));
const OUTPUT_FOLDER = fileURLToPath(new URL('../src/generated', import.meta.url));
const HEADER = '// Generated from shaders/ by tools/shaders.ts.\n';
const STAGE_BITS = { vertex: 1, fragment: 2, compute: 4 } as const;

const INCLUDE = /^#include "(.+)"/gm;

/** One .wgsl file, without its comments. */
interface Part {
  includes: string[];
  code: string;
}

/** Bindings are numbered across all the files, so that a file's text is the same in every shader. */
function readParts(): Map<string, Part> {
  const files = ['', 'lib/'].flatMap((folder) =>
    readdirSync(join(SHADER_FOLDER, folder))
      .filter((name) => name.endsWith('.wgsl'))
      .map((name) => folder + name),
  );
  let binding = 0;
  return new Map(
    files.sort().map((file) => {
      const text = readFileSync(join(SHADER_FOLDER, file), 'utf8');
      const code = `${text}\n`
        .replace(INCLUDE, '')
        .replace(/\/\/.*/g, '')
        .replace(/@binding\(auto\)/g, () => `@binding(${binding++})`)
        .replace(/[ \t\r]+$/gm, '');
      return [file, { includes: [...text.matchAll(INCLUDE)].map(([, name]) => name), code }];
    }),
  );
}

/** A file and all that it includes, each once. WGSL takes declarations in any order. */
function filesOf(shader: string, parts: Map<string, Part>): string[] {
  const files = new Set([shader]);
  for (const file of files) {
    const part = parts.get(file);
    if (!part) throw new Error(`shaders/${shader} includes "${file}", which does not exist.`);
    for (const name of part.includes) files.add(name);
  }
  return [...files].reverse();
}

function layoutOf(variable: VariableInfo): object {
  const type = variable.type.name;
  const format =
    'format' in variable.type ? (variable.type.format as { name: string } | null)?.name : undefined;
  const viewDimension = /(2d_array|cube|3d)$/.exec(type)?.[1].replace('_', '-') ?? '2d';
  switch (variable.resourceType) {
    case ResourceType.Uniform:
      return { buffer: { type: 'uniform' } };
    case ResourceType.Storage:
      return { buffer: { type: variable.access === 'read_write' ? 'storage' : 'read-only-storage' } };
    case ResourceType.Sampler:
      return { sampler: { type: type === 'sampler_comparison' ? 'comparison' : 'filtering' } };
    default: {
      const sampleType = type.includes('depth')
        ? 'depth'
        : ({ u32: 'uint', i32: 'sint' }[format ?? ''] ?? 'float');
      return { texture: { sampleType, viewDimension, multisampled: type.includes('multisampled') } };
    }
  }
}

/** Every name in the entry points' bodies and those of the functions they call. Reflection misses array indices. */
function reachableNames(code: string, entryPoints: string[]): Set<string> {
  const bodies = new Map(
    code
      .split(/^fn /m)
      .map((text) => [/^\w*/.exec(text)?.[0], text.split(/^(?:@\w+.*var|struct |override )/m)[0]]),
  );
  const names = new Set(entryPoints);
  for (const name of names)
    for (const [word] of bodies.get(name)?.matchAll(/(?<![.\w])\w+/g) ?? []) names.add(word);
  return names;
}

function usedBindings(code: string, reflection: WgslReflect): object[] {
  const stages = (['vertex', 'fragment', 'compute'] as const).map((stage) => ({
    bit: STAGE_BITS[stage],
    names: reachableNames(
      code,
      reflection.entry[stage].map((entry) => entry.name),
    ),
  }));
  return reflection
    .getBindGroups()
    .flat()
    .flatMap((variable) => {
      const { name, group, binding } = variable;
      const visibility = stages.reduce((bits, { bit, names }) => (names.has(name) ? bits | bit : bits), 0);
      return visibility ? [{ name, group, entry: { binding, visibility, ...layoutOf(variable) } }] : [];
    });
}

/** By entry point. One that uses none is left out. */
function usedOverrides(code: string, { entry, overrides }: WgslReflect): Record<string, string[]> {
  const used = [...entry.vertex, ...entry.fragment].map(({ name, stage }): [string, string[]] => {
    const names = reachableNames(code, [name]);
    // A stage with one entry point goes by the stage's name, since pipelines need not name it.
    const only = entry[stage as 'vertex' | 'fragment'].length === 1;
    return [
      only ? `${stage}` : name,
      overrides.map((override) => override.name).filter((each) => names.has(each)),
    ];
  });
  return Object.fromEntries(used.filter(([, names]) => names.length > 0));
}

/** Structs that the CPU never fills (stage inputs and outputs) are left out. */
function* declarations(code: string, reflection: WgslReflect): Generator<[string, string]> {
  for (const [, name, value] of code.matchAll(
    /^const ([A-Z][A-Z0-9_]*)(?:: \w+)? = (-?[\d.e-]+|0x[\da-f]+|[A-Z][A-Z_|\d *]+)[uif]?;/gm,
  )) {
    yield [name, `const ${name} = ${value};`];
  }
  for (const struct of reflection.structs) {
    if (
      !struct.inUse ||
      struct.members.some((member) => member.attributes?.some((a) => a.name === 'builtin'))
    )
      continue;
    const fields = struct.members.map((member) => `${member.name} = ${member.offset / 4}`);
    // The package's compiler writes such an enum's numbers in place, so that its names cost an app nothing.
    const name = `${struct.name}Layout`;
    yield [name, `const enum ${name} { WORDS = ${struct.size / 4}, ${fields.join(', ')} }`];
  }
}

function write(name: string, text: string): void {
  const path = join(OUTPUT_FOLDER, `${name}.ts`);
  // An unchanged file keeps its date, so that a dev server reloads only what changed.
  if (!existsSync(path) || readFileSync(path, 'utf8') !== HEADER + text) writeFileSync(path, HEADER + text);
}

export function generateShaders(): void {
  mkdirSync(join(OUTPUT_FOLDER, 'lib'), { recursive: true });
  const shared = new Map<string, string>();
  const parts = readParts();
  const minify = process.env.GLOAM_DEBUG
    ? String
    : createMinifier([...parts.values()].map(({ code }) => code));
  const literal = (file: string): string => JSON.stringify(minify(parts.get(file)?.code ?? ''));
  const isShared = (file: string): boolean => file.startsWith('lib/');
  const constantOf = (file: string): string => basename(file, '.wgsl').replaceAll('-', '_').toUpperCase();
  for (const file of [...parts.keys()].filter(isShared)) {
    write(file.replace('.wgsl', ''), `export const ${constantOf(file)}: string = ${literal(file)};\n`);
  }

  for (const file of [...parts.keys()].filter((each) => !isShared(each))) {
    const files = filesOf(file, parts);
    const code = files.map((each) => parts.get(each)?.code).join('');
    const reflection = reflect(file, code);
    for (const [name, value] of declarations(code, reflection)) {
      if ((shared.get(name) ?? value) !== value)
        throw new Error(`${file}: another shader defines ${name} differently.`);
      shared.set(name, value);
    }
    const label = basename(file, '.wgsl');
    const pieces = files.map((each) => (isShared(each) ? constantOf(each) : literal(each)));
    const bindings = JSON.stringify(usedBindings(code, reflection));
    const overrides = JSON.stringify(usedOverrides(code, reflection));
    const lines = [
      "import type { ShaderSource } from '../gpu/program.ts';",
      ...files
        .filter(isShared)
        .map((each) => `import { ${constantOf(each)} } from './${each.replace('.wgsl', '.ts')}';`),
      `const source: ShaderSource = { label: '${label}', code: ${pieces.join(' + ')}, bindings: ${bindings}, overrides: ${overrides} };`,
      'export default source;\n',
    ];
    write(label, lines.join('\n'));
  }
  write('layouts', [...shared.values()].map((declaration) => `export ${declaration}\n`).join(''));
}

function reflect(file: string, code: string): WgslReflect {
  try {
    return new WgslReflect(code);
  } catch (cause) {
    throw new Error(`shaders/${file} does not parse: ${(cause as Error).message}`, { cause });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) generateShaders();
