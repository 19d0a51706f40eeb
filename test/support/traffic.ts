// Runs in the page: counts what a frame moves between a tile GPU and memory, from its WebGPU and WebGL calls
// alone. It shares nothing with the renderer's own count, which tests hold against it.

export interface Traffic {
  /** Render and compute. */
  passes: number;
  /** Their labels, in order. */
  renderPasses: string[];
  /** By a command, by a pass that only draws one image into another, or by the driver. */
  copies: number;
  bytesLoaded: number;
  bytesStored: number;
  /** Labels of multisampled attachments that were stored, and of those that lack the transient usage. */
  multisampledStored: string[];
  multisampledBacked: string[];
  /** Labels of textures that the frame drew, and then sampled while it drew surfaces into a canvas or layer. */
  readWhileShading: string[];
  /** Carrying canvases to WebGL and drawing them there. The figures above leave it out. */
  webgl: { bytesLoaded: number; bytesStored: number };
}

interface Image {
  texture: GPUTexture;
  descriptor?: GPUTextureViewDescriptor;
}

/** Of the colour or depth aspect. */
const TEXEL_BYTES: Partial<Record<GPUTextureFormat, number>> = {
  r8unorm: 1,
  rg8unorm: 2,
  r16float: 2,
  depth16unorm: 2,
  rg16float: 4,
  r32float: 4,
  rgba8unorm: 4,
  bgra8unorm: 4,
  depth24plus: 4,
  'depth24plus-stencil8': 4,
  depth32float: 4,
  'depth32float-stencil8': 4,
  rgba16float: 8,
};

const images = new WeakMap<object, Image>();
const boundImages = new WeakMap<GPUBindGroup, Image[]>();
const qualcommEncoders = new WeakSet<GPUCommandEncoder>();
let frame: { traffic: Traffic; drawn: Set<GPUTexture> } | null = null;
let watching = false;

/** Calls `after` with the object, the result and the arguments, whenever a method has returned or resolved. */
export function wrap(prototype, name: string, after: (self, result, ...args) => void): void {
  const original = prototype[name];
  prototype[name] = function (...args) {
    const result = original.apply(this, args);
    if (result instanceof Promise) result.then((value) => after(this, value, ...args)).catch(() => {});
    else after(this, result, ...args);
    return result;
  };
}

/** Call before the renderer is made. */
export function watchTraffic(): void {
  if (watching) return;
  watching = true;
  wrap(GPUTexture.prototype, 'createView', (texture, view, descriptor) =>
    images.set(view, { texture, descriptor }),
  );
  wrap(GPUDevice.prototype, 'createBindGroup', (_, group, { entries }) =>
    boundImages.set(
      group,
      entries.flatMap(({ resource }) => images.get(resource) ?? []),
    ),
  );
  wrap(GPUDevice.prototype, 'createCommandEncoder', (device, encoder) => {
    if (device.adapterInfo?.vendor === 'qualcomm') qualcommEncoders.add(encoder);
  });
  const count = (prototype, name: string, add: (traffic: Traffic, self, result, ...args) => void) =>
    wrap(prototype, name, (...args) => frame && add(frame.traffic, ...args));

  const encoder = GPUCommandEncoder.prototype;
  count(encoder, 'beginComputePass', (traffic) => traffic.passes++);
  count(encoder, 'beginRenderPass', countRenderPass);
  for (const name of ['copyTextureToTexture', 'copyTextureToBuffer', 'copyBufferToTexture']) {
    count(encoder, name, (traffic, _encoder, _result, from, to, size) => {
      const [width, height = 1, layers = 1] = size.width
        ? [size.width, size.height, size.depthOrArrayLayers]
        : size;
      countCopy(traffic, width * height * layers * texelBytes(from.texture ?? to.texture));
    });
  }

  const gl = WebGL2RenderingContext.prototype;
  count(gl, 'texImage2D', ({ webgl }, ...args) => {
    const { width, height } = args.at(-1);
    // Read and written by the upload, and read again by the draws that follow.
    webgl.bytesLoaded += 2 * width * height * 4;
    webgl.bytesStored += width * height * 4;
  });
  count(gl, 'drawArrays', ({ webgl }, context) => {
    const [, , width, height] = context.getParameter(context.VIEWPORT);
    webgl.bytesStored += width * height * (context.isEnabled(context.DEPTH_TEST) ? 8 : 4);
  });
}

