import type { Player } from './player.ts';

const WALK_METRES_PER_SECOND = 2.2;
const RUN_METRES_PER_SECOND = 4;
const TURN_RADIANS_PER_SECOND = 1.8;

const ACTIONS: Record<string, string> = {
  KeyW: 'forward',
  ArrowUp: 'forward',
  KeyS: 'back',
  ArrowDown: 'back',
  KeyA: 'left',
  KeyD: 'right',
  ArrowLeft: 'turn left',
  ArrowRight: 'turn right',
  ShiftLeft: 'run',
  ShiftRight: 'run',
};

/** Times each key by its events, so a tap between two slow frames moves as far as it would between fast ones. */
export class Keyboard {
  readonly #downSinceMs = new Map<string, number>();
  readonly #heldMs = new Map<string, number>();

  constructor(target: EventTarget) {
    target.addEventListener('keydown', (event) => {
      const { code, timeStamp, ctrlKey, metaKey } = event as KeyboardEvent;
      const action = ACTIONS[code];
      if (!action || ctrlKey || metaKey || this.#downSinceMs.has(action)) return;
      this.#downSinceMs.set(action, timeStamp);
    });
    // Captured, because the settings menu keeps its key events to itself.
    target.addEventListener(
      'keyup',
      (event) => this.#release(ACTIONS[(event as KeyboardEvent).code], event.timeStamp),
      { capture: true },
    );
    target.addEventListener('blur', () => this.#downSinceMs.clear());
  }

  /** Acts on what has been held since the last call, up to `maxSeconds` of it. */
  steer(player: Player, nowMs: number, maxSeconds: number): void {
    for (const action of [...this.#downSinceMs.keys()]) {
      this.#release(action, nowMs);
      this.#downSinceMs.set(action, nowMs);
    }
    const held = (action: string): number => Math.min((this.#heldMs.get(action) ?? 0) / 1000, maxSeconds);
    const right = held('right') - held('left');
    const forward = held('forward') - held('back');
    // Two keys at once are no faster than one.
    const diagonal = Math.max(Math.abs(right), Math.abs(forward)) / (Math.hypot(right, forward) || 1);
    const speed = diagonal * (held('run') > 0 ? RUN_METRES_PER_SECOND : WALK_METRES_PER_SECOND);
    player.turn((held('turn left') - held('turn right')) * TURN_RADIANS_PER_SECOND);
    player.walk(right * speed, forward * speed);
    this.#heldMs.clear();
  }

  #release(action: string, atMs: number): void {
    const sinceMs = this.#downSinceMs.get(action);
    if (sinceMs === undefined) return;
    this.#downSinceMs.delete(action);
    this.#heldMs.set(action, (this.#heldMs.get(action) ?? 0) + Math.max(atMs - sinceMs, 0));
  }
}
