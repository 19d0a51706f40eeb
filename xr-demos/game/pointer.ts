import type { Vec2 } from 'gloam';
import type { Player } from './player.ts';

const MOUSE_RADIANS_PER_PIXEL = 0.0024;
const TOUCH_RADIANS_PER_PIXEL = 0.005;
/** A thumb this far from where it landed walks at full speed. */
const STICK_PIXELS = 60;
const STICK_METRES_PER_SECOND = 2.6;

interface Drag {
  start: Vec2;
  now: Vec2;
  isStick: boolean;
}

/** A mouse looks, locked or by dragging. A thumb on the left half walks, and one on the right looks. */
export class Pointer {
  readonly #drags = new Map<number, Drag>();
  readonly #player: Player;

  constructor(canvas: HTMLCanvasElement, player: Player) {
    this.#player = player;
    canvas.addEventListener('pointerdown', ({ pointerId, pointerType, clientX, clientY }) => {
      const isStick = pointerType === 'touch' && clientX < innerWidth / 2;
      this.#drags.set(pointerId, { start: [clientX, clientY], now: [clientX, clientY], isStick });
    });
    canvas.addEventListener('click', (event) => {
      // Where the lock is refused, dragging still works.
      if ((event as PointerEvent).pointerType !== 'touch') canvas.requestPointerLock?.()?.catch(() => {});
    });
    for (const type of ['pointerup', 'pointercancel'] as const) {
      addEventListener(type, ({ pointerId }) => this.#drags.delete(pointerId));
    }
    addEventListener('pointermove', ({ pointerId, pointerType, clientX, clientY, movementX, movementY }) => {
      const drag = this.#drags.get(pointerId);
      const rate = pointerType === 'touch' ? TOUCH_RADIANS_PER_PIXEL : MOUSE_RADIANS_PER_PIXEL;
      if (document.pointerLockElement === canvas) player.turn(-movementX * rate, -movementY * rate);
      else if (drag && !drag.isStick)
        player.turn((drag.now[0] - clientX) * rate, (drag.now[1] - clientY) * rate);
      if (drag) drag.now = [clientX, clientY];
    });
  }

  steer(seconds: number): void {
    for (const { start, now, isStick } of this.#drags.values()) {
      if (!isStick) continue;
      const right = now[0] - start[0];
      const forward = start[1] - now[1];
      const metres = (seconds * STICK_METRES_PER_SECOND) / Math.max(Math.hypot(right, forward), STICK_PIXELS);
      this.#player.walk(right * metres, forward * metres);
    }
  }
}
