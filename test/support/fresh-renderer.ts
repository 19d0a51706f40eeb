// Runs in the page. Nearly all of a renderer's start is compiling, so these share a device and its pipelines.
// Every buffer, texture, plan and cache is their own.
import { createRenderer, type RendererOptions } from 'gloam';

const IMMUTABLE = [
  'createShaderModule',
  'createBindGroupLayout',
  'createPipelineLayout',
  'createRenderPipelineAsync',
  'createComputePipelineAsync',
];

let shared: Promise<GPUDevice> | undefined;

/** Makes the device answer equal descriptors with the same object, and outlive its renderers. */
function share(device: GPUDevice): GPUDevice {
  const keys = new Map<unknown, number>();
  for (const method of IMMUTABLE) {
    const create = device[method].bind(device);
    const made = new Map<string, unknown>();
    device[method] = (descriptor) => {
      const key = JSON.stringify(descriptor, (_, value) => keys.get(value) ?? value);
      if (!made.has(key)) {
        made.set(key, create(descriptor));
        keys.set(made.get(key), keys.size);
      }
      return made.get(key);
    };
  }
  device.destroy = () => undefined;
  return device;
}

export function createOnSharedDevice(options: RendererOptions) {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function (descriptor) {
    Object.assign(GPUAdapter.prototype, { requestDevice });
    shared ??= requestDevice.call(this, descriptor).then(share);
    return shared as Promise<GPUDevice>;
  };
  return createRenderer(options);
}

/** A renderer that has never drawn. It shades with the general shader. Dispose of it. */
export async function freshRenderer(width: number, height: number) {
  const canvas = new OffscreenCanvas(width, height);
  const renderer = await createOnSharedDevice({ canvas, samples: 1, governor: false });
  renderer.setSize(width, height);
  renderer.optimisations = { specialisedShaders: false, softwareWorkarounds: false };
  return renderer;
}
