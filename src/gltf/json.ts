// Nothing in a file is trusted. Every value is read through `Json`, which checks it and knows where it stands.
import { GloamError } from '../errors.ts';
import { clamp } from '../math.ts';

export function damaged(problem: string): GloamError {
  return new GloamError('invalid-gltf', `${problem}. Export or download the file again.`);
}

/** Quotes text from a file, cut short enough for one line of a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text);
}

/** One object of the document. A null counts as absent, since some exporters write it so. */
export class Json {
  /** Such as `meshes[2].primitives[0]`. */
  readonly path: string;
  /** Its place in the array that holds it. */
  readonly index: number;
  readonly #fields: Record<string, unknown>;
  readonly #root: Json;
  #lists: Map<string, Json[]> | undefined;

  constructor(value: unknown, path = '', root?: Json, index = 0) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw damaged(`${path} must be an object, but is ${show(value)}`);
    }
    this.#fields = value as Record<string, unknown>;
    this.#root = root ?? this;
    this.path = path;
    this.index = index;
  }

  get name(): string {
    const { name } = this.#fields;
    return typeof name === 'string' || typeof name === 'number' ? String(name) : '';
  }

  /** For messages: the path, and the name that the artist knows it by. */
  get label(): string {
    return this.name ? `${this.path} (${quote(this.name)})` : this.path;
  }

  has(key: string): boolean {
    return (this.#fields[key] ?? null) !== null;
  }

  /** Here and below, a field without a fallback is required. */
  number(key: string, fallback?: number): number {
    return this.#read(key, fallback, 'a number', isSingle);
  }

  /** For factors, which exporters let stray a little out of range. */
  clamped(key: string, fallback: number, min: number, max = Infinity): number {
    return clamp(this.number(key, fallback), min, max);
  }

  count(key: string, fallback?: number): number {
    return this.#read(key, fallback, 'a whole number, not negative', isCount);
  }

  string(key: string, fallback?: string): string {
    return this.#read(key, fallback, 'text', (value) => typeof value === 'string');
  }

  boolean(key: string, fallback: boolean): boolean {
    return this.#read(key, fallback, 'true or false', (value) => typeof value === 'boolean');
  }

  /** Looks the field up in a table of the values that it may have. */
  choice<T>(key: string, table: Readonly<Record<string | number, T>>, fallback?: string | number): T {
    const known = (value: unknown): boolean => typeof value !== 'object' && Object.hasOwn(table, `${value}`);
    return table[this.#read(key, fallback, `one of ${Object.keys(table).join(', ')}`, known)];
  }

  numbers(key: string): number[] {
    return this.#read(key, [], 'a list of numbers', (value) => isListOf(value, isSingle));
  }

  strings(key: string): string[] {
    return this.#read(key, [], 'a list of names', (value) => isListOf(value, (x) => typeof x === 'string'));
  }

  /** As many numbers as the fallback has. */
  vector<T extends number[]>(key: string, fallback: T): T {
    const fits = (value: unknown): boolean => isListOf(value, isSingle) && value.length === fallback.length;
    return this.#read(key, fallback, `${fallback.length} numbers`, fits);
  }

  /** An absent object reads as an empty one, whose fields all take their fallbacks. */
  object(key: string): Json {
    return new Json(this.#fields[key] ?? {}, this.#pathOf(key), this.#root);
  }

  extension(name: string): Json | undefined {
    if (!this.has('extensions')) return undefined;
    const extensions = this.object('extensions');
    return extensions.has(name) ? extensions.object(name) : undefined;
  }

  /** A field of `extras`, which may hold anything, or be no object at all. */
  extra(key: string): unknown {
    return (this.#fields.extras as Record<string, unknown> | null | undefined)?.[key] ?? undefined;
  }

  /** The same objects on every call, so they can be keys of a cache. */
  list(key: string): Json[] {
    this.#lists ??= new Map();
    return remember(this.#lists, key, () =>
      this.#array(key).map((value, i) => new Json(value, `${this.#pathOf(key)}[${i}]`, this.#root, i)),
    );
  }

  /** Follows an index into one of the document's top-level lists, or a list of `owner`. */
  follow(key: string, list: string, owner: Json = this.#root): Json {
    return owner.#item(list, this.count(key), this, key);
  }

  followIfAny(key: string, list: string): Json | undefined {
    return this.has(key) ? this.follow(key, list) : undefined;
  }

  followAll(key: string, list: string): Json[] {
    return this.#array(key).map((index) => this.#root.#item(list, index, this, key));
  }

  #item(list: string, index: unknown, referrer: Json, key: string): Json {
    const items = this.list(list);
    if (isCount(index) && index < items.length) return items[index];
    const reference = `${referrer.#pathOf(key)} refers to ${list}[${show(index)}]`;
    throw damaged(`${reference}, which is out of range: the file has ${items.length}`);
  }

  #array(key: string): unknown[] {
    return this.#read(key, [], 'a list', Array.isArray);
  }

  #read<T>(key: string, fallback: T | undefined, wanted: string, fits: (value: unknown) => boolean): T {
    const value = this.#fields[key] ?? fallback;
    if (value !== undefined && fits(value)) return value as T;
    throw damaged(`${this.#pathOf(key)} must be ${wanted}, but is ${show(value)}`);
  }

  #pathOf(key: string): string {
    return this.path ? `${this.path}.${key}` : key;
  }
}

export function remember<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}

/** Finite even in single precision, which is where it will end up. */
function isSingle(value: unknown): boolean {
  return typeof value === 'number' && Number.isFinite(Math.fround(value));
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isListOf(value: unknown, fits: (item: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.every(fits);
}

function show(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  const short = value.length <= 16 && !value.some(Array.isArray);
  return short ? `[${value.map(show).join(', ').slice(0, 200)}]` : `a list of ${value.length}`;
}
