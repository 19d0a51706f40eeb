// Finds the property names that only Gloam's own code can know, and gives each a short one. It goes by name alone,
// without types, so a name that could also mean something to anyone else is left as it is.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ESTree, normalizePath, parseAst, Visitor } from 'vite';
import { filesBelow, ROOT } from './paths.ts';

/** Of what any module may call, and of what only those that face the host do. */
const PLATFORM_TYPINGS = /\/(lib\.es(5|20\d\d\.(?!intl).*)|@webgpu\/.*|gl-matrix\/index)\.d\.ts$/;
const HOST_TYPINGS = /\/(lib\.dom|@types\/three\/src\/.*)\.d\.ts$/;
const TYPINGS_FOLDERS = ['@typescript', '@webgpu', '@types/three/src', 'gl-matrix'];
/** Commonest first, as minifiers take them for variables, so that the two compress together. */
const LETTERS = [...'etnriaoscludfpmhgvbSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ'];

export interface Program {
  /** The JavaScript of the modules that touch three.js or the page, and of all the others. */
  hostFacing: readonly string[];
  inner: readonly string[];
  /** The TypeScript that declares their classes and interfaces. */
  sources: readonly string[];
  /** Names that an app sees, or that modules export. */
  published: ReadonlySet<string>;
}

interface Names {
  /** Members of classes and interfaces. */
  declared: Set<string>;
  /** Of object literals. */
  keys: Set<string>;
  /** How often each is written as a property. */
  uses: Map<string, number>;
  strings: Set<string>;
  /** What templates put after a value, as in `${slot}Texture`. */
  endings: Set<string>;
}

function namesIn(texts: readonly string[]): Names {
  const names: Names = {
    declared: new Set(),
    keys: new Set(),
    uses: new Map(),
    strings: new Set(),
    endings: new Set(),
  };
  const use = (key: ESTree.Node, kind?: Set<string>): void => {
    if (key.type !== 'Identifier') return;
    names.uses.set(key.name, (names.uses.get(key.name) ?? 0) + 1);
    kind?.add(key.name);
  };
  const declare = ({ body }: ESTree.ClassBody | ESTree.TSInterfaceBody): void => {
    for (const member of body) if ('key' in member) use(member.key, names.declared);
  };
  const visitor = new Visitor({
    ClassBody: declare,
    TSInterfaceBody: declare,
    ObjectExpression({ properties }) {
      for (const each of properties) if ('key' in each && !each.computed) use(each.key, names.keys);
    },
    ObjectPattern({ properties }) {
      for (const each of properties) if ('key' in each && !each.computed) use(each.key);
    },
    MemberExpression: ({ property, computed }) => void (computed || use(property)),
    Literal: ({ value }) => void names.strings.add(String(value)),
    TemplateLiteral({ quasis }) {
      for (const { value } of quasis) names.strings.add(value.raw);
      const { raw } = quasis[quasis.length - 1].value;
      if (quasis.length > 1 && /^\w+$/.test(raw)) names.endings.add(raw);
    },
  });
  for (const text of texts) visitor.visit(parseAst(text, { lang: 'ts' }));
  return names;
}

/** All that could be a member, and some parameters too. Parsing the files would take seconds. */
export function membersIn(typings: string): Set<string> {
  return new Set(typings.replace(/\/\*[\s\S]*?\*\//g, '').match(/(?<!\(|, )\b\w+(?=\??\s*[:(<])/g));
}

/** `samples` must be among them: without its typings, a name of the browser's would be taken for Gloam's. */
function membersOf(files: RegExp, ...samples: string[]): Set<string> {
  const paths = TYPINGS_FOLDERS.flatMap((folder) => filesBelow(join(ROOT, 'node_modules', folder)));
  const texts = paths
    .filter((path) => files.test(normalizePath(path)))
    .map((path) => readFileSync(path, 'utf8'));
  const members = membersIn(texts.join('\n'));
  const missing = samples.find((name) => !members.has(name));
  if (missing) throw new Error(`No typings in node_modules declare "${missing}". Run "npm ci".`);
  return members;
}

/** The short name of each. */
export function shortenInternalNames({
  hostFacing,
  inner,
  sources,
  published,
}: Program): Map<string, string> {
  const platform = membersOf(PLATFORM_TYPINGS, 'push', 'cullMode', 'cross');
  const host = membersOf(HOST_TYPINGS, 'getContext', 'castShadow');
  const [facing, within] = [namesIn(hostFacing), namesIn(inner)];
  // three.js hands an object's keys to shader code that is written in a string.
  const inShaders = new Set(
    [...facing.strings].flatMap((text) => (text.includes('\n') && text.match(/\w+/g)) || []),
  );
  const endings = [...facing.endings, ...within.endings];

  const mayBeComputed = (name: string): boolean =>
    facing.strings.has(name) || within.strings.has(name) || endings.some((ending) => name.endsWith(ending));
  const mayBeTheHosts = (name: string): boolean =>
    facing.uses.has(name) && (host.has(name) || inShaders.has(name));
  const usesOf = (name: string): number => (facing.uses.get(name) ?? 0) + (within.uses.get(name) ?? 0);
  const internal = [...new Set([...namesIn(sources).declared, ...within.keys])]
    .filter((name) => name.length > 2 && usesOf(name) > 0)
    .filter(
      (name) => !(published.has(name) || platform.has(name) || mayBeComputed(name) || mayBeTheHosts(name)),
    )
    .sort((a, b) => usesOf(b) - usesOf(a));

  const pairs = LETTERS.flatMap((second) => LETTERS.map((first) => first + second));
  const free = [...LETTERS, ...pairs].filter((name) => usesOf(name) === 0 && !mayBeComputed(name));
  return new Map(internal.map((name, rank) => [name, free[rank]]));
}
