import type { FrameStats } from '../frame/stats.ts';
import type { Gpu } from './gpu.ts';
import type { PassTimer } from './timer.ts';

/** A frame's command encoder. Passes, draws and dispatches go through it to be counted and timed. */
export class Commands {
  /** Its owner may set one, between frames. */
  timer: PassTimer | null = null;
  encoder!: GPUCommandEncoder;
  readonly #device: GPUDevice;
  readonly #stats: FrameStats;
  #render!: GPURenderPassEncoder;
  #compute!: GPUComputePassEncoder;

  constructor(gpu: Gpu, stats: FrameStats) {
    this.#device = gpu.device;
    this.#stats = stats;
  }

  begin(): void {
    const stats = this.#stats;
    stats.passes = stats.drawCalls = stats.dispatches = stats.bytesLoaded = stats.bytesStored = 0;
    this.encoder = this.#device.createCommandEncoder({ label: 'frame' });
    this.timer?.begin();
  }

  /** The byte counts are of the attachments that the pass loads from memory and stores to it. */
  renderPass(
    descriptor: GPURenderPassDescriptor,
    bytesLoaded: number,
    bytesStored: number,
  ): GPURenderPassEncoder {
    this.#stats.passes++;
    this.countTraffic(bytesLoaded, bytesStored);
    descriptor.timestampWrites = this.timer?.next(descriptor.label ?? '');
    this.#render = this.encoder.beginRenderPass(descriptor);
    return this.#render;
  }

  /** For what moves outside the frame's own passes: the copies that a browser makes to present it. */
  countTraffic(bytesLoaded: number, bytesStored: number): void {
    this.#stats.bytesLoaded += bytesLoaded;
    this.#stats.bytesStored += bytesStored;
  }

  computePass(label: string): GPUComputePassEncoder {
    this.#stats.passes++;
    this.#compute = this.encoder.beginComputePass({ label, timestampWrites: this.timer?.next(label) });
    return this.#compute;
  }

  draw(vertices: number, instances = 1, firstVertex = 0, firstInstance = 0): void {
    this.#stats.drawCalls++;
    this.#render.draw(vertices, instances, firstVertex, firstInstance);
  }

  drawIndexed(
    indices: number,
    instances: number,
    firstIndex: number,
    baseVertex: number,
    firstInstance: number,
  ): void {
    this.#stats.drawCalls++;
    this.#render.drawIndexed(indices, instances, firstIndex, baseVertex, firstInstance);
  }

  drawIndirect(buffer: GPUBuffer, byteOffset: number): void {
    this.#stats.drawCalls++;
    this.#render.drawIndirect(buffer, byteOffset);
  }

  dispatch(x: number, y = 1, z = 1): void {
    this.#stats.dispatches++;
    this.#compute.dispatchWorkgroups(x, y, z);
  }

  dispatchIndirect(buffer: GPUBuffer, byteOffset: number): void {
    this.#stats.dispatches++;
    this.#compute.dispatchWorkgroupsIndirect(buffer, byteOffset);
  }

  submit(): void {
    this.timer?.resolve(this.encoder);
    this.#device.queue.submit([this.encoder.finish()]);
    this.timer?.collect();
  }
}
