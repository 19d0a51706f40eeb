// Command lines. Node's `parseArgs` would refuse `--eye -1,2,3`, and has no flags whose value is optional.

export interface Flag<Value> {
  /** What follows the equals sign, for help and for errors. A switch has none. */
  form?: string;
  help: string;
  /** The value of the flag when it stands alone. Without this it takes the next argument. */
  alone?: Value;
  /** Returns undefined for text that does not fit. */
  parse(text: string, earlier?: Value): Value | undefined;
}

export type FlagValues<Flags> = {
  [Name in keyof Flags]?: Flags[Name] extends Flag<infer Value> ? Value : never;
};

/** Unlike `Number`, refuses an empty text and anything not finite. */
export function toNumber(text: string | undefined): number | undefined {
  return text?.trim() && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function toVector(text: string | undefined): [number, number, number] | undefined {
  const numbers = text?.split(',').map(toNumber);
  return numbers?.length === 3 && !numbers.includes(undefined)
    ? (numbers as [number, number, number])
    : undefined;
}

export function switchFlag(help: string): Flag<boolean> {
  return { help, alone: true, parse: (text) => (/^(true|false)$/.test(text) ? text === 'true' : undefined) };
}

export function textFlag(form: string, help: string): Flag<string> {
  return { form, help, parse: (text) => text || undefined };
}

export function numberFlag(form: string, help: string, fits: (value: number) => boolean): Flag<number> {
  return {
    form,
    help,
    parse(text) {
      const value = toNumber(text);
      return value !== undefined && fits(value) ? value : undefined;
    },
  };
}

export function choiceFlag<const Choice>(choices: readonly Choice[], help: string): Flag<Choice> {
  return {
    form: choices.join('|'),
    help,
    parse: (text) => choices.find((choice) => String(choice) === text),
  };
}

/** Any of the choices, separated by commas, or "none". */
export function listFlag<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
): Flag<Choice[]> {
  return {
    form: `none|${choices.join(',')}`,
    help,
    parse(text, earlier = []) {
      const picked = (text === 'none' ? [] : text.split(',')) as Choice[];
      return picked.every((name) => choices.includes(name)) ? [...earlier, ...picked] : undefined;
    },
  };
}

/** `--help` prints the usage and ends the process. */
export function parseFlags<Flags extends Record<string, Flag<unknown>>>(
  usage: string,
  flags: Flags,
  args: readonly string[],
): { values: FlagValues<Flags>; positionals: string[] } {
  const values: Record<string, unknown> = {};
  const positionals: string[] = [];
  if (args.includes('--help') || args.includes('-h')) printHelp(usage, flags);
  for (let i = 0; i < args.length; i++) {
    if (args[i] === '--') continue;
    const [, name, given] = /^--([^=]*)(?:=(.*))?$/s.exec(args[i]) ?? [];
    if (name === undefined) {
      positionals.push(args[i]);
      continue;
    }
    if (!Object.hasOwn(flags, name)) throw new Error(`There is no option --${name}. --help lists them all.`);
    const flag = flags[name];
    if (given === undefined && flag.alone !== undefined) {
      values[name] = flag.alone;
      continue;
    }
    const text = given ?? (args[i + 1]?.startsWith('--') ? '' : (args[++i] ?? ''));
    values[name] = flag.parse(text, values[name]);
    if (values[name] === undefined) {
      throw new Error(`--${name} takes ${flag.form ?? 'no value'}, not "${text}". ${flag.help}`);
    }
  }
  return { values: values as FlagValues<Flags>, positionals };
}

function printHelp(usage: string, flags: Record<string, Flag<unknown>>): never {
  console.log(`${usage}\n`);
  for (const [name, { form, alone, help }] of Object.entries(flags)) {
    const value = form === undefined ? '' : alone === undefined ? `=${form}` : `[=${form}]`;
    console.log(`  --${name}${value}\n      ${help}`);
  }
  process.exit(0);
}
