import { failure, GloamError } from '../errors.ts';
import type { Events } from '../events.ts';
import type { FrameSettings } from '../frame/settings.ts';
import type { FrameStats } from '../frame/stats.ts';
import { type DeviceOptions, requestDevice } from '../gpu/device.ts';
import { Gpu } from '../gpu/gpu.ts';
import { type Backend, FrameRenderer } from '../renderer.ts';
import type { Scene } from '../scene/scene.ts';

/** A driver needs a moment to come back. Each wait comes before one attempt. */
const RETRY_DELAYS_MS = [0, 500, 2000];
/** Losing this many devices in a minute means that the scene itself brings the GPU down. */
const MAX_LOSSES_PER_MINUTE = 5;

export interface EngineOptions extends DeviceOptions {
  samples: 1 | 4;
}

export async function createBackend(
  options: EngineOptions,
  stats: FrameStats,
  events: Events,
): Promise<Backend> {
  const device = await requestDevice(options);
  const gpu = new Gpu(device, {
    colorFormat: navigator.gpu.getPreferredCanvasFormat(),
    samples: options.samples,
  });
  gpu.device.addEventListener('uncapturederror', (event) => {
    event.preventDefault();
    const cure = 'If memory ran out, use a smaller scene or canvas. Otherwise please report it.';
    events.report(failure('gpu-error', 'WebGPU refused a command', event.error, cure));
  });
  try {
    return { gpu, frames: await FrameRenderer.create(gpu, stats, events.report) };
  } catch (cause) {
    gpu.destroy();
    if (cause instanceof GloamError) throw cause;
    throw failure('gpu-error', 'The shaders did not compile', cause, 'Update the browser or the GPU driver.');
  }
}

export interface EngineHooks {
  /** Builds a backend, with whatever is being shown already uploaded. */
  rebuild(): Promise<Backend>;
  lost(): void;
  restored(backend: Backend): void;
  failed(): void;
}

/** Keeps a backend alive: when its device is lost, it builds another. */
export class Engine {
  /** The latest backend, which draws nothing while `lost`. */
  backend: Backend;
  lost = false;
  readonly #events: Events;
  readonly #hooks: EngineHooks;
  #lossesMs: number[] = [];
  #recovery: Promise<void> | null = null;
  #failure: GloamError | null = null;

  constructor(backend: Backend, events: Events, hooks: EngineHooks) {
    this.backend = backend;
    this.#events = events;
    this.#hooks = hooks;
    this.#watch();
  }

  /** Throws if no device will ever come back. */
  check(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Runs `work` on a live backend, and again on the next if the device is lost meanwhile. */
  async run<T>(work: (backend: Backend) => Promise<T>): Promise<T> {
    for (;;) {
      if (this.lost) await this.#recovery;
      this.check();
      const { backend } = this;
      try {
        const result = await work(backend);
        if (!this.lost && backend === this.backend) return result;
      } catch (error) {
        if (error instanceof GloamError) throw error;
        // Work can fail before the loss that caused it is announced. A round trip lets the news arrive.
        await backend.gpu.device.queue.onSubmittedWorkDone().catch(() => {});
        await delay(0);
        if (!this.lost && backend === this.backend) throw error;
      }
    }
  }

  prepare(scene: Scene, settings: FrameSettings): Promise<void> {
    return this.run(({ frames }) => frames.prepare(scene, settings));
  }

  dispose(): void {
    this.#failure = new GloamError('invalid-argument', 'This renderer has been disposed. Create another.');
    this.lost = true;
    this.backend.gpu.destroy();
  }

  #watch(): void {
    this.backend.gpu.device.lost.then(({ message }) => {
      if (this.#failure) return;
      this.lost = true;
      this.backend.gpu.destroy();
      this.#hooks.lost();
      this.#recovery = this.#recover(message);
      this.#events.emit('devicelost', { message });
    });
  }

  async #recover(message: string): Promise<void> {
    const nowMs = performance.now();
    this.#lossesMs = [...this.#lossesMs.filter((ms) => nowMs - ms < 60_000), nowMs];
    let cause: unknown = message;
    for (const delayMs of this.#lossesMs.length > MAX_LOSSES_PER_MINUTE ? [] : RETRY_DELAYS_MS) {
      await delay(delayMs);
      if (this.#failure) return;
      try {
        this.backend = await this.#hooks.rebuild();
      } catch (error) {
        cause = error;
        continue;
      }
      if (this.#failure) return this.backend.gpu.destroy();
      this.lost = false;
      this.#watch();
      this.#hooks.restored(this.backend);
      return this.#events.emit('devicerestored', { device: this.backend.gpu.device });
    }
    if (this.#failure) return;
    this.#failure = failure('device-lost', 'The GPU device was lost for good', cause, 'Reload the page.');
    this.#events.report(this.#failure);
    this.#hooks.failed();
  }
}

function delay(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
