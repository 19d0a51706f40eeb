// Settings that live in the URL's query, so that a link reproduces what is on the screen.

type Value = string | number | boolean;

/** Each setting's choices. The first is its default. */
export type Choices = Record<string, readonly Value[]>;
export type Values<C extends Choices> = { -readonly [Name in keyof C]: C[Name][number] };

export const OFF: readonly boolean[] = [false, true];
export const ON: readonly boolean[] = [true, false];

const TRUTHS: Record<string, boolean> = {
  '': true,
  1: true,
  on: true,
  true: true,
  0: false,
  off: false,
  false: false,
};

function spell(value: Value): string {
  return String(typeof value === 'boolean' ? Number(value) : value);
}

/** A value that is not among the choices gets a sentence, and the default. */
export function readSettings<C extends Choices>(
  choices: C,
  query: string,
  complain: (sentence: string) => void,
): Values<C> {
  const given = new URLSearchParams(query);
  const entries = Object.entries(choices).map(([name, options]) => {
    const text = given.get(name);
    if (text === null) return [name, options[0]];
    const value = options.find((option) => option === TRUTHS[text] || spell(option) === text);
    if (value === undefined) {
      complain(`The address sets ${name} to "${text}". Use one of: ${options.map(spell).join(', ')}.`);
    }
    return [name, value ?? options[0]];
  });
  return Object.fromEntries(entries);
}

/** The query with these values in it. Defaults are left out, and what else it held is kept. */
export function writeSettings<C extends Choices>(choices: C, values: Values<C>, query: string): string {
  const written = new URLSearchParams(query);
  for (const [name, options] of Object.entries(choices)) {
    if (values[name] === options[0]) written.delete(name);
    else written.set(name, spell(values[name]));
  }
  return written.toString();
}
