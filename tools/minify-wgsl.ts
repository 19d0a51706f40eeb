// Shortens the names and spaces of a set of WGSL files, alike in all of them, so that any of them can still be
// joined into one shader. Linkers and minifiers for whole shaders would give each its own copy of the shared files.
import { stdEnumerant, stdFn, stdType, WeslStream } from 'wesl/core';
import type { Mention, WgslFile } from './parse-wgsl.ts';
import { without } from './unused-wgsl.ts';

const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const SECOND_LETTERS = CAPITALS.toLowerCase() + CAPITALS;
/** All but a swizzle's. */
const MEMBER_LETTERS = `etnioscludfpmhvkjq${CAPITALS}`;
/** Commonest first, as minifiers of JavaScript take them, so that the two compress together. */
const LOCAL_LETTERS = 'etnriaoscludfpmhgvbyxwkjqz';
/** Swizzles, and the members of what built-in functions return. Only types could tell them from a struct's own. */
const BUILT_IN_MEMBER = /^(?:[xyzw]{1,4}|[rgba]{1,4}|fract|whole|exp|old_value|exchanged)$/;
/** Two characters that would run together into one token. */
const JOINS = /^(?:\w\w|\w\.|\.\w|[-+*/<>=&|]{2})$/;

/** No keyword or built-in name is one letter, or a letter and a digit. */
function localName(rank: number): string {
  return LOCAL_LETTERS[rank % 26] + (Math.floor(rank / 26) || '');
}

/** Nor does any start with a capital. */
function longerName(rank: number): string {
  const first = CAPITALS[Math.floor(rank / SECOND_LETTERS.length)];
  if (!first) throw new Error('The shaders have too many names to shorten.');
  return first + SECOND_LETTERS[rank % SECOND_LETTERS.length];
}

function mentionsOf({ declarations, otherMentions }: WgslFile): Mention[] {
  return [...declarations.flatMap(({ mentions }) => mentions), ...otherMentions];
}

/** Whether a global or a member may be renamed: not if TypeScript names it, or if it could be WGSL's own. */
function renamable(files: readonly WgslFile[]): (mention: Mention) => boolean {
  const declarations = files.flatMap((file) => file.declarations);
  const globals = new Set(declarations.map(({ name }) => name));
  for (const { name, stage, element } of declarations)
    if (stage || element.kind === 'override' || stdFn(name) || stdType(name) || stdEnumerant(name))
      globals.delete(name);
  return ({ name, kind }) =>
    kind === 'member' ? !BUILT_IN_MEMBER.test(name) : kind === 'global' && globals.has(name);
}

/** The text of each constant that is a plain number. Written out where it is used, it needs no declaration. */
function numbersOf(files: readonly WgslFile[]): Map<string, string> {
  return new Map(
    files
      .flatMap(({ declarations }) => declarations)
      .flatMap(({ name, element }) =>
        element.kind === 'const' && !element.name.typeRef && element.init?.kind === 'literal'
          ? [[name, shortNumber(element.init.value)] as const]
          : [],
      ),
  );
}

/** 0.5 as .5, and 1.0 as 1. with its point. */
function shortNumber(text: string): string {
  return text.replace(/^(\d+\.)0$/, '$1').replace(/^0(\.\d+)$/, '$1');
}

/**
 * Gives each name the first short one that no rival has. Names are rivals if some group holds both. The commonest
 * choose first, and so get one letter.
 */
function shortNamesOf(
  mentions: readonly Mention[],
  groups: readonly ReadonlySet<string>[],
  letters: string,
): Map<string, string> {
  const uses = new Map<string, number>();
  for (const { name } of mentions) uses.set(name, (uses.get(name) ?? 0) + 1);
  const taken = new Map(groups.map((group) => [group, new Set<number>()]));
  const names = new Map<string, string>();
  for (const [name] of [...uses].sort((a, b) => b[1] - a[1])) {
    const rivals = [...taken].flatMap(([group, ranks]) => (group.has(name) ? [ranks] : []));
    let rank = 0;
    while (rivals.some((ranks) => ranks.has(rank))) rank++;
    for (const ranks of rivals) ranks.add(rank);
    names.set(name, letters[rank] ?? longerName(rank - letters.length));
  }
  return names;
}

/** The members of each struct. */
function memberGroupsOf(files: readonly WgslFile[]): Set<string>[] {
  return files
    .flatMap(({ declarations }) => declarations)
    .filter(({ element }) => element.kind === 'struct')
    .map(({ mentions }) => new Set(mentions.flatMap(({ name, kind }) => (kind === 'member' ? name : []))));
}

/** The globals of each file, of all that it includes, and of all that could be linked in their place. */
function globalGroupsOf(files: readonly WgslFile[]): Set<string>[] {
  return files.map((root) => {
    const linked = new Set([root]);
    for (const { path, includes } of linked)
      for (const file of files) if (includes.includes(file.path) || file.replaces === path) linked.add(file);
    return new Set([...linked].flatMap(({ declarations }) => declarations.map(({ name }) => name)));
  });
}

/** Returns the function that minifies any one of `files`. */
export function createMinifier(files: readonly WgslFile[]): (file: WgslFile) => string {
  const isRenamed = renamable(files);
  const numbers = numbersOf(files);
  const all = files.flatMap(mentionsOf).filter(isRenamed);
  // A member cannot be mistaken for a global, so each kind has all the short names to itself.
  const members = shortNamesOf(
    all.filter(({ kind }) => kind === 'member'),
    memberGroupsOf(files),
    MEMBER_LETTERS,
  );
  const globals = shortNamesOf(
    all.filter(({ name, kind }) => kind === 'global' && !numbers.has(name)),
    globalGroupsOf(files),
    CAPITALS,
  );

  return (file) => {
    const renamed = new Map<number, string | undefined>();
    for (const { name, start, kind } of mentionsOf(file).filter(isRenamed))
      renamed.set(start, kind === 'member' ? members.get(name) : (numbers.get(name) ?? globals.get(name)));
    for (const { mentions } of file.declarations) {
      const locals = mentions.filter(({ kind }) => kind === 'local');
      const names = [...new Set(locals.map(({ name }) => name))];
      for (const { name, start } of locals) renamed.set(start, localName(names.indexOf(name)));
    }
    return print(without(file, ({ name }) => numbers.has(name)).code, renamed);
  };
}

/** The tokens with as little as possible between them. `renamed` is by where a token starts. */
function print(code: string, renamed: ReadonlyMap<number, string | undefined>): string {
  const stream = new WeslStream(code, false);
  let out = '';
  let end = 0;
  for (let token = stream.nextToken(); token; token = stream.nextToken()) {
    const text = renamed.get(token.start) ?? (token.kind === 'number' ? shortNumber(token.text) : token.text);
    // A list needs no comma at its end.
    if (out.endsWith(',') && (text === '}' || text === ')')) out = out.slice(0, -1);
    out += (token.start > end && JOINS.test(out.slice(-1) + text[0]) ? ' ' : '') + text;
    end = token.end;
  }
  return out;
}
