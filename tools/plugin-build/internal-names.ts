// Finds the property names that only Gloam's own code can know. It goes by name alone, without types, so a name that
// could also mean something to anyone else is not among them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { normalizePath } from 'vite';
import { type Api, readApi, withoutComments } from '../api-declarations.ts';
import { filesBelow, ROOT } from '../paths.ts';
import { DYNAMIC_IMPORT, importsOf, modulesOf, PLUG_INS, type Read, STATIC_IMPORT } from './modules.ts';
import { namesIn } from './property-names.ts';

/** The modules that touch three.js's objects, or the page's. */
const HOST_FACING =
  /^(plugin\/(?!lookup)|three|scene\/texture$|gpu\/(device|shrink-image|stores\/texture-store)$)/;
/** Of what any module may call, and of what only those that face the host do. */
const PLATFORM_TYPINGS = /\/(lib\.es(5|20\d\d\.(?!intl).*)|@webgpu\/.*|gl-matrix\/index)\.d\.ts$/;
const HOST_TYPINGS = /\/(lib\.dom|@types\/three\/src\/.*)\.d\.ts$/;
const TYPINGS_FOLDERS = ['@typescript', '@webgpu', '@types/three/src', 'gl-matrix'];

export interface Program {
  /** The JavaScript of the modules that touch three.js or the page, and of all the others. */
  hostFacing: readonly string[];
  inner: readonly string[];
  /** The TypeScript that declares their classes and interfaces. */
  sources: readonly string[];
  /** Names that an app sees, or that modules export. */
  published: ReadonlySet<string>;
}

/** All that could be a member, and some parameters too. Parsing the files would take seconds. */
function membersIn(typings: string): Set<string> {
  return new Set(typings.replace(/\/\*[\s\S]*?\*\//g, '').match(/(?<!\(|, )\b\w+(?=\??\s*[:(<])/g));
}

/** The members that an app can meet through an entry. Of a type that is picked from, those are the picked ones alone. */
function namesShownBy({ declarations, exports }: Api): string[] {
  const codes = new Map(
    declarations.map(({ name, code }) => [name, withoutComments(code).replace(/\bPick<\s*\w+/g, '')]),
  );
  const reached = new Set(exports.keys());
  for (const name of reached)
    for (const word of codes.get(name)?.match(/\b[A-Z]\w*/g) ?? []) reached.add(word);
  const shown = [...reached].map((name) => codes.get(name) ?? '').join('\n');
  return [...membersIn(shown), ...(shown.match(/(?<=['"])\w+(?=['"])/g) ?? [])];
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

export function findInternalNames({ hostFacing, inner, sources, published }: Program): Set<string> {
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
  const isUsed = (name: string): boolean => facing.uses.has(name) || within.uses.has(name);
  const isForeign = (name: string): boolean =>
    published.has(name) || platform.has(name) || mayBeComputed(name) || mayBeTheHosts(name);
  const own = [...namesIn(sources).declared, ...within.keys];
  return new Set(own.filter((name) => name.length > 2 && isUsed(name) && !isForeign(name)));
}

/** `folder` holds the compiler's output, which `read` reads. */
export function internalNamesOf(folder: string, read: Read): Set<string> {
  const modules = modulesOf(PLUG_INS, read, STATIC_IMPORT, DYNAMIC_IMPORT);
  const readSource: Read = (module) => readFileSync(join(ROOT, 'src', `${module}.ts`), 'utf8');
  const fetched = modules.flatMap((module) => importsOf(module, read, DYNAMIC_IMPORT));
  return findInternalNames({
    hostFacing: modules.filter((module) => HOST_FACING.test(module)).map(read),
    inner: modules.filter((module) => !HOST_FACING.test(module)).map(read),
    sources: modulesOf(PLUG_INS, readSource, STATIC_IMPORT, DYNAMIC_IMPORT).map(readSource),
    published: new Set([
      ...PLUG_INS.flatMap((name) => namesShownBy(readApi(join(folder, name, 'index.d.ts')))),
      ...fetched.flatMap((module) => read(module).match(/(?<=^export [a-z ]+ )\w+/gm) ?? []),
    ]),
  });
}
