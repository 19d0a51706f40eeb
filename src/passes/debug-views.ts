import { failure } from '../errors.ts';
import type { DebugView } from '../frame/settings.ts';
import type { Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Override } from './shade.ts';

/** Fetches and compiles each debug view the first time that it is asked for. */
export class DebugViews {
  readonly #stores: Stores;
  readonly #inputs: Bindings;
  readonly #ready = new Map<DebugView, Override>();
  readonly #loads = new Map<DebugView, Promise<unknown>>();

  constructor(stores: Stores, inputs: Bindings) {
    this.#stores = stores;
    this.#inputs = inputs;
  }

  /** Undefined for the lit picture, which frames also show until the view has loaded. */
  get(view: DebugView): Override | undefined {
    this.load(view);
    return this.#ready.get(view);
  }

  load(view: DebugView): Promise<unknown> | undefined {
    if (view !== 'lit' && !this.#loads.has(view)) this.#loads.set(view, this.#create(view));
    return this.#loads.get(view);
  }

  async #create(view: Exclude<DebugView, 'lit'>): Promise<void> {
    try {
      const { createDebugView } = await import('./debug.ts');
      this.#ready.set(view, await createDebugView(view, this.#stores, this.#inputs));
    } catch (cause) {
      this.#stores.report(failure('gpu-error', `The ${view} view failed to load`, cause, 'Reload the page.'));
    }
  }
}
