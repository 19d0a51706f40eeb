// Finds the public API in the compiler's .d.ts files: what an entry point exports, and all that this names.
// TypeScript 7 has no parser to call, but its output is regular: each statement starts in the first column.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

export interface Declaration {
  name: string;
  /** Its doc comment as it was written, or ''. */
  comment: string;
  /** Without `export`. */
  code: string;
}

export interface Api {
  /** Sorted by name. Some are not exported, and only named by those that are. */
  declarations: Declaration[];
  /** Whether each export exists at run time too. */
  exports: Map<string, 'value' | 'type'>;
  /** The names taken from each other package. */
  imports: Map<string, Set<string>>;
}

interface Link {
  name: string;
  from: string;
  typeOnly: boolean;
}

interface Module {
  declarations: Map<string, Declaration & { exported: boolean }>;
  imports: Link[];
  /** A link named '*' passes everything on. */
  exports: Link[];
}

const STATEMENT = /^(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?([a-z].*(?:\n[ }].*)*)/gm;
const LINKS = /^(import|export) (type )?(?:\*|\{(.*)\}) from '(.+)';$/;
const DECLARATION =
  /^(export )?((?:declare )?(?:abstract )?(?:class|interface|type|function|const) (\w+)[\s\S]*)/;

export function withoutComments(code: string): string {
  return code.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '');
}

function readModule(path: string): Module {
  const module: Module = { declarations: new Map(), imports: [], exports: [] };
  const locate = (from: string): string =>
    from.startsWith('.') ? resolve(dirname(path), from.replace(/\.[jt]s$/, '.d.ts')) : from;
  const text = readFileSync(path, 'utf8').replace(/import\(["'](.+?)["']\)\.(\w+)/g, (_, from, name) => {
    module.imports.push({ name, from: locate(from), typeOnly: true });
    return name;
  });
  for (const [, comment = '', statement] of text.matchAll(STATEMENT)) {
    const [, direction, type, list = '*', from] = LINKS.exec(statement) ?? [];
    const [, exported, code, name] = DECLARATION.exec(statement) ?? [];
    for (const item of direction ? list.split(',').filter((item) => item.trim()) : []) {
      const typeOnly = Boolean(type) || item.includes('type ');
      const link = { name: item.replace('type ', '').trim(), from: locate(from), typeOnly };
      module[direction === 'import' ? 'imports' : 'exports'].push(link);
    }
    if (!name) continue;
    const overloaded = module.declarations.get(name);
    if (overloaded) overloaded.code += `\n${comment}${code}`;
    else module.declarations.set(name, { name, comment, code, exported: Boolean(exported) });
  }
  return module;
}

function exportsOf(path: string): Link[] {
  const { declarations, exports } = readModule(path);
  const own = [...declarations.values()].filter(({ exported }) => exported);
  return [
    ...own.map(({ name }) => ({ name, from: path, typeOnly: false })),
    ...exports.flatMap((link) => (link.name === '*' ? exportsOf(link.from) : [link])),
  ];
}

/** Whatever `base` exports is imported from `baseName`, since a class declared twice is two types. */
export function readApi(entry: string, base?: Api, baseName = ''): Api {
  const api: Api = { declarations: [], exports: new Map(), imports: new Map() };
  const homes = new Map<string, string>();

  const include = (name: string, path: string): void => {
    // Another package's name may be one of ours too, as three.js's Scene is.
    const from = path.endsWith('.d.ts') && base?.exports.has(name) ? baseName : path;
    if (!from.endsWith('.d.ts'))
      return void api.imports.set(from, (api.imports.get(from) ?? new Set<string>()).add(name));
    const module = readModule(path);
    const declaration = module.declarations.get(name);
    if (!declaration) {
      const link = exportsOf(path).find((each) => each.name === name);
      if (!link) throw new Error(`The public API names ${name}, which is internal to ${path}.`);
      include(name, link.from);
      return;
    }
    if (homes.get(name) === path) return;
    if (homes.has(name)) throw new Error(`The public API has two things named ${name}. Rename one.`);
    homes.set(name, path);
    api.declarations.push(declaration);
    const words = withoutComments(declaration.code).replace(/'.*?'|".*?"/g, '');
    for (const word of new Set(words.match(/\b[A-Z]\w*/g))) {
      const home = module.declarations.has(word)
        ? path
        : module.imports.find((each) => each.name === word)?.from;
      if (home) include(word, home);
    }
  };

  for (const { name, from, typeOnly } of exportsOf(entry).sort(byName)) {
    include(name, from);
    const code = api.declarations.find((each) => each.name === name)?.code ?? '';
    api.exports.set(name, typeOnly || !code.startsWith('declare') ? 'type' : 'value');
  }
  api.declarations.sort(byName);
  return api;
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name.localeCompare(b.name, 'en');
}

/** One .d.ts file that holds the whole API, and nothing else. */
export function formatDeclarations({ declarations, exports, imports }: Api): string {
  const list = [...exports].map(([name, kind]) => `    ${kind === 'type' ? 'type ' : ''}${name},\n`);
  return [
    ...[...imports].map(([from, names]) => `import type { ${[...names].sort().join(', ')} } from '${from}';`),
    ...declarations.map(({ comment, code }) => comment + code),
    `export {\n${list.join('')}};\n`,
  ].join('\n\n');
}
