import { failure, GloamError } from '../errors.ts';
import type { Events } from '../events.ts';
import type { Inputs } from '../xr/inputs.ts';
import type { Session } from '../xr/session.ts';
import { requestSession, type SessionOptions } from '../xr/system.ts';
import type { DeviceKeeper } from './device-keeper.ts';
import type { Loop } from './loop.ts';
import type { Page } from './page.ts';

/** Decides which display drives the loop: the page's animation frames, or a session's. */
export class Switchboard {
  /** From when the browser grants it until it ends. */
  session: Session | null = null;
  /** The same, from when its layer is ready. */
  presenting: Session | null = null;
  disposed = false;
  readonly #page: Page;
  readonly #loop: Loop;
  readonly #keeper: DeviceKeeper;
  readonly #events: Events;
  /** Its code comes with the first session's, and it outlives each. */
  #inputs: Inputs | null = null;
  #entering: Promise<void> | null = null;
  #request = 0;

  constructor(page: Page, loop: Loop, keeper: DeviceKeeper, events: Events) {
    this.#page = page;
    this.#loop = loop;
    this.#keeper = keeper;
    this.#events = events;
    // A hidden page gets no frames, and has missed none.
    globalThis.document?.addEventListener('visibilitychange', this.#pause);
  }

  /** Asks for the page's next frame if the loop needs one, and withdraws the request if not. */
  schedule(): void {
    if (this.#request) cancelAnimationFrame(this.#request);
    this.#request = this.#loop.scene && !this.presenting ? requestAnimationFrame(this.#onPageFrame) : 0;
  }

  /** A second call joins the first. */
  enter(options: SessionOptions): Promise<void> {
    const { presenting } = this;
    if (presenting)
      return presenting.ending ? presenting.ended.then(() => this.enter(options)) : Promise.resolve();
    this.#entering ??= this.#enter(options).finally(() => {
      this.#entering = null;
    });
    return this.#entering;
  }

  async exit(): Promise<void> {
    if (this.#entering) await this.#entering.catch(() => {});
    await this.session?.end('app');
  }

  dispose(): void {
    this.disposed = true;
    globalThis.document?.removeEventListener('visibilitychange', this.#pause);
    this.session?.end('app');
  }

  async #enter(options: SessionOptions): Promise<void> {
    const loop = this.#loop;
    // The request must come first, while the user's gesture still counts.
    const granted = requestSession(options);
    const loaded = import('../xr/session.ts').catch(async (cause) => {
      await (await granted).xr.end();
      throw failure(
        'xr-failed',
        'The VR code could not be loaded',
        cause,
        'Check the connection, and reload.',
      );
    });
    const [grant, { Inputs, Session }] = await Promise.all([granted, loaded]);
    this.#inputs ??= new Inputs(loop.inputs);
    const session: Session = new Session(grant, {
      keeper: this.#keeper,
      events: this.#events,
      inputs: this.#inputs,
      tick: (displayMs) => loop.tick(session, displayMs),
      pause: this.#pause,
      ended: (reason) => {
        this.session = null;
        if (!this.presenting) return;
        this.#switchTo(null);
        this.#events.emit('sessionend', { reason });
      },
    });
    this.session = session;
    try {
      if (loop.scene) await this.#keeper.prepare(loop.scene, loop.settingsForSession());
      await session.open(loop.scene?.camera.nearMetres ?? session.xr.renderState.depthNear);
      if (session.over) throw new Error('it was ended before its first frame');
    } catch (cause) {
      await session.end('error');
      if (cause instanceof GloamError) throw cause;
      throw failure(
        'xr-failed',
        'The VR session could not start',
        cause,
        'Try again, or restart the browser.',
      );
    }
    this.#switchTo(session);
    session.run();
    this.#events.emit('sessionstart', { session: session.xr });
  }

  #switchTo(session: Session | null): void {
    this.presenting = session;
    this.#loop.show(session ?? this.#page);
    this.schedule();
  }

  readonly #pause = (): void => this.#loop.pacer.pause();

  readonly #onPageFrame = (timeMs: number): void => {
    this.#request = requestAnimationFrame(this.#onPageFrame);
    this.#loop.tick(this.#page, timeMs);
  };
}
