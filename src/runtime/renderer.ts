import { checkChoice, checkNumber, checkVector, invalid } from '../check.ts';
import { GloamError } from '../errors.ts';
import { Events, type RendererEvents } from '../events.ts';
import type { LightQueryOptions, LightSample } from '../frame/light-query.ts';
import { DEBUG_VIEWS, type DebugView, type Optimisations, type Quality } from '../frame/settings.ts';
import type { View } from '../frame/view.ts';
import { OPTIONAL_FEATURES, type OptionalFeature } from '../gpu/device.ts';
import { MAX_QUERY_POINTS } from '../limits.ts';
import type { Vec3 } from '../math.ts';
import type { GovernorControls } from '../pacing/governor.ts';
import { checkQuality } from '../pacing/workload.ts';
import { capturePixels } from '../present/capture.ts';
import { SceneNode } from '../scene/node.ts';
import { Scene } from '../scene/scene.ts';
import { SHADOW_MODES, type ShadowMode } from '../scene/shadow-settings.ts';
import type { Pixels } from '../scene/texture.ts';
import { loadPolyfill, type SessionOptions } from '../xr/system.ts';
import { createPainter, DeviceKeeper, type PainterOptions } from './device-keeper.ts';
import { type FrameCallback, Loop } from './loop.ts';
import { Page } from './page.ts';
import type { PicturePainter } from './picture-painter.ts';
import { createRendererStats, type RendererStats } from './stats.ts';
import { Switchboard } from './switchboard.ts';

export interface RendererOptions {
  canvas: HTMLCanvasElement | OffscreenCanvas;
  /** Samples per pixel. The default is 4. */
  samples?: 1 | 4;
  /** The optional GPU features that Gloam may use. The default is all; `[]` also keeps to default limits. */
  features?: readonly OptionalFeature[];
  /** Whether quality gives way to frame rate. The default is true. */
  governor?: boolean;
}

export interface RenderOptions {
  /** Up to four, in canvas pixels. The default is what `scene.camera` sees. */
  views?: readonly View[];
  /** Paces cross-fades between shadow techniques, not animations. The default, Infinity, ends them at once. */
  deltaSeconds?: number;
}

/** Resolves once the GPU is ready and every pipeline that a frame needs has been compiled. */
export async function createRenderer(options: RendererOptions): Promise<Renderer> {
  const { canvas, samples = 4, features = OPTIONAL_FEATURES, governor = true } = options ?? {};
  if (typeof canvas?.getContext !== 'function')
    throw invalid('canvas', 'a canvas element or an OffscreenCanvas', canvas);
  checkChoice('samples', samples, [1, 4]);
  checkChoice('governor', governor, [true, false]);
  if (!Array.isArray(features)) throw invalid('features', 'an array', features);
  for (const feature of features) checkChoice('Each of features', feature, OPTIONAL_FEATURES);

  const painterOptions = { samples, features: [...features] };
  const stats = createRendererStats();
  const events = new Events();
  const painter = await createPainter(painterOptions, stats, events);
  try {
    const renderer = new Renderer(new Page(canvas), painter, painterOptions, stats, events);
    renderer.governor.enabled = governor;
    // Now, so that `enterVR` need not wait for it and lose the user's gesture.
    loadPolyfill();
    return renderer;
  } catch (error) {
    painter.gpu.destroy();
    throw error;
  }
}

/** Draws scenes to a canvas or a headset. `createRenderer` makes one. */
export class Renderer {
  readonly stats: Readonly<RendererStats>;
  readonly #events: Events;
  readonly #page: Page;
  readonly #loop: Loop;
  readonly #keeper: DeviceKeeper;
  readonly #displays: Switchboard;
  #lastScene: Scene | null = null;

