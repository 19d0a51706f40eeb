/** Code that few scenes use, fetched and compiled in the background the first time that it is asked for. */
export class OnDemand<T> {
  readonly #create: () => Promise<T>;
  readonly #fail: (cause: unknown) => void;
  #value: T | undefined;
  #loading: Promise<void> | undefined;
  #asked = false;

  /** A load that fails is reported once, and not tried again. */
  constructor(create: () => Promise<T>, fail: (cause: unknown) => void) {
    this.#create = create;
    this.#fail = fail;
  }

  /** As `load`, but it starts nothing. */
  get loading(): Promise<void> | undefined {
    return this.#loading;
  }

  /** Undefined until it is ready. It never waits. */
  get(): T | undefined {
    this.load();
    return this.#value;
  }

  /** Returns a promise only while there is something to wait for. */
  load(): Promise<void> | undefined {
    if (!this.#asked) this.#loading = this.#fetch();
    this.#asked = true;
    return this.#loading;
  }

  async #fetch(): Promise<void> {
    try {
      this.#value = await this.#create();
    } catch (cause) {
      this.#fail(cause);
    }
    this.#loading = undefined;
  }
}
