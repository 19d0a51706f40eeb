import { failure, GloamError } from '../errors.ts';
import type { Events } from '../events.ts';
import type { FrameSettings } from '../frame/settings.ts';
import type { FrameStats } from '../frame/stats.ts';
import { type DeviceOptions, OPTIONAL_FEATURES, requestDevice } from '../gpu/device.ts';
import { Gpu } from '../gpu/gpu.ts';
import type { Scene } from '../scene/scene.ts';
import { PicturePainter } from './picture-painter.ts';

/** A driver needs a moment to come back. Each wait comes before one attempt. */
const RETRY_DELAYS_MS = [0, 500, 2000];
/** Losing this many devices in a minute means that the scene itself brings the GPU down. */
const MAX_LOSSES_PER_MINUTE = 5;

export interface PainterOptions extends DeviceOptions {
  samples: 1 | 4;
}

export async function createPainter(
  options: PainterOptions,
  stats: FrameStats,
  events: Events,
): Promise<PicturePainter> {
  const device = await requestDevice(options.features ?? OPTIONAL_FEATURES);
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
    return await PicturePainter.create(gpu, stats, events.report);
  } catch (cause) {
    gpu.destroy();
    if (cause instanceof GloamError) throw cause;
    throw failure('gpu-error', 'The shaders did not compile', cause, 'Update the browser or the GPU driver.');
  }
}

export interface KeeperHooks {
  /** Builds a painter, with whatever is being shown already uploaded. */
  rebuild(): Promise<PicturePainter>;
  lost(): void;
  restored(painter: PicturePainter): void;
  failed(): void;
}

/** Keeps a painter alive: when its device is lost, it builds another. */
export class DeviceKeeper {
  /** The latest painter, which draws nothing while `lost`. */
  painter: PicturePainter;
  lost = false;
  readonly #events: Events;
  readonly #hooks: KeeperHooks;
  #lossesMs: number[] = [];
  #recovery: Promise<void> | null = null;
  #failure: GloamError | null = null;

  constructor(painter: PicturePainter, events: Events, hooks: KeeperHooks) {
    this.painter = painter;
    this.#events = events;
    this.#hooks = hooks;
    this.#watch();
  }

  /** Throws if no device will ever come back. */
  check(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Runs `work` on a live painter, and again on the next if the device is lost meanwhile. */
  async run<T>(work: (painter: PicturePainter) => Promise<T>): Promise<T> {
    for (;;) {
      if (this.lost) await this.#recovery;
      this.check();
      const { painter } = this;
      try {
        const result = await work(painter);
        if (!this.lost && painter === this.painter) return result;
      } catch (error) {
        if (error instanceof GloamError) throw error;
        // Work can fail before the loss that caused it is announced. A round trip lets the news arrive.
        await painter.gpu.device.queue.onSubmittedWorkDone().catch(() => {});
        await delay(0);
        if (!this.lost && painter === this.painter) throw error;
      }
    }
  }

  prepare(scene: Scene, settings: FrameSettings): Promise<void> {
    return this.run((painter) => painter.prepare(scene, settings));
  }

  dispose(): void {
    this.#failure = new GloamError('invalid-argument', 'This renderer has been disposed. Create another.');
    this.lost = true;
    this.painter.gpu.destroy();
  }

  #watch(): void {
    this.painter.gpu.device.lost.then(({ message }) => {
      if (this.#failure) return;
      this.lost = true;
      this.painter.gpu.destroy();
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
        this.painter = await this.#hooks.rebuild();
      } catch (error) {
        cause = error;
        continue;
      }
      if (this.#failure) return this.painter.gpu.destroy();
      this.lost = false;
      this.#watch();
      this.#hooks.restored(this.painter);
      return this.#events.emit('devicerestored', { device: this.painter.gpu.device });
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
