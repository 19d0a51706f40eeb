import { mat4 } from 'gl-matrix';
import { failure, type GloamError } from '../errors.ts';
import type { Events, RendererEvents } from '../events.ts';
import type { View } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import { createMat4, type Vec2 } from '../math.ts';
import type { Limits, Workload } from '../pacing/ladder.ts';
import type { Painter } from '../painter.ts';
import type { FrameTarget } from '../passes/target.ts';
import { VisibleAreaDraws } from '../passes/visible-area.ts';
import type { Display } from '../present/display.ts';
import type { LayerPresenter } from '../present/layer.ts';
import { createView } from '../present/views.ts';
import { WebglLayerPresenter } from '../present/webgl-layer.ts';
import { WebgpuLayerPresenter } from '../present/webgpu-layer.ts';
import type { Scene } from '../scene/scene.ts';
import type { InputFollower, Inputs } from './inputs.ts';
import { Locomotion } from './locomotion.ts';
import { outlineOf } from './outline.ts';
import { type Floor, Head, requestFloor } from './pose.ts';
import { RefreshRate } from './refresh-rate.ts';
import type { Grant } from './system.ts';

export { Inputs } from './inputs.ts';

/** Only the depth that a compositor is given ends here. The picture has no far plane. */
const DEPTH_FAR_METRES = 1000;
/** A runtime may refuse a new layer's images at first. One that keeps refusing will show nothing. */
const MAX_REFUSED_FRAMES = 30;

type EndReason = RendererEvents['sessionend']['reason'];

export interface SessionHost {
  /** Runs work on a live painter, and again on the next if the device is lost meanwhile. */
  keeper: { run<T>(work: (painter: Painter) => Promise<T>): Promise<T> };
  events: Events;
  inputs: Inputs;
  /** Draws a frame of the session. */
  tick(displayMs: number): void;
  /** The next gap between frames says nothing about their cost. */
  pause(): void;
  ended(reason: EndReason): void;
}

const rigFromView = createMat4();

/** An immersive session, as a display. */
export class Session implements Display {
  readonly xr: XRSession;
  /** Settles once the session has ended and let go of everything. */
  readonly ended: Promise<void>;
  readonly #host: SessionHost;
  readonly #head = new Head();
  readonly #rate: RefreshRate;
  readonly #pool = Array.from({ length: MAX_VIEWS }, createView);
  readonly #views: View[] = [];
  readonly #newMasks: Grant['newMasks'];
  readonly #referenceSpace: Grant['referenceSpace'];
  readonly #visibleAreas = new Map<View, Vec2[] | null>();
  readonly #locomotion = new Locomotion();
  #floor!: Floor;
  #presenter: LayerPresenter | null = null;
  #hiddenAreas: VisibleAreaDraws | undefined;
  #layerPainter: Painter | null = null;
  #layerRequests = 0;
  #frame!: XRFrame;
  #pose: XRViewerPose | undefined;
  #nearMetres = 0;
  #refusedFrames = 0;
  #endReason: EndReason | null = null;
  #over = false;
  #resolveEnded!: () => void;

  constructor({ xr, newMasks, referenceSpace }: Grant, host: SessionHost) {
    this.xr = xr;
    this.#host = host;
    this.#newMasks = newMasks;
    this.#referenceSpace = referenceSpace;
    this.#rate = new RefreshRate(xr);
    this.ended = new Promise((resolve) => {
      this.#resolveEnded = resolve;
    });
    xr.addEventListener('end', () => this.#finish());
    xr.addEventListener('visibilitychange', () => {
      host.pause();
      host.events.emit('visibility', { state: xr.visibilityState });
    });
    host.inputs.listen(xr);
  }

  get over(): boolean {
    return this.#over;
  }

  get ending(): boolean {
    return this.#endReason !== null;
  }

  get kind(): LayerPresenter['kind'] {
    return this.xr.enabledFeatures?.includes('webgpu') ? 'webgpu-layer' : 'webgl-layer';
  }

  get budgetMs(): number {
    // Under space warp the compositor makes every second frame.
    return ((this.submitsMotion ? 2 : 1) * 1000) / this.#rate.hz;
  }

  /** The polyfill has no visibility state. */
  get focused(): boolean {
    return (this.xr.visibilityState ?? 'visible') === 'visible';
  }

  get submitsDepth(): boolean {
    return this.#presenter?.submitsDepth ?? false;
  }

  get submitsMotion(): boolean {
    return this.#presenter?.submitsMotion ?? false;
  }

  get xrFrame(): XRFrame {
    return this.#frame;
  }

  /** Makes the layer, with every pipeline compiled: a slow first frame can end a session. */
  async open(nearMetres: number): Promise<void> {
    this.#nearMetres = nearMetres;
    this.#floor = this.#referenceSpace
      ? { space: await this.xr.requestReferenceSpace(this.#referenceSpace), heightMetres: 0 }
      : await requestFloor(this.xr);
    this.#floor.space.addEventListener?.('reset', () => {
      this.#presenter?.cut?.();
      this.#host.events.emit('recenter', undefined);
    });
    await this.#createLayer();
  }

  run(): void {
    this.xr.requestAnimationFrame(this.#onFrame);
  }

  /** Replaces the layer after its GPU device or WebGL context was lost, or else ends the session. */
  rebuild(): void {
    this.#createLayer().catch((cause) => {
      this.fail(
        failure('device-lost', 'The VR session did not survive a GPU reset', cause, 'Enter VR again.'),
      );
    });
  }

