// Runs in the page: a strict double of XRGPUBinding, backed by real textures that last one frame.
import type { Pixels } from 'gloam';
import { type Traffic, wrap } from './traffic.ts';

const COLOR_FORMATS = ['rgba8unorm', 'bgra8unorm'];
const DEPTH_FORMATS = [
  'stencil8',
  'depth16unorm',
  'depth24plus',
  'depth24plus-stencil8',
  'depth32float',
  'depth32float-stencil8',
];

export function demand(condition: unknown, message: string, name = 'InvalidStateError'): void {
  if (!condition) throw new DOMException(message, name);
}

/** One view's texels, four floats each, top row first. */
export interface Plane {
  width: number;
  height: number;
  data: Float32Array;
}

/** What the compositor got for one frame. */
export interface Submission {
  /** The views' viewports, side by side. */
  color: Pixels;
  depth: Plane[];
  motion: Plane[];
  traffic: Traffic;
  /** The layer's, as the frame began: a change takes effect in the next one. */
  foveation: number;
}

export type Images = Pick<Submission, 'color' | 'depth' | 'motion'>;

const compatibleAdapters = new WeakSet();
const compatibleDevices = new WeakSet();
const destroyedDevices = new WeakSet();
/** Views of a foveated layer, and by how much its viewports exceed its texture. */
const foveatedViews = new WeakMap<GPUTextureView, number>();

/** Call once, before any device is made. */
export function watchWebgpu(): void {
  wrap(
    GPU.prototype,
    'requestAdapter',
    (_, adapter, options) => options?.xrCompatible && compatibleAdapters.add(adapter),
  );
  wrap(
    GPUAdapter.prototype,
    'requestDevice',
    (adapter, device) => compatibleAdapters.has(adapter) && compatibleDevices.add(device),
  );
  wrap(GPUDevice.prototype, 'destroy', (device) => destroyedDevices.add(device));
  // A rasterisation rate map, at its simplest: an even squeeze.
  wrap(
    GPUCommandEncoder.prototype,
    'beginRenderPass',
    (_, pass, { colorAttachments, depthStencilAttachment }) => {
      const views = [...colorAttachments, depthStencilAttachment].flatMap((a) => [a?.view, a?.resolveTarget]);
      const factor = views.map((view) => foveatedViews.get(view)).find(Boolean);
      if (!factor) return;
      const setViewport = pass.setViewport.bind(pass);
      pass.setViewport = (x, y, w, h, ...depths) =>
        setViewport(x / factor, y / factor, w / factor, h / factor, ...depths);
      pass.setScissorRect = () => demand(false, 'A scissor breaks a foveated pass.');
      const textures = colorAttachments.length + Number(Boolean(depthStencilAttachment));
      demand(
        textures === 1 || views.every((view) => !view || foveatedViews.has(view)),
        'A foveated pass does not line up with offscreen textures.',
      );
    },
  );
}

export class GpuBindingDouble {
  constructor(session, device: GPUDevice) {
    demand(!session.ended, 'The session has ended.');
    demand(session.enabledFeatures.includes('webgpu'), 'The session is not for WebGPU.');
    demand(!destroyedDevices.has(device), 'The device has been destroyed.');
    demand(compatibleDevices.has(device), 'The adapter is not XR compatible.');
    demand(
      !session.headset.oneDevice || (session.device ?? device) === device,
      'The session has another device.',
    );
    session.device = device;
    Object.assign(this, { session, device });
  }

  getPreferredColorFormat() {
    return 'bgra8unorm';
  }

  createProjectionLayer(init) {
    demand(!this.session.ended && !destroyedDevices.has(this.device), 'The session or the device has gone.');
    demand(COLOR_FORMATS.includes(init.colorFormat), `Colour format ${init.colorFormat} is not supported.`);
    demand(
      !init.depthStencilFormat || DEPTH_FORMATS.includes(init.depthStencilFormat),
      'Unsupported depth format.',
    );
    demand(
      (init.textureUsage ?? 0x10) === GPUTextureUsage.RENDER_ATTACHMENT,
      'Only RENDER_ATTACHMENT is allowed.',
    );
    return new ProjectionLayerDouble(this, init);
  }

  getViewSubImage(layer, view) {
    demand(layer.binding === this, 'The layer is of another binding.');
    demand(view.frame.session === this.session && view.frame.active, 'The view is not of the current frame.');
    demand(
      this.session.renderState.layers.includes(layer),
      'The layer is not in the render state.',
      'TypeError',
    );
    const { oversize = 1, srgb, webkit, refusedFrames = 0 } = this.session.headset;
    demand(this.session.frames > refusedFrames, 'There is no image yet.');
    const { color, depth, motion } = layer.acquire();
    const { width, height } = view.lockViewport();
    return {
      colorTexture: color,
      depthStencilTexture: depth,
      get motionVectorTexture() {
        demand(!webkit, 'WebKit has aborted the process.');
        return motion;
      },
      viewport: { x: 0, y: 0, width: width * oversize, height: height * oversize },
      getViewDescriptor: () => ({
        dimension: '2d',
        mipLevelCount: 1,
        arrayLayerCount: 1,
        baseArrayLayer: view.index,
        ...(srgb && { format: `${color.format}-srgb` }),
      }),
    };
  }
}

