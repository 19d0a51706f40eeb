import type { View } from '../frame/view.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Limits, Workload } from '../pacing/ladder.ts';
import type { Painter } from '../painter.ts';
import type { FrameTarget } from '../passes/target.ts';
import { CanvasPresenter } from '../present/canvas.ts';
import type { Display } from '../present/display.ts';
import type { Canvas } from '../present/gpu-canvas.ts';
import { CameraViews, checkViews } from '../present/views.ts';
import type { Scene } from '../scene/scene.ts';

const NO_RATES: readonly number[] = [];

/** The page's canvas, as a display. */
export class Page implements Display {
  readonly kind = 'canvas';
  /** A faster monitor gets more frames if they come free, but is no reason to give up quality. */
  readonly budgetMs: number = 1000 / 60;
  readonly focused = true;
  readonly presenter: CanvasPresenter;
  stereo = false;
  ipdMetres = 0.064;
  readonly #cameraViews = new CameraViews();

  constructor(canvas: Canvas) {
    this.presenter = new CanvasPresenter(canvas);
  }

  /** Sizes the canvas, and returns its views: the app's own, which are in unscaled pixels, or the camera's. */
  layOut(scene: Scene, gpu: Gpu, renderScale: number, own?: readonly View[]): readonly View[] {
    this.presenter.fit(own ? 1 : renderScale, gpu.device.limits.maxTextureDimension2D);
    const { width, height } = this.presenter.canvas;
    if (own) return checkViews(own, width, height);
    return this.#cameraViews.pose(scene.camera, width, height, this.stereo ? this.ipdMetres : null);
  }

  /** What the camera would see in the next frame, or nothing while the canvas is empty. */
  likelyViews({ camera }: Scene): readonly View[] | undefined {
    const { width, height } = this.presenter.canvas;
    if (!(width > 0 && height > 0)) return undefined;
    return this.#cameraViews.pose(camera, width, height, this.stereo ? this.ipdMetres : null);
  }

  begin(
    scene: Scene,
    { gpu }: Painter,
    limits: Readonly<Limits>,
    own?: readonly View[],
  ): readonly FrameTarget[] {
    const views = this.layOut(scene, gpu, limits.renderScale, own);
    const { width, height } = this.presenter.canvas;
    return width > 0 && height > 0 ? this.presenter.targets(gpu, views) : [];
  }

  offer(workload: Workload): void {
    workload.renderScale = this.presenter.followsLayout;
    workload.foveation = false;
    workload.refreshRates = NO_RATES;
  }
}