  fail(error: GloamError): void {
    if (this.#over) return;
    this.#host.events.report(error);
    this.end('error');
  }

  async end(reason: EndReason): Promise<void> {
    if (!this.#over && !this.#endReason) {
      this.#endReason = reason;
      // It rejects if the system got there first.
      await this.xr.end().catch(() => this.#finish());
    }
    await this.ended;
  }

  track(scene: Scene): boolean {
    this.#pose = this.#frame.getViewerPose(this.#floor.space);
    if (!this.#pose || !this.#presenter || this.xr.visibilityState === 'hidden') return false;
    this.#head.follow(scene.camera, this.#pose.transform, this.#floor);
    this.#host.inputs.update(this.#frame, this.#floor, scene.rig, this.focused);
    this.#followInput(scene as Scene & Partial<InputFollower>);
    return true;
  }

  begin(scene: Scene, painter: Painter, limits: Readonly<Limits>): readonly FrameTarget[] {
    const presenter = this.#presenter;
    const pose = this.#pose;
    if (!presenter || !pose || this.#layerPainter !== painter) return [];
    // Again, because the callback may have moved or replaced the camera, and the eyes would not follow.
    this.#head.follow(scene.camera, pose.transform, this.#floor);
    this.#configure(scene.camera.nearMetres, limits);

    const eyes = pose.views;
    const views = this.#views;
    const worldFromRig = scene.rig.updateWorld();
    views.length = Math.min(eyes.length, MAX_VIEWS);
    for (let i = 0; i < views.length; i++) {
      const view = this.#pool[i];
      views[i] = view;
      mat4.copy(rigFromView, eyes[i].transform.matrix);
      rigFromView[13] += this.#floor.heightMetres;
      mat4.multiply(view.worldFromView, worldFromRig, rigFromView);
      mat4.copy(view.clipFromView, eyes[i].projectionMatrix);
      // The near plane in force, not the one asked for, so that depth means what the compositor expects.
      view.nearMetres = this.xr.renderState.depthNear;
      this.#takeMask(i);
      // The scale locks when the viewport is first read.
      eyes[i].requestViewportScale?.(limits.renderScale);
    }
    try {
      const targets = presenter.begin(eyes, views, limits);
      this.#refusedFrames = 0;
      for (const target of targets) target.hiddenAreas = this.#hiddenAreas;
      if (presenter.submitsMotion)
        presenter.layer.deltaPose = this.#locomotion.step(worldFromRig, this.#floor.heightMetres);
      return targets;
    } catch (cause) {
      if (++this.#refusedFrames === MAX_REFUSED_FRAMES) {
        const cure = "Enter VR again, or ask for { layer: 'webgl' }.";
        this.fail(failure('xr-failed', 'The headset gave no image to draw to', cause, cure));
      }
      return [];
    }
  }

  present(): void {
    this.#presenter?.present?.();
  }

  skip(): void {
    this.#presenter?.skip?.();
  }

  offer(workload: Workload): void {
    workload.renderScale = true;
    workload.foveation = this.#presenter?.offersFoveation ?? false;
    workload.refreshRates = this.#rate.choices;
  }

  async #createLayer(): Promise<void> {
    const { xr } = this;
    const request = ++this.#layerRequests;
    const [presenter, hiddenAreas, painter] = await this.#host.keeper.run(async (painter) => {
      const hiddenAreas = await VisibleAreaDraws.create(painter.gpu, this.#visibleAreas);
      const created =
        this.kind === 'webgpu-layer'
          ? WebgpuLayerPresenter.create(xr, painter)
          : WebglLayerPresenter.create(xr, painter, () => this.rebuild());
      const presenter = await created.catch((error) => {
        hiddenAreas.dispose();
        throw error;
      });
      return [presenter, hiddenAreas, painter] as const;
    });
    // One GPU reset takes both the device and the context, and each asks for a new layer.
    if (this.#over || request !== this.#layerRequests) {
      hiddenAreas.dispose();
      return presenter.dispose();
    }
    this.#hiddenAreas?.dispose();
    this.#hiddenAreas = hiddenAreas;
    const old = this.#presenter;
    this.#presenter = presenter;
    this.#layerPainter = painter;
    xr.updateRenderState({
      ...presenter.renderState,
      depthNear: this.#nearMetres,
      depthFar: DEPTH_FAR_METRES,
    });
    old?.dispose();
  }

  /** It runs the app's listeners. */
  #followInput(scene: Partial<InputFollower>): void {
    try {
      scene.followInput?.(this.#frame, this.#floor);
    } catch (cause) {
      this.#host.events.report(failure('callback-failed', "A controller's listener threw", cause, 'Fix it.'));
    }
  }

  #configure(nearMetres: number, limits: Readonly<Limits>): void {
    if (nearMetres !== this.#nearMetres) {
      this.#nearMetres = nearMetres;
      this.xr.updateRenderState({ depthNear: nearMetres });
    }
    this.#rate.limit(limits.refreshHz);
  }

  #takeMask(view: number): void {
    const mask = this.#newMasks.get(view);
    if (!mask) return;
    this.#newMasks.delete(view);
    this.#visibleAreas.set(this.#pool[view], outlineOf(mask.vertices, mask.indices));
  }

  readonly #onFrame = (timeMs: number, frame: XRFrame): void => {
    if (this.#over) return;
    this.xr.requestAnimationFrame(this.#onFrame);
    this.#frame = frame;
    this.#rate.observe(timeMs);
    this.#host.tick(frame.predictedDisplayTime ?? timeMs);
  };

  #finish(): void {
    if (this.#over) return;
    this.#over = true;
    this.#presenter?.dispose();
    this.#hiddenAreas?.dispose();
    this.#presenter = null;
    this.#head.release();
    this.#host.inputs.clear();
    this.#host.ended(this.#endReason ?? 'system');
    this.#resolveEnded();
  }
}