class ProjectionLayerDouble {
  deltaPose = null;
  #textures = null;

  constructor(binding, init) {
    Object.assign(this, { binding, init, session: binding.session });
    this.textureWidth = binding.session.headset.width;
    this.textureHeight = binding.session.headset.height;
    this.fixedFoveation = binding.session.headset.foveation ?? 0;
    this.ignoreDepthValues = !(init.depthStencilFormat && binding.session.headset.usesDepth);
  }

  acquire() {
    const { headset, enabledFeatures } = this.session;
    const { colorFormat, depthStencilFormat } = this.init;
    const create = (format, scale, viewFormats = []) => {
      const size = [headset.width * scale, headset.height * scale, headset.views.length];
      // Only the compositor may read it, so the app's views lose that usage.
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
      const texture = this.binding.device.createTexture({ label: 'layer', format, size, usage, viewFormats });
      texture.createView = (descriptor) => {
        const view = GPUTexture.prototype.createView.call(texture, {
          ...descriptor,
          usage: GPUTextureUsage.RENDER_ATTACHMENT,
        });
        if (headset.foveated) foveatedViews.set(view, headset.oversize ?? 1);
        return view;
      };
      return texture;
    };
    const small = headset.depthScale ?? 1;
    this.#textures ??= {
      color: create(colorFormat, 1, headset.srgb ? [`${colorFormat}-srgb`] : []),
      depth: depthStencilFormat ? create(depthStencilFormat, small) : null,
      motion: enabledFeatures.includes('space-warp') ? create('rgba16float', small) : null,
    };
    return this.#textures;
  }

  /** Takes the frame's textures away. */
  async submit(viewports): Promise<Images | null> {
    const textures = this.#textures;
    this.#textures = null;
    if (!textures) return null;
    const reads = Object.values(textures).map((texture) =>
      texture ? readPlanes(this.binding.device, texture) : [],
    );
    for (const texture of Object.values(textures)) texture?.destroy();
    const [planes, depth, motion] = await Promise.all(reads);
    const { width, height } = viewports[0];
    const data = new Uint8Array(width * planes.length * height * 4);
    planes.forEach((plane, eye) => {
      for (let y = 0; y < height; y++) {
        for (let i = 0; i < width * 4; i++) {
          data[(y * planes.length + eye) * width * 4 + i] = Math.round(
            plane.data[y * plane.width * 4 + i] * 255,
          );
        }
      }
    });
    return { color: { width: width * planes.length, height, data }, depth, motion };
  }
}

const readers = new WeakMap<GPUDevice, Record<string, GPUComputePipeline>>();

async function readPlanes(device: GPUDevice, texture: GPUTexture): Promise<Plane[]> {
  const { width, height, depthOrArrayLayers: layers } = texture;
  const type = texture.format.startsWith('depth') ? 'texture_depth_2d_array' : 'texture_2d_array<f32>';
  const code = `
    @group(0) @binding(0) var image: ${type};
    @group(0) @binding(1) var<storage, read_write> texels: array<vec4f>;
    @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) at: vec3u) {
      let size = textureDimensions(image);
      if (all(at.xy < size)) { texels[(at.z * size.y + at.y) * size.x + at.x] = vec4f(textureLoad(image, at.xy, at.z, 0)); }
    }`;
  if (!readers.has(device)) readers.set(device, {});
  const pipelines = readers.get(device);
  pipelines[type] ??= device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const size = width * height * layers * 16;
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });
  const mapped = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const view = GPUTexture.prototype.createView.call(texture, { dimension: '2d-array' });
  const entries = [view, { buffer }].map((resource, binding) => ({ binding, resource }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipelines[type]);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipelines[type].getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(Math.ceil(width / 8), Math.ceil(height / 8), layers);
  pass.end();
  encoder.copyBufferToBuffer(buffer, 0, mapped, 0, size);
  device.queue.submit([encoder.finish()]);
  await mapped.mapAsync(GPUMapMode.READ);
  const all = new Float32Array(mapped.getMappedRange().slice(0));
  buffer.destroy();
  mapped.destroy();
  const floats = width * height * 4;
  return Array.from({ length: layers }, (_, i) => ({
    width,
    height,
    data: all.subarray(i * floats, (i + 1) * floats),
  }));
}
