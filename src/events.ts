import { checkChoice, invalid } from './check.ts';
import { failure, type GloamError } from './errors.ts';
import type { QualityChange } from './pacing/governor.ts';

/** Each event, and what its listeners are given. */
export interface RendererEvents {
  /** Something failed, and the loop goes on. Without a listener it goes to the console. */
  error: GloamError;
  /** The governor has changed the quality. */
  quality: QualityChange;
  sessionstart: { session: XRSession };
  /** 'app' is `exitVR` or `dispose`. 'system' includes the headset's own menu. 'error' follows an error event. */
  sessionend: { reason: 'app' | 'system' | 'error' };
  /** A blurred session is still drawn, but gets no input. A hidden one is not drawn. */
  visibility: { state: XRVisibilityState };
  /** The user has reset the view, so the head and hands have jumped within the rig. */
  recenter: undefined;
  devicelost: { message: string };
  /** Drawing has resumed, on a new `renderer.device`. */
  devicerestored: { device: GPUDevice };
}

const QUIET_MS = 5000;
const MAX_REMEMBERED = 100;

type Listeners = { [Type in keyof RendererEvents]: ((event: RendererEvents[Type]) => void)[] };

export class Events {
  readonly #listeners: Listeners = {
    error: [],
    quality: [],
    sessionstart: [],
    sessionend: [],
    visibility: [],
    recenter: [],
    devicelost: [],
    devicerestored: [],
  };
  /** When each message was last reported. */
  readonly #reportedMs = new Map<string, number>();

  on<Type extends keyof RendererEvents>(type: Type, listener: Listeners[Type][number]): () => void {
    checkChoice<string>('The event type', type, Object.keys(this.#listeners));
    if (typeof listener !== 'function') throw invalid('The listener', 'a function', listener);
    // Lists are replaced, never edited, so that a listener may unsubscribe while it is being called.
    const lists = this.#listeners as Record<Type, unknown[]>;
    lists[type] = [...lists[type], listener];
    return () => {
      lists[type] = lists[type].filter((other) => other !== listener);
    };
  }

  emit<Type extends keyof RendererEvents>(type: Type, event: RendererEvents[Type]): void {
    for (const listener of this.#listeners[type]) {
      try {
        listener(event);
      } catch (cause) {
        if (type === 'error') console.error(cause);
        else
          this.report(
            failure(
              'callback-failed',
              `A listener for "${type}" threw`,
              cause,
              'Fix it, or catch the error there.',
            ),
          );
      }
    }
  }

  /** A fault that comes back every frame is reported once, and again only after it has stayed away. */
  readonly report = (error: GloamError): void => {
    const nowMs = performance.now();
    const repeated = nowMs - (this.#reportedMs.get(error.message) ?? -Infinity) < QUIET_MS;
    if (this.#reportedMs.size > MAX_REMEMBERED) this.#reportedMs.clear();
    this.#reportedMs.set(error.message, nowMs);
    if (repeated) return;
    if (this.#listeners.error.length > 0) this.emit('error', error);
    else console.error(error);
  };
}
