import { FIELD_LETTERS } from './private-fields.ts';
import { namesIn } from './property-names.ts';

/** Commonest first, as minifiers take them for variables, so that the two compress together. */
const LETTERS = [...'etnriaoscludfpmhgvbSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ'];

/** The short name of each. `atOnce` is the part of `program` that every app fetches, whose commonest names choose first. */
export function shortNamesOf(
  internal: ReadonlySet<string>,
  program: readonly string[],
  atOnce: readonly string[],
): Map<string, string> {
  const [all, { uses }] = [namesIn(program), namesIn(atOnce)];
  const rarity = ([a, b]: string): number => (LETTERS.indexOf(a) + 2) * (LETTERS.indexOf(b) + 2);
  const pairs = LETTERS.flatMap((second) => LETTERS.map((first) => first + second));
  const free = [...LETTERS, ...pairs.sort((a, b) => rarity(a) - rarity(b))].filter(
    (name) => !all.uses.has(name) && !all.strings.has(name) && !FIELD_LETTERS.includes(name),
  );
  const ranked = [...internal].sort((a, b) => (uses.get(b) ?? 0) - (uses.get(a) ?? 0));
  return new Map(ranked.map((name, rank) => [name, free[rank]]));
}
