import type { View } from '../frame/view.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { FrameTarget } from '../passes/target.ts';
import { type Canvas, GpuCanvas } from './gpu-canvas.ts';

/** Presents to the page's canvas, and keeps its pixels in step with its size on screen. */
export class CanvasPresenter {
  readonly #gpuCanvas: GpuCanvas;
  readonly #element: HTMLCanvasElement | null;
  readonly #observer: ResizeObserver | null = null;
  readonly #targets = [{} as FrameTarget];
  #fixed = false;
  #cssWidth = 0;
  #cssHeight = 0;

  constructor(canvas: Canvas) {
    this.#gpuCanvas = new GpuCanvas(canvas);
    this.#element = 'clientWidth' in canvas ? canvas : null;
    if (!this.#element) return;
    this.#observer = new ResizeObserver(() => this.#measure());
    this.#observer.observe(this.#element);
    this.#measure();
  }

  get canvas(): Canvas {
    return this.#gpuCanvas.canvas;
  }

  /** Whether the page's layout sets the size, so that the browser stretches a smaller picture to fit. */
  get followsLayout(): boolean {
    return !this.#fixed && this.#cssWidth > 0 && this.#cssHeight > 0;
  }

  setSize(width: number, height: number): void {
    this.#fixed = true;
    this.#gpuCanvas.resize(width, height);
  }

  followLayout(): void {
    this.#fixed = false;
  }

  /** Settles the size of the next frame. */
  fit(renderScale: number, maxSide: number): void {
    const element = this.#element;
    if (!element || !this.followsLayout) return;
    const ratio =
      Math.min(devicePixelRatio, maxSide / Math.max(this.#cssWidth, this.#cssHeight)) * renderScale;
    const width = Math.max(2, Math.round(this.#cssWidth * ratio));
    const height = Math.max(1, Math.round(this.#cssHeight * ratio));
    if (width === element.width && height === element.height) return;

    // A canvas with no CSS size is laid out by its pixels, and would grow by the pixel ratio every frame.
    const { clientWidth, clientHeight } = element;
    this.#gpuCanvas.resize(width, height);
    if (Math.abs(element.clientWidth - clientWidth) > 2) element.style.width = `${this.#cssWidth}px`;
    if (Math.abs(element.clientHeight - clientHeight) > 2) element.style.height = `${this.#cssHeight}px`;
  }

  targets(gpu: Gpu, views: readonly View[]): readonly FrameTarget[] {
    const target = this.#targets[0];
    target.views = views;
    target.width = this.canvas.width;
    target.height = this.canvas.height;
    target.color = this.#gpuCanvas.view(gpu);
    return this.#targets;
  }

  dispose(): void {
    this.#observer?.disconnect();
    this.#gpuCanvas.dispose();
  }

  #measure(): void {
    const element = this.#element as HTMLCanvasElement;
    const style = getComputedStyle(element);
    const padding = (a: string, b: string): number => Number.parseFloat(a) + Number.parseFloat(b) || 0;
    this.#cssWidth = element.clientWidth - padding(style.paddingLeft, style.paddingRight);
    this.#cssHeight = element.clientHeight - padding(style.paddingTop, style.paddingBottom);
  }
}