/** The traffic of all that `draw` encodes before it returns. */
export function trafficOf(draw: () => void): Traffic {
  if (!watching) throw new Error('Call watchTraffic before the renderer is made.');
  const traffic: Traffic = {
    passes: 0,
    renderPasses: [],
    copies: 0,
    bytesLoaded: 0,
    bytesStored: 0,
    multisampledStored: [],
    multisampledBacked: [],
    readWhileShading: [],
    webgl: { bytesLoaded: 0, bytesStored: 0 },
  };
  frame = { traffic, drawn: new Set() };
  try {
    draw();
  } finally {
    frame = null;
  }
  return traffic;
}

function texelBytes({ format }: GPUTexture): number {
  const bytes = TEXEL_BYTES[format];
  if (!bytes) throw new Error(`The size of ${format} is not listed.`);
  return bytes;
}

function bytesOf({ texture, descriptor }: Image, bytesPerSample = texelBytes(texture)): number {
  const level = descriptor?.baseMipLevel ?? 0;
  return (
    (texture.width >> level || 1) * (texture.height >> level || 1) * texture.sampleCount * bytesPerSample
  );
}

function countCopy(traffic: Traffic, bytes: number): void {
  traffic.copies++;
  traffic.bytesLoaded += bytes;
  traffic.bytesStored += bytes;
}

function countRenderPass(
  traffic: Traffic,
  encoder: GPUCommandEncoder,
  pass: GPURenderPassEncoder,
  { label = '', colorAttachments, depthStencilAttachment: depth }: GPURenderPassDescriptor,
): void {
  const earlier = new Set(frame.drawn);
  let presents = false;
  const move = (view, loadOp, storeOp, bytesPerSample?: number) => {
    const image = images.get(view);
    const { texture, descriptor } = image;
    // An aspect with no operations is read-only, which Dawn on Vulkan loads and stores again.
    if (loadOp !== 'clear') traffic.bytesLoaded += bytesOf(image, bytesPerSample);
    if (texture.sampleCount > 1 && !(texture.usage & GPUTextureUsage.TRANSIENT_ATTACHMENT))
      note(traffic.multisampledBacked, texture);
    if (storeOp === 'discard') return;
    traffic.bytesStored += bytesOf(image, bytesPerSample);
    frame.drawn.add(texture);
    if (texture.sampleCount > 1) note(traffic.multisampledStored, texture);
    else presents ||= !((descriptor?.usage || texture.usage) & GPUTextureUsage.TEXTURE_BINDING);
  };

  traffic.passes++;
  traffic.renderPasses.push(label);
  for (const color of colorAttachments) {
    if (!color) continue;
    move(color.view, color.loadOp, color.storeOp);
    if (!color.resolveTarget) continue;
    move(color.resolveTarget, 'clear', 'store');
    // Dawn on Qualcomm resolves into the first layer alone, and into any other by way of a temporary texture.
    const resolved = images.get(color.resolveTarget);
    if (qualcommEncoders.has(encoder) && resolved.descriptor?.baseArrayLayer)
      countCopy(traffic, bytesOf(resolved));
  }
  if (depth) {
    move(depth.view, depth.depthLoadOp, depth.depthStoreOp);
    if (images.get(depth.view).texture.format.endsWith('stencil8'))
      move(depth.view, depth.stencilLoadOp, depth.stencilStoreOp, 1);
  }

  if (!presents) return;
  wrap(pass, 'setBindGroup', (_pass, _result, _index, group) => {
    for (const image of boundImages.get(group) ?? []) {
      if (!earlier.delete(image.texture)) continue;
      if (depth) {
        note(traffic.readWhileShading, image.texture);
      } else {
        // A pass with no depth draws no surfaces: it copies.
        traffic.copies++;
        traffic.bytesLoaded += bytesOf(image);
      }
    }
  });
}

function note(labels: string[], { label }: GPUTexture): void {
  if (!labels.includes(label)) labels.push(label);
}
