// The parts of the WebXR/WebGPU binding that Gloam uses. No published types describe it yet.
import type { Viewport } from '../frame/view.ts';

export interface GpuSubImage {
  readonly colorTexture: GPUTexture;
  readonly depthStencilTexture?: GPUTexture | null;
  readonly motionVectorTexture?: GPUTexture | null;
  readonly viewport: Viewport;
  getViewDescriptor(): GPUTextureViewDescriptor;
}

export interface GpuBinding {
  readonly usesDepthValues?: boolean;
  createProjectionLayer(init: {
    colorFormat: GPUTextureFormat;
    depthStencilFormat?: GPUTextureFormat;
  }): XRProjectionLayer;
  getViewSubImage(layer: XRProjectionLayer, view: XRView): GpuSubImage;
}

type GpuBindingClass = new (session: XRSession, device: GPUDevice) => GpuBinding;

/** It can exist while the feature is off: only a session's `enabledFeatures` says that it may be used. */
export function gpuBindingClass(): GpuBindingClass | undefined {
  return (globalThis as { XRGPUBinding?: GpuBindingClass }).XRGPUBinding;
}
