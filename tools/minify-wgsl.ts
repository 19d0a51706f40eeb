// Shortens the names and spaces of a set of WGSL files, alike in all of them, so that any of them can still be
// joined into one shader. Minifiers for whole shaders would give each its own copy of the shared files.

const TOKEN = /@(?:builtin|interpolate)\([^)]*\)|@\w+|\d(?:e-|[\w.])*|\w+|\S/g;
const OPERATOR = /[-+*/<>=&|]/;
/** From `fn` to a brace that ends its own line, or else to one that starts a line. */
const FUNCTION = /^fn (?:.*}$|[\s\S]*?^})/gm;
const DECLARED = /\b(?:let|const|var(?:<[^>]*>)?) (\w+)|(?<!case |\w)(?!default)(\w+): /g;
const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** src/gpu/program.ts removes the lines that have this word. */
const LINE_MARK = 'clip_distances';

function captured(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, name, other]) => name ?? other);
}

/** A function's own names become a, b, c and so on. No keyword is one letter, or a letter and a digit. */
function shortenLocals(code: string): string {
  const locals = [...new Set(captured(code, DECLARED))];
  return code.replace(/@\w+(?:\([^)]*\))?|\.?\w+\(?/g, (word) => {
    const rank = locals.indexOf(word);
    return rank < 0 ? word : CAPITALS[rank % 26].toLowerCase() + (Math.floor(rank / 26) || '');
  });
}

/** Functions, types, members and module-scope values, less what TypeScript names and what could be WGSL's own. */
function globalsOf(text: string): Set<string> {
  const callable = new Set(captured(text, /\b(?:fn|struct) (\w+)/g));
  const kept = new Set([
    ...captured(text, /\boverride (\w+)/g),
    ...captured(text, /@(?:vertex|fragment|compute)\b[^{]*?\bfn (\w+)/g),
    ...captured(text, /(?<![@\w])(\w+)\(/g).filter((name) => !callable.has(name)),
    LINE_MARK,
  ]);
  const declared = [...callable, ...captured(text.replace(FUNCTION, ''), DECLARED)];
  return new Set(
    declared.filter((name) => !kept.has(name) && !/^(?:[xyzw]{1,4}|[rgba]{1,4}|.\d?)$/.test(name)),
  );
}

/** A capital and perhaps one more letter, which no keyword or built-in name is. */
function globalName(rank: number): string {
  const second = (CAPITALS + CAPITALS.toLowerCase())[Math.floor(rank / 26) - 1];
  if (rank >= 26 && !second) throw new Error('The shaders have too many names to shorten.');
  return CAPITALS[rank % 26] + (second ?? '');
}

/** `files` have no comments, and indent their functions' bodies. Returns the function that minifies any one of them. */
export function createMinifier(files: string[]): (code: string) => string {
  const text = files.join('\n').replace(FUNCTION, shortenLocals);
  const globals = globalsOf(text);
  const uses = new Map<string, number>();
  for (const [token] of text.matchAll(TOKEN))
    if (globals.has(token)) uses.set(token, (uses.get(token) ?? 0) + 1);
  const renamed = new Map(
    [...uses].sort((a, b) => b[1] - a[1]).map(([name], rank) => [name, globalName(rank)]),
  );

  return (code) => {
    let out = '';
    for (const line of code.replace(FUNCTION, shortenLocals).split('\n')) {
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
