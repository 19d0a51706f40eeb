// Takes out of a set of WGSL files what none of their entry points reaches, such as a constant that only TypeScript reads.
import type { Declaration, Mention, WgslFile } from './parse-wgsl.ts';

/** It goes by name, so a stub's function and its replacement stay or go together. What stays keeps its place. */
export function withoutUnused(files: readonly WgslFile[]): WgslFile[] {
  const declarations = files.flatMap((file) => file.declarations);
  const globalsOf = (mentions: Mention[]): string[] =>
    mentions.flatMap(({ name, kind }) => (kind === 'global' ? name : []));
  const used = new Set([
    ...declarations.flatMap(({ name, stage }) => (stage ? name : [])),
    ...files.flatMap(({ otherMentions }) => globalsOf(otherMentions)),
  ]);
  for (const name of used)
    for (const { mentions } of declarations.filter((each) => each.name === name))
      for (const next of globalsOf(mentions)) used.add(next);
  return files.map((file) => without(file, ({ name }) => !used.has(name)));
}

/** The file with spaces in the place of some declarations. */
export function without(file: WgslFile, isDropped: (declaration: Declaration) => boolean): WgslFile {
  let { code } = file;
  for (const { element } of file.declarations.filter(isDropped)) {
    const { start, end } = element as { start: number; end: number };
    code = code.slice(0, start) + ' '.repeat(end - start) + code.slice(end);
  }
  return { ...file, code, declarations: file.declarations.filter((each) => !isDropped(each)) };
}
