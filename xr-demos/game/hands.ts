// Controls in a headset. Select alone, which a bare hand has as a pinch, is enough to finish the game.
import { vec3 } from 'gl-matrix';
import type { Input, Scene } from 'gloam';
import type { Flashlight } from '../level/flashlight.ts';
import type { Player } from './player.ts';
import { Teleport } from './teleport.ts';

const WALK_METRES_PER_SECOND = 2;
const DEAD_ZONE = 0.15;
const SNAP_RADIANS = Math.PI / 6;
/** A stick must pass the first to turn, and come back within the second to turn again. */
const SNAP_PUSH = 0.7;
const SNAP_RELEASE = 0.3;
/** A ray within 30° of straight up turns instead of teleporting. */
const RAISED = Math.cos(Math.PI / 6);
const BUTTON_A_OR_X = 4;

export interface Preferences {
  /** The one that holds the flashlight. Its stick turns, and the other's walks. */
  hand: 'left' | 'right';
  seated: boolean;
}

export class Hands {
  /** How fast a stick is moving the player, from 0 to 1. */
  glide = 0;
  readonly #teleport = new Teleport();
  readonly #scene: Scene;
  readonly #player: Player;
  readonly #flashlight: Flashlight;
  #snapped = false;

  constructor(scene: Scene, player: Player, flashlight: Flashlight) {
    this.#scene = scene.add(this.#teleport);
    this.#player = player;
    this.#flashlight = flashlight;
  }

  /** Returns whether the player changed `preferences`. */
  steer(inputs: readonly Input[], seconds: number, preferences: Preferences): boolean {
    const { hand, seated } = preferences;
    this.glide = 0;
    this.#teleport.visible = false;
    for (const input of inputs) {
      if (input.squeeze.justPressed && input.handedness !== 'none') preferences.hand = input.handedness;
      if (input.buttons[BUTTON_A_OR_X]?.justPressed && input.kind === 'controller')
        preferences.seated = !seated;
      this.#point(input);
      if (input.handedness === hand) this.#snap(input.thumbstick[0]);
      else this.#walk(input, seconds);
    }

    const held = inputs.filter(({ kind }) => kind === 'controller' || kind === 'hand');
    const holder = held.find(({ handedness }) => handedness === preferences.hand) ?? held[0];
    if (holder) this.#flashlight.holdIn(holder.ray);
    else this.#flashlight.carryBy(this.#scene.camera);
    return hand !== preferences.hand || seated !== preferences.seated;
  }

  #point({ select, ray, handedness }: Input): void {
    if (!select.pressed && !select.justReleased) return;
    if (-ray.updateWorld()[9] > RAISED) {
      if (select.justReleased) this.#player.turn(handedness === 'left' ? SNAP_RADIANS : -SNAP_RADIANS);
      return;
    }
    this.#teleport.aim(ray, this.#player);
    if (select.justReleased) vec3.copy(this.#player.position, this.#teleport.landing);
    else this.#teleport.visible = true;
  }

  #snap(push: number): void {
    if (Math.abs(push) < SNAP_RELEASE) this.#snapped = false;
    if (this.#snapped || Math.abs(push) < SNAP_PUSH) return;
    this.#snapped = true;
    this.#player.turn(-Math.sign(push) * SNAP_RADIANS);
  }

  #walk({ thumbstick: [x, y] }: Input, seconds: number): void {
    const push = Math.hypot(x, y);
    if (push < DEAD_ZONE) return;
    this.glide = Math.min(push, 1);
    const metres = (seconds * WALK_METRES_PER_SECOND) / Math.max(push, 1);
    this.#player.walk(x * metres, -y * metres);
  }
}