  /** @internal */
  constructor(
    page: Page,
    painter: PicturePainter,
    options: PainterOptions,
    stats: RendererStats,
    events: Events,
  ) {
    const loop = new Loop(stats, events);
    this.stats = stats;
    this.#events = events;
    this.#page = page;
    this.#loop = loop;
    this.#keeper = new DeviceKeeper(painter, events, {
      rebuild: async () => {
        const next = await createPainter(options, stats, events);
        // A scene that cannot be prepared says why when it is drawn.
        if (loop.scene) await next.prepare(loop.scene, loop.settingsFor(0)).catch(() => {});
        return next;
      },
      lost: () => loop.use(null),
      restored: (next) => {
        loop.use(next);
        this.#displays.session?.rebuild();
      },
      failed: () => {
        this.stop();
        this.#displays.session?.end('error');
      },
    });
    this.#displays = new Switchboard(page, loop, this.#keeper, events);
    loop.use(painter);
  }

  /** It is replaced if it is lost: see the 'devicerestored' event. */
  get device(): GPUDevice {
    return this.#keeper.painter.gpu.device;
  }

  /** The running session, or null. */
  get session(): XRSession | null {
    return this.#displays.presenting?.xr ?? null;
  }

  get governor(): GovernorControls {
    return this.#loop.governor;
  }

  /** The most that a frame may use. The governor only ever takes away from it. */
  get quality(): Quality {
    return this.#loop.quality;
  }
  set quality(value: Partial<Quality>) {
    Object.assign(this.#loop.quality, checkQuality({ ...this.#loop.quality, ...value }));
  }

  /** A switch for each optimisation, for tests and profiling. */
  get optimisations(): Optimisations {
    return this.#loop.settings.optimisations;
  }
  set optimisations(value: Partial<Optimisations>) {
    Object.assign(this.#loop.settings.optimisations, value);
  }

  get view(): DebugView {
    return this.#loop.settings.view;
  }
  set view(value: DebugView) {
    if (value === this.view) return;
    this.#loop.settings.view = checkChoice('renderer.view', value, DEBUG_VIEWS);
    this.#warmUp();
  }

  /** The mode of every light that is itself set to 'auto'. */
  get shadows(): ShadowMode {
    return this.#loop.settings.shadows;
  }
  set shadows(value: ShadowMode) {
    this.#loop.settings.shadows = checkChoice('renderer.shadows', value, SHADOW_MODES);
  }

  /** Shows two parallel eyes on the canvas, side by side, left first. */
  get stereo(): boolean {
    return this.#page.stereo;
  }
  set stereo(value: boolean) {
    this.#page.stereo = checkChoice('renderer.stereo', value, [true, false]);
  }

  /** The distance between those eyes. A headset brings its own. */
  get ipdMetres(): number {
    return this.#page.ipdMetres;
  }
  set ipdMetres(value: number) {
    this.#page.ipdMetres = checkNumber('renderer.ipdMetres', value, 0);
  }

  /** Fixes the size of the whole canvas, in pixels. With no arguments it follows its CSS size again. */
  setSize(): void;
  setSize(width: number, height: number): void;
  setSize(width?: number, height?: number): void {
    if (width === undefined && height === undefined) this.#page.presenter.followLayout();
    else this.#page.presenter.setSize(this.#checkSide('width', width), this.#checkSide('height', height));
  }

  /** Returns a function that unsubscribes. */
  on<Type extends keyof RendererEvents>(
    type: Type,
    listener: (event: RendererEvents[Type]) => void,
  ): () => void {
    return this.#events.on(type, listener);
  }

  /** Draws the scene every frame, after playing its animations and calling `callback`. It replaces any other. */
  start(scene: Scene, callback?: FrameCallback): void {
    this.#check(scene);
    if (callback !== undefined && typeof callback !== 'function')
      throw invalid('callback', 'a function', callback);
    this.#loop.play(scene, callback);
    this.#displays.schedule();
    this.#warmUp();
  }

  stop(): void {
    this.#loop.play(null);
    this.#displays.schedule();
  }

  /**
   * Uploads the scene and compiles its specialised shaders, so that its first frames are as fast as the rest.
   * The GPU holds one scene at a time: while another is running, this only compiles.
   */
  async prepare(scene: Scene): Promise<void> {
    this.#check(scene);
    const settings = this.#loop.settingsFor(0);
    const how = (this.#loop.scene ?? scene) === scene ? 'prepare' : 'compileFor';
    await this.#keeper.run((painter) => painter[how](scene, settings, this.#page.likelyViews(scene)));
  }

  /** Draws one frame to the canvas, now. While a lost device is being replaced it draws nothing. */
  render(scene: Scene, { views, deltaSeconds = Infinity }: RenderOptions = {}): void {
    this.#check(scene);
    const settings = this.#loop.settingsFor(checkNumber('deltaSeconds', deltaSeconds, 0, Infinity));
    const { painter, lost } = this.#keeper;
    if (lost) return;
    const targets = this.#page.begin(scene, painter, this.#loop.governor.limits, views);
    if (targets.length > 0) painter.render(scene, targets, settings);
  }

  /** Draws what `render` would, but reads it back instead of showing it. */
  async capture(scene: Scene, { views: own, deltaSeconds = Infinity }: RenderOptions = {}): Promise<Pixels> {
    this.#check(scene);
    checkNumber('deltaSeconds', deltaSeconds, 0, Infinity);
    return this.#keeper.run(async (painter) => {
      const { gpu } = painter;
      // Debug views and effects load on need, and a capture must not come back without them.
      const loading = painter.loadAll(scene, this.#loop.settingsFor(deltaSeconds));
      if (loading) await loading;
      const views = this.#page.layOut(scene, gpu, this.#loop.governor.limits.renderScale, own);
      const { canvas } = this.#page.presenter;
      const width = this.#checkSide("The canvas's width", canvas.width);
      const height = this.#checkSide("The canvas's height", canvas.height);
      return capturePixels(gpu, width, height, (color) => {
        painter.render(scene, [{ views, width, height, color }], this.#loop.settingsFor(deltaSeconds));
      });
    });
  }

  /**
   * How much light reaches each point of the world, on screen or off, in the scene that is running or was
   * last drawn. It answers for the moment of the call, a frame or two later, and never holds a frame up.
   */
  async queryLight(
    points: readonly ArrayLike<number>[],
    options: LightQueryOptions = {},
  ): Promise<LightSample[]> {
    if (!Array.isArray(points) || points.length > MAX_QUERY_POINTS) {
      throw invalid('points', `an array of at most ${MAX_QUERY_POINTS} points`, points?.length ?? points);
    }
    const checked = points.map((point, i) => checkVector<Vec3>(`points[${i}]`, point, 3));
    if (options.ignore && !(options.ignore instanceof SceneNode))
      throw invalid('ignore', 'a SceneNode', options.ignore);
    const scene = this.#loop.scene ?? this.#lastScene;
    if (!scene)
      throw new GloamError(
        'invalid-argument',
        'There is no scene to query. Start, render or prepare one first.',
      );
    return this.#keeper.run((painter) => painter.queryLight(scene, checked, options, this.#loop.settings));
  }

  /** Resolves when the GPU has finished all that has been submitted. */
  finished(): Promise<void> {
    return this.#keeper.run(({ gpu }) => gpu.device.queue.onSubmittedWorkDone());
  }

  /** Moves the loop to a headset. Call it from a click. If it fails, the canvas goes on as it was. */
  async enterVR(options: SessionOptions = {}): Promise<void> {
    this.#keeper.check();
    checkChoice('layer', options.layer ?? 'auto', ['auto', 'webgl']);
    await this.#displays.enter(options);
  }

  /** Resolves once the loop is back on the canvas. */
  exitVR(): Promise<void> {
    return this.#displays.exit();
  }

  /** Ends any session and returns all GPU memory. The scene can be drawn by another renderer. */
  dispose(): void {
    if (this.#displays.disposed) return;
    this.stop();
    this.#loop.use(null);
    this.#displays.dispose();
    this.#page.presenter.dispose();
    this.#keeper.dispose();
  }

  #check(scene: Scene): void {
    this.#keeper.check();
    if (!(scene instanceof Scene)) throw invalid('scene', 'a Scene (add a loaded model to one)', scene);
    this.#lastScene = scene;
  }

  #checkSide(field: string, pixels = Number.NaN): number {
    const max = this.device.limits.maxTextureDimension2D;
    if (Number.isInteger(pixels) && pixels >= 1 && pixels <= max) return pixels;
    throw invalid(field, `a whole number of pixels from 1 to ${max}`, pixels);
  }

  /** Compiles, in the background, what the running scene is about to need. */
  #warmUp(): void {
    const { scene } = this.#loop;
    if (!scene) return;
    this.prepare(scene).catch((error) => {
      if (error instanceof GloamError && !this.#keeper.lost) this.#events.report(error);
      else if (!this.#keeper.lost) throw error;
    });
  }
}
