/** Paces long work on the main thread, so that frames go on: `if (slices.isSpent) await slices.next()`. */
export class Slices {
  readonly #sliceMs: number;
  #endMs: number;

  /** The first slice starts at once. */
  constructor(sliceMs: number) {
    this.#sliceMs = sliceMs;
    this.#endMs = performance.now() + sliceMs;
  }

  get isSpent(): boolean {
    return performance.now() > this.#endMs;
  }

  /** It waits for a message. Repeated timers take 4 ms each, and in a hidden tab a second. */
  async next(): Promise<void> {
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
    port1.close();
    this.#endMs = performance.now() + this.#sliceMs;
  }
}
