import type { Vec2 } from '../math.ts';
import { SceneNode } from '../scene/node.ts';
import { type Floor, place } from './pose.ts';

export interface Button {
  readonly pressed: boolean;
  /** True for one frame. A tap between two frames sets both. */
  readonly justPressed: boolean;
  readonly justReleased: boolean;
  /** How far it is pressed, from 0 to 1. */
  readonly value: number;
}

/**
 * A controller, a hand or another way of pointing. Each hand keeps one object for the renderer's life, so what
 * is attached to it stays there when a controller is put down for bare fingers, or a session is entered again.
 */
export interface Input {
  readonly handedness: 'left' | 'right' | 'none';
  /** 'pointer' lasts for one gesture: a look and pinch, or a touch. */
  readonly kind: 'controller' | 'hand' | 'gaze' | 'pointer';
  /** While false, the nodes stay where they were last seen. */
  readonly tracked: boolean;
  /** Points along its −Z. It is a child of the rig while the input is connected, and out of the scene otherwise. */
  readonly ray: SceneNode;
  /** The middle of the fist, or the same as `ray` for an input that is not held. */
  readonly grip: SceneNode;
  /** The trigger, a pinch or a tap. */
  readonly select: Button;
  readonly squeeze: Button;
  /** From −1 to 1, with x to the right and y towards the user. A touchpad stands in where there is no stick. */
  readonly thumbstick: Readonly<Vec2>;
  /** In the 'xr-standard' order: trigger, squeeze, touchpad, thumbstick, A or X, B or Y. */
  readonly buttons: readonly Button[];
  /** The browser's own object, for haptics, profiles and joints. */
  readonly source: XRInputSource;
}

/** A scene that keeps objects of its own for controllers, as one that follows three.js does. */
export interface InputFollower {
  followInput(frame: XRFrame, floor: Floor): void;
}

class ButtonState implements Button {
  pressed = false;
  justPressed = false;
  justReleased = false;
  value = 0;
  #down = false;
  #wentDown = false;
  #wentUp = false;

  set(down: boolean): void {
    this.#wentDown ||= down && !this.#down;
    this.#wentUp ||= !down && this.#down;
    this.#down = down;
  }

  /** Shows the app what has happened since the last frame. */
  publish(value = Number(this.#down)): void {
    this.pressed = this.#down;
    this.justPressed = this.#wentDown;
    this.justReleased = this.#wentUp;
    this.value = value;
    this.#wentDown = this.#wentUp = false;
  }
}

class InputState implements Input {
  readonly handedness: Input['handedness'];
  tracked = false;
  readonly ray: SceneNode;
  readonly grip: SceneNode;
  readonly select = new ButtonState();
  readonly squeeze = new ButtonState();
  readonly thumbstick: Vec2 = [0, 0];
  readonly buttons: ButtonState[] = [];
  source: XRInputSource;

  constructor(source: XRInputSource) {
    this.source = source;
    this.handedness = source.handedness;
    this.ray = new SceneNode({ name: `${source.handedness} ray` });
    this.grip = new SceneNode({ name: `${source.handedness} grip` });
  }

  get kind(): Input['kind'] {
    const { hand, targetRayMode } = this.source;
    if (hand) return 'hand';
    return targetRayMode === 'tracked-pointer' ? 'controller' : targetRayMode === 'gaze' ? 'gaze' : 'pointer';
  }

  /** An input that has gone, or that the system has taken for its menu, lets go of everything. */
  readButtons(live: boolean): void {
    const gamepad = live ? this.source.gamepad : undefined;
    if (!live) {
      this.select.set(false);
      this.squeeze.set(false);
    }
    this.select.publish(gamepad?.buttons[0]?.value);
    this.squeeze.publish(gamepad?.buttons[1]?.value);
    while (this.buttons.length < (gamepad?.buttons.length ?? 0)) this.buttons.push(new ButtonState());
    for (let i = 0; i < this.buttons.length; i++) {
      this.buttons[i].set(gamepad?.buttons[i]?.pressed ?? false);
      this.buttons[i].publish(gamepad?.buttons[i]?.value);
    }
    const firstAxis = gamepad && gamepad.axes.length >= 4 ? 2 : 0;
    this.thumbstick[0] = gamepad?.axes[firstAxis] ?? 0;
    this.thumbstick[1] = gamepad?.axes[firstAxis + 1] ?? 0;
  }

  readPoses(frame: XRFrame, floor: Floor): void {
    const { targetRaySpace, gripSpace } = this.source;
    const ray = frame.getPose(targetRaySpace, floor.space);
    const grip = (gripSpace && frame.getPose(gripSpace, floor.space)) ?? ray;
    this.tracked = !!ray;
    if (ray) place(this.ray, ray.transform, floor);
    if (grip) place(this.grip, grip.transform, floor);
  }
}

/** Turns a session's input sources and their events into state that a frame callback can poll. */
export class Inputs {
  /** What the app sees. */
  readonly connected: InputState[];
  readonly #idle: InputState[] = [];
  readonly #sources: XRInputSource[] = [];
  #session: XRSession | null = null;

  /** Takes over an empty list, and keeps it up to date. */
  constructor(connected: Input[] = []) {
    this.connected = connected as InputState[];
  }

  /** Follows select and squeeze by their events, since a pointer may come, tap and go between two frames. */
  listen(session: XRSession): void {
    this.#session = session;
    for (const button of ['select', 'squeeze'] as const) {
      for (const edge of ['start', 'end'] as const) {
        session.addEventListener(`${button}${edge}`, ({ inputSource }) => {
          if (this.#session === session) this.#inputFor(inputSource)[button].set(edge === 'start');
        });
      }
    }
  }

  update(frame: XRFrame, floor: Floor, rig: SceneNode, focused: boolean): void {
    const sources = this.#sources;
    const { inputSources } = frame.session;
    sources.length = inputSources.length;
    for (let i = 0; i < sources.length; i++) sources[i] = inputSources[i];
    for (const source of sources) this.#inputFor(source);

    for (let i = this.connected.length - 1; i >= 0; i--) {
      const input = this.connected[i];
      const present = sources.includes(input.source);
      input.readButtons(present && focused);
      if (present) input.readPoses(frame, floor);
      else input.tracked = false;
      // One that has gone stays for the frame that shows its release.
      if (!present && !input.select.justReleased && !input.squeeze.justReleased) this.#disconnect(i);
      else if (input.ray.parent !== rig) rig.add(input.ray, input.grip);
    }
  }

  /** The session has ended. */
  clear(): void {
    for (let i = this.connected.length - 1; i >= 0; i--) this.#disconnect(i);
    this.#sources.length = 0;
    this.#session = null;
  }

  #inputFor(source: XRInputSource): InputState {
    for (const input of this.connected) if (input.source === source) return input;
    // A source that replaces another in the same hand takes over its object.
    const current = Array.from(this.#session?.inputSources ?? []);
    const free = (input: InputState): boolean =>
      input.handedness === source.handedness && !current.includes(input.source);
    let input = this.connected.find(free);
    if (!input) {
      const index = this.#idle.findIndex((other) => other.handedness === source.handedness);
      input = index < 0 ? new InputState(source) : this.#idle.splice(index, 1)[0];
      this.connected.push(input);
    }
    input.source = source;
    input.select.set(false);
    input.squeeze.set(false);
    return input;
  }

  #disconnect(index: number): void {
    const [input] = this.connected.splice(index, 1);
    input.readButtons(false);
    input.tracked = false;
    input.ray.dispose();
    input.grip.dispose();
    this.#idle.push(input);
  }
}
