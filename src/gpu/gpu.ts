import type { Device, OptionalFeature } from './device.ts';
import { SoftwareWorkarounds } from './software.ts';

export interface Resource {
  readonly bytes: number;
  destroy(): void;
}

export interface OutputFormat {
  colorFormat: GPUTextureFormat;
  samples: 1 | 4;
}

/** A device, the formats that every pass agrees on, and the ledger of what has been allocated on it. */
export class Gpu implements OutputFormat {
  readonly device: GPUDevice;
  readonly features: ReadonlySet<OptionalFeature>;
  readonly software: SoftwareWorkarounds;
  readonly colorFormat: GPUTextureFormat;
  readonly depthFormat: GPUTextureFormat;
  readonly samples: 1 | 4;
  /** Buffers and textures enter and leave by themselves. */
  readonly resources: Set<Resource> = new Set();
  /** Set for a frame in which the scene has shrunk. Scratch buffers then shrink to what they need. */
  trimming = false;

  constructor({ device, features, isSoftware = false }: Device, { colorFormat, samples }: OutputFormat) {
    this.device = device;
    this.features = features;
    this.software = new SoftwareWorkarounds(device, isSoftware);
    this.colorFormat = colorFormat;
    this.samples = samples;
    // Reversed Z spreads a float's precision evenly over distance. Integer depth still works, less far.
    this.depthFormat = features.has('depth32float-stencil8')
      ? 'depth32float-stencil8'
      : 'depth24plus-stencil8';
  }

  get bytes(): number {
    let total = 0;
    for (const resource of this.resources) total += resource.bytes;
    return total;
  }

  /** The most that a shader can bind. */
  get maxBufferBytes(): number {
    const { maxBufferSize, maxStorageBufferBindingSize } = this.device.limits;
    return Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 4) * 4;
  }

  /** For an attachment that no later pass reads. A tile GPU then need not back it with memory. */
  get transientUsage(): GPUTextureUsageFlags {
    const transient = this.features.has('transient-attachments') ? GPUTextureUsage.TRANSIENT_ATTACHMENT : 0;
    return GPUTextureUsage.RENDER_ATTACHMENT | transient;
  }

  destroy(): void {
    for (const resource of this.resources) resource.destroy();
    this.device.destroy();
  }
}
