import { failure, GloamError } from '../errors.ts';

/**
 * Gloam uses each where it exists, and has a path without it. 'transient-attachments' is a usage flag.
 * 'clip-distances' may be named, but nothing uses it.
 */
export const OPTIONAL_FEATURES = [
  'clip-distances',
  'depth32float-stencil8',
  'texture-compression-astc',
  'texture-compression-bc',
  'texture-compression-etc2',
  'timestamp-query',
  'transient-attachments',
] as const;
export type OptionalFeature = (typeof OPTIONAL_FEATURES)[number];

export interface DeviceOptions {
  /** The optional features that Gloam may use. Leave some out to run as a lesser device would. */
  features?: readonly OptionalFeature[];
}

export interface Device {
  device: GPUDevice;
  features: ReadonlySet<OptionalFeature>;
  /** A CPU stands in for the GPU. */
  isSoftware?: boolean;
}

export async function requestDevice(features: readonly OptionalFeature[]): Promise<Device> {
  if (typeof navigator === 'undefined' || !navigator.gpu) {
    const cure =
      globalThis.isSecureContext === false
        ? 'WebGPU needs a secure page: open this one over HTTPS or from localhost.'
        : 'Open the page in a current Chrome, Edge, Safari or Meta Quest Browser.';
    throw new GloamError('webgpu-unavailable', `This browser offers no WebGPU. ${cure}`);
  }
  const adapter = await navigator.gpu.requestAdapter({
    powerPreference: 'high-performance',
    xrCompatible: true,
  });
  if (!adapter) {
    const message =
      'WebGPU found no usable GPU. Turn on hardware acceleration in the browser, or update the driver.';
    throw new GloamError('webgpu-unavailable', message);
  }

  const requiredFeatures = features.filter((name) => adapter.features.has(name)) as GPUFeatureName[];
  const granted = new Set(requiredFeatures as OptionalFeature[]);
  if (features.includes('transient-attachments') && 'TRANSIENT_ATTACHMENT' in GPUTextureUsage) {
    granted.add('transient-attachments');
  }
  // Larger buffers cost nothing until a scene needs them. Asking for no features asks for default limits too.
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const requiredLimits = features.length > 0 ? { maxBufferSize, maxStorageBufferBindingSize } : undefined;
  try {
    return {
      device: await adapter.requestDevice({ label: 'gloam', requiredFeatures, requiredLimits }),
      features: granted,
      isSoftware: adapter.info.isFallbackAdapter || adapter.info.architecture === 'swiftshader',
    };
  } catch (cause) {
    throw failure(
      'webgpu-unavailable',
      'The GPU refused a WebGPU device',
      cause,
      'Close other tabs and reload.',
    );
  }
}
