import { GloamError } from '../errors.ts';
import type { Gpu } from '../gpu/gpu.ts';

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** A canvas that WebGPU draws to. It follows the device from one to the next. */
export class GpuCanvas {
  readonly canvas: Canvas;
  readonly #context: GPUCanvasContext;
  readonly #alphaMode: GPUCanvasAlphaMode;
  #gpu: Gpu | null = null;

  constructor(canvas: Canvas, alphaMode: GPUCanvasAlphaMode = 'opaque') {
    const context = canvas.getContext('webgpu') as GPUCanvasContext | null;
    if (!context) {
      const message = 'The canvas already has a 2D or WebGL context. Give the renderer a canvas of its own.';
      throw new GloamError('invalid-argument', message);
    }
    this.canvas = canvas;
    this.#context = context;
    this.#alphaMode = alphaMode;
  }

  /** Returns true if the size changed. */
  resize(width: number, height: number): boolean {
    const { canvas } = this;
    if (canvas.width === width && canvas.height === height) return false;
    canvas.width = width;
    canvas.height = height;
    return true;
  }

  /** This frame's image. */
  view(gpu: Gpu): GPUTextureView {
    if (gpu !== this.#gpu) {
      this.#gpu = gpu;
      this.#context.configure({ device: gpu.device, format: gpu.colorFormat, alphaMode: this.#alphaMode });
    }
    return this.#context.getCurrentTexture().createView();
  }

  dispose(): void {
    this.#context.unconfigure();
    this.#gpu = null;
  }
}
