// Shortens the names and spaces of a set of WGSL files, alike in all of them, so that any of them can still be
// joined into one shader. Minifiers for whole shaders would give each its own copy of the shared files.

const TOKEN = /@(?:builtin|interpolate)\([^)]*\)|@\w+|\d(?:e-|[\w.])*|\w+|\S/g;
const OPERATOR = /[-+*/<>=&|]/;
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const SECOND_LETTERS = `${LETTERS}abcdefghijklmnopqrstuvwxyz0123456789`;
/** src/gpu/program.ts removes the lines that have this word. */
const LINE_MARK = 'clip_distances';

function captured(text: string, pattern: RegExp): Set<string> {
  return new Set([...text.matchAll(pattern)].map(([, name]) => name));
}

/** What the files declare, less what TypeScript names and what could also be WGSL's own. */
function renamable(text: string): Set<string> {
  const callable = captured(text, /\b(?:fn|struct) (\w+)/g);
  const values = captured(text, /\b(?:let|const|var(?:<[^>]*>)?) (\w+)/g);
  const typed = captured(text, /(?<!case )\b([a-z]\w*): /gi);
  const called = captured(text, /(?<![@\w])(\w+)\(/g);
  const kept = new Set([
    ...captured(text, /\boverride (\w+)/g),
    ...captured(text, /@(?:vertex|fragment|compute)\b[^{]*?\bfn (\w+)/g),
    ...[...called].filter((name) => !callable.has(name)),
    'default',
    LINE_MARK,
  ]);
  const isSwizzle = (name: string): boolean => /^(?:[xyzw]{1,4}|[rgba]{1,4})$/.test(name);
  return new Set([...callable, ...values, ...typed].filter((name) => !kept.has(name) && !isSwizzle(name)));
}

/** A capital and perhaps one more character, which no keyword or built-in name is. */
function shortName(rank: number): string {
  const second = Math.floor(rank / LETTERS.length);
  return LETTERS[rank % LETTERS.length] + (second > 0 ? SECOND_LETTERS[second - 1] : '');
}

/** `files` have no comments. Returns the function that minifies any one of them. */
export function createMinifier(files: string[]): (code: string) => string {
  const text = files.join('\n');
  const names = renamable(text);
  const uses = new Map<string, number>();
  for (const [token] of text.matchAll(TOKEN))
    if (names.has(token)) uses.set(token, (uses.get(token) ?? 0) + 1);
  if (uses.size > LETTERS.length * (SECOND_LETTERS.length + 1))
    throw new Error('The shaders have too many names to shorten.');
  const renamed = new Map(
    [...uses].sort((a, b) => b[1] - a[1]).map(([name], rank) => [name, shortName(rank)]),
  );

  return (code) => {
    let out = '';
    for (const line of code.split('\n')) {
      const fence = line.includes(LINE_MARK) ? '\n' : '';
      out += fence;
      for (const { 0: token, index } of line.matchAll(TOKEN)) {
        const spaced = index === 0 || line[index - 1] === ' ';
        const last = out.slice(-1);
        const joins =
          (/\w/.test(last) && /^\w/.test(token)) || (OPERATOR.test(last) && OPERATOR.test(token[0]));
        out += (spaced && joins ? ' ' : '') + (renamed.get(token) ?? token);
      }
      out += fence;
    }
    return out;
  };
}
