import { failure, GloamError } from '../errors.ts';
import type { Events } from '../events.ts';
import { type FrameSettings, FULL_QUALITY, OPTIMISATIONS, type Quality } from '../frame/settings.ts';
import { Governor } from '../pacing/governor.ts';
import { Pacer } from '../pacing/pacer.ts';
import { anyFadingVolumes, checkQuality, limitQuality, measureWorkload } from '../pacing/workload.ts';
import type { Display } from '../present/display.ts';
import type { Scene } from '../scene/scene.ts';
import type { Input } from '../xr/inputs.ts';
import type { PicturePainter } from './picture-painter.ts';
import type { RendererStats } from './stats.ts';

/** After a longer gap the world resumes where it was, rather than leaping ahead. */
const MAX_DELTA_SECONDS = 0.1;

/** What a frame callback is given. The object is reused. */
export interface Frame {
  /** Seconds since `start`, up to the moment when this frame is to be shown. It is the sum of `deltaTime`. */
  readonly time: number;
  /** Seconds since the last frame, and at most 0.1. */
  readonly deltaTime: number;
  /** The connected controllers and hands. It is empty outside a session. */
  readonly inputs: readonly Input[];
  /** The browser's own frame, in a session. */
  readonly xrFrame: XRFrame | null;
}

export type FrameCallback = (frame: Frame) => void;

const nowMs = (): number => performance.now();

/** The one frame function, for the page and for headsets, and the pacing around it. */
export class Loop {
  /** Sessions fill it. */
  readonly inputs: Input[] = [];
  readonly governor: Governor;
  readonly pacer: Pacer;
  /** What the app asks for. The frame gets the lower of this and the governor's limits. */
  readonly quality: Quality = { ...FULL_QUALITY };
  readonly settings: FrameSettings & { quality: Quality } = {
    deltaSeconds: Infinity,
    view: 'lit',
    shadows: 'auto',
    quality: { ...FULL_QUALITY },
    optimisations: { ...OPTIMISATIONS },
  };
  scene: Scene | null = null;
  readonly #stats: RendererStats;
  readonly #events: Events;
  readonly #frame = { time: 0, deltaTime: 0, inputs: this.inputs, xrFrame: null as XRFrame | null };
  #callback: FrameCallback | undefined;
  #displayMs = Number.NaN;
  #painter: PicturePainter | null = null;
  #onFinished: () => void = () => {};

  constructor(stats: RendererStats, events: Events) {
    this.#stats = stats;
    this.#events = events;
    this.governor = new Governor(nowMs, (change) => {
      stats.rung = change.rung;
      events.emit('quality', change);
    });
    this.pacer = new Pacer(nowMs, this.governor, stats);
  }

  play(scene: Scene | null, callback?: FrameCallback): void {
    this.scene = scene;
    this.#callback = callback;
    this.#frame.time = 0;
    this.#displayMs = Number.NaN;
    this.pacer.pause();
  }

  /** Starts pacing afresh, for another display. */
  show(display: Display): void {
    this.#describe(display);
    this.#displayMs = Number.NaN;
    this.pacer.reset();
    this.governor.reset(display.kind !== 'canvas');
  }

  /** Null while there is no device. */
  use(painter: PicturePainter | null): void {
    this.#painter = painter;
    this.pacer.abandon();
    const timer = painter?.backend.commands.timer;
    if (timer) {
      timer.onFrame = (gpuMs, frame) => {
        if (painter === this.#painter) this.pacer.time(frame, gpuMs);
      };
    }
    this.#onFinished = () => {
      if (painter === this.#painter) this.pacer.finish();
    };
  }

  /** What a session's first frame will be drawn with. The page goes on as it was. */
  settingsForSession(): FrameSettings {
    const quality = { ...FULL_QUALITY };
    limitQuality(quality, checkQuality(this.quality), this.governor.sessionLimits());
    return { ...this.settings, deltaSeconds: 0, quality };
  }

  settingsFor(deltaSeconds: number): FrameSettings {
    this.settings.deltaSeconds = deltaSeconds;
    // Checked here as well as on assignment, since its fields can be edited in place.
    limitQuality(this.settings.quality, checkQuality(this.quality), this.governor.limits);
    return this.settings;
  }

  /** Runs one frame, to be shown at `displayMs`. It never throws. */
  tick(display: Display, displayMs: number): void {
    try {
      if (this.#draw(display, displayMs)) return;
    } catch (cause) {
      const cure = 'Check what was last changed in the scene.';
      this.#events.report(
        cause instanceof GloamError ? cause : failure('gpu-error', 'A frame could not be drawn', cause, cure),
      );
    }
    if (!this.pacer.saturated) this.pacer.pause();
    display.skip?.();
  }

  #draw(display: Display, displayMs: number): boolean {
    const { pacer, governor } = this;
    const painter = this.#painter;
    if (!display.focused) pacer.pause();
    if (!this.scene || !painter || !pacer.admit()) return false;
    if (display.track?.(this.scene) === false) return false;
    pacer.begin(displayMs, display.budgetMs);

    const frame = this.#frame;
    frame.deltaTime = Math.min(Math.max((displayMs - this.#displayMs) / 1000 || 0, 0), MAX_DELTA_SECONDS);
    frame.time += frame.deltaTime;
    frame.xrFrame = display.xrFrame ?? null;
    this.#displayMs = displayMs;
    this.scene.advance(frame.deltaTime);
    try {
      this.#callback?.(frame);
    } catch (cause) {
      const cure = 'Drawing goes on: fix the callback, or catch the error there.';
      this.#events.report(failure('callback-failed', 'The frame callback threw', cause, cure));
    }

    // The callback may have stopped the loop, or started another scene.
    const { scene } = this;
    const targets = scene ? display.begin(scene, painter, governor.limits) : [];
    if (!scene || targets.length === 0) return false;
    painter.render(scene, targets, this.settingsFor(frame.deltaTime));
    display.present?.();
    governor.workload.fadingVolumes = anyFadingVolumes(painter.plan.lights);
    pacer.submit(display.focused, painter.backend.commands.timer?.frame ?? 0);
    painter.gpu.device.queue.onSubmittedWorkDone().then(this.#onFinished, this.#onFinished);

    measureWorkload(
      governor.workload,
      scene,
      this.settings.shadows,
      this.quality,
      this.#stats.lights,
      painter.plan.inventory.contents.insets,
    );
    this.#describe(display);
    return true;
  }

  #describe(display: Display): void {
    const stats = this.#stats;
    stats.presenter = display.kind;
    stats.submitsDepth = display.submitsDepth ?? false;
    stats.submitsMotion = display.submitsMotion ?? false;
    display.offer(this.governor.workload);
  }
}
