// The objects that three.js's `renderer.xr` gives for controllers and hands, with the same fields and events.
import type { Object3D, XRGripSpace, XRHandSpace, XRJointSpace, XRTargetRaySpace } from 'three';
import { invalid } from '../check.ts';

const EVENTS = ['select', 'selectstart', 'selectend', 'squeeze', 'squeezestart', 'squeezeend'] as const;
/** A pinch starts with the tips of thumb and forefinger this close, and ends with them this far apart. */
const PINCH_METRES = { start: 0.015, end: 0.025 };

/** The space that poses are read in. Raised by `heightMetres`, it is the rig's own. */
export interface Ground {
  space: XRReferenceSpace;
  heightMetres: number;
}

type Pose = Pick<XRPose, 'transform' | 'linearVelocity' | 'angularVelocity'>;

class Controller {
  readonly ray: XRTargetRaySpace;
  readonly grip: XRGripSpace;
  readonly hand: XRHandSpace;
  source: XRInputSource | null = null;
  readonly #create: () => Object3D;

  constructor(create: () => Object3D) {
    const moving = (): Object3D => {
      const space = create();
      const [linearVelocity, angularVelocity] = [space.position.clone(), space.position.clone()];
      const measured = { hasLinearVelocity: false, hasAngularVelocity: false };
      return Object.assign(space, measured, { linearVelocity, angularVelocity });
    };
    this.ray = moving() as XRTargetRaySpace;
    this.grip = moving() as XRGripSpace;
    this.hand = Object.assign(create(), { joints: {}, inputState: { pinching: false } }) as XRHandSpace;
    this.#create = create;
  }

  emit(type: string, more: object = { data: this.source }): void {
    for (const space of [this.ray, this.grip, this.hand] as Object3D[])
      space.dispatchEvent({ type, ...more } as never);
  }

  connect(source: XRInputSource): void {
    this.source = source;
    // A hand model looks for its joints as soon as it hears of the hand.
    for (const { jointName } of source.hand?.values() ?? []) this.#joint(jointName);
    this.emit('connected');
  }

  disconnect(): void {
    if (this.source) this.emit('disconnected');
    this.source = null;
    this.ray.visible = this.grip.visible = this.hand.visible = this.hand.inputState.pinching = false;
  }

  update(frame: XRFrame, ground: Ground): void {
    if (!this.source || frame.session.visibilityState === 'visible-blurred') return;
    const { targetRaySpace, gripSpace, hand } = this.source;
    this.hand.visible = Boolean(hand);
    if (hand) this.#updateHand(hand, frame, ground);
    move(this.grip, !hand && gripSpace ? frame.getPose(gripSpace, ground.space) : null, ground);
    move(this.ray, frame.getPose(targetRaySpace, ground.space), ground);
    if (this.ray.visible) this.emit('move', {});
  }

  #updateHand(hand: XRHand, frame: XRFrame, ground: Ground): void {
    for (const space of hand.values()) {
      const pose = frame.getJointPose?.(space, ground.space);
      const joint = this.#joint(space.jointName);
      place(joint, pose, ground);
      if (pose) (joint as { jointRadius?: number }).jointRadius = pose.radius;
    }
    const [finger, thumb] = [this.#joint('index-finger-tip'), this.#joint('thumb-tip')];
    const { inputState } = this.hand;
    const limit = inputState.pinching ? PINCH_METRES.end : PINCH_METRES.start;
    const pinching = finger.position.distanceTo(thumb.position) <= limit;
    if (!finger.visible || !thumb.visible || pinching === inputState.pinching) return;
    inputState.pinching = pinching;
    this.emit(pinching ? 'pinchstart' : 'pinchend', { handedness: this.source?.handedness });
  }

  #joint(name: XRHandJoint): XRJointSpace {
    const joint = this.hand.joints[name] ?? (this.#create() as XRJointSpace);
    if (!this.hand.joints[name]) this.hand.add(joint);
    this.hand.joints[name] = joint;
    return joint;
  }
}

function place(object: Object3D, pose: Pose | null | undefined, { heightMetres }: Ground): void {
  object.visible = Boolean(pose);
  if (!pose) return;
  const { position: p, orientation: q } = pose.transform;
  object.position.set(p.x, p.y + heightMetres, p.z);
  object.quaternion.set(q.x, q.y, q.z, q.w);
  object.updateMatrix();
}

function move(space: XRTargetRaySpace | XRGripSpace, pose: Pose | null | undefined, ground: Ground): void {
  place(space, pose, ground);
  space.hasLinearVelocity = Boolean(pose?.linearVelocity);
  space.hasAngularVelocity = Boolean(pose?.angularVelocity);
  if (pose?.linearVelocity) space.linearVelocity.copy(pose.linearVelocity);
  if (pose?.angularVelocity) space.angularVelocity.copy(pose.angularVelocity);
}

/** Each input source takes the first free one of the controllers that the app has asked for. */
export class Controllers {
  readonly #all: Controller[] = [];
  readonly #create: () => Object3D;
  #session: XRSession | null = null;
  #ground!: Ground;

  /** The objects are made by the app's own three.js, which is found through any object of it. */
  constructor(sample: Object3D) {
    let base = Object.getPrototypeOf(sample);
    while ('updateMatrixWorld' in Object.getPrototypeOf(base)) base = Object.getPrototypeOf(base);
    this.#create = () => Object.assign(new base.constructor(), { visible: false, matrixAutoUpdate: false });
  }

  get(index: number): Controller {
    if (!Number.isInteger(index) || index < 0 || index > 31)
      throw invalid("A controller's index", 'a whole number from 0 to 31', index);
    while (this.#all.length <= index) this.#all.push(new Controller(this.#create));
    return this.#all[index];
  }

  update(frame: XRFrame, ground: Ground): void {
    if (this.#all.length === 0) return;
    this.#ground = ground;
    if (frame.session !== this.#session) this.#listen(frame.session);
    this.#match(frame.session.inputSources);
    for (const controller of this.#all) controller.update(frame, ground);
  }

  #listen(session: XRSession): void {
    this.#session = session;
    session.addEventListener('end', () => this.#match([]));
    // A look and pinch may come, select and go between two frames.
    session.addEventListener('inputsourceschange', () => this.#match(session.inputSources));
    for (const type of EVENTS) {
      session.addEventListener(type, ({ inputSource, frame }) => {
        const controller = this.#all.find(({ source }) => source === inputSource);
        controller?.update(frame, this.#ground);
        controller?.emit(type);
      });
    }
  }

  #match(sources: ArrayLike<XRInputSource>): void {
    const all = this.#all;
    for (const controller of all)
      if (controller.source && !Array.prototype.includes.call(sources, controller.source))
        controller.disconnect();
    for (let i = 0; i < sources.length; i++)
      if (!this.#holding(sources[i])) this.#holding(null)?.connect(sources[i]);
  }

  #holding(source: XRInputSource | null): Controller | null {
    for (const controller of this.#all) if (controller.source === source) return controller;
    return null;
  }
}
