// Shortens the names and spaces of a set of WGSL files, alike in all of them, so that any of them can still be
// joined into one shader. Linkers and minifiers for whole shaders would give each its own copy of the shared files.
import { stdEnumerant, stdFn, stdType, WeslStream } from 'wesl/core';
import type { Mention, WgslFile } from './parse-wgsl.ts';

const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** Swizzles, and the members of what built-in functions return. Only types could tell them from a struct's own. */
const BUILT_IN_MEMBER = /^(?:[xyzw]{1,4}|[rgba]{1,4}|fract|whole|exp|old_value|exchanged)$/;
/** Two characters that would run together into one token. */
const JOINS = /^(?:\w\w|[-+*/<>=&|]{2})$/;

/** No keyword or built-in name is one letter, or a letter and a digit. */
function localName(rank: number): string {
  return CAPITALS[rank % 26].toLowerCase() + (Math.floor(rank / 26) || '');
}

/** Nor does any start with a capital. */
function globalName(rank: number): string {
  const second = (CAPITALS + CAPITALS.toLowerCase())[Math.floor(rank / 26) - 1];
  if (rank >= 26 && !second) throw new Error('The shaders have too many names to shorten.');
  return CAPITALS[rank % 26] + (second ?? '');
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

/** Returns the function that minifies any one of `files`. */
export function createMinifier(files: readonly WgslFile[]): (file: WgslFile) => string {
  const isRenamed = renamable(files);
  const uses = new Map<string, number>();
  for (const { name } of files.flatMap(mentionsOf).filter(isRenamed))
    uses.set(name, (uses.get(name) ?? 0) + 1);
  const shortNames = new Map(
    [...uses].sort((a, b) => b[1] - a[1]).map(([name], rank) => [name, globalName(rank)]),
  );

  return (file) => {
    const renamed = new Map<number, string | undefined>();
    for (const { name, start } of mentionsOf(file).filter(isRenamed))
      renamed.set(start, shortNames.get(name));
    for (const { mentions } of file.declarations) {
      const locals = mentions.filter(({ kind }) => kind === 'local');
      const names = [...new Set(locals.map(({ name }) => name))];
      for (const { name, start } of locals) renamed.set(start, localName(names.indexOf(name)));
    }
    return print(file.code, renamed);
  };
}

/** The tokens with as little as possible between them. `renamed` is by where a token starts. */
function print(code: string, renamed: ReadonlyMap<number, string | undefined>): string {
  const stream = new WeslStream(code, false);
  let out = '';
  let end = 0;
  for (let token = stream.nextToken(); token; token = stream.nextToken()) {
    const text = renamed.get(token.start) ?? token.text;
    out += (token.start > end && JOINS.test(out.slice(-1) + text[0]) ? ' ' : '') + text;
    end = token.end;
  }
  return out;
}
