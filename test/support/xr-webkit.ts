// Runs in the page: makes its WebGPU lack what Safari's lacks, and lose what Safari's loses.

/** Call once, before any device is made. */
export function imitateWebkit(): void {
  const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, 'features');
  Object.defineProperty(GPUAdapter.prototype, 'features', {
    get() {
      return new Set([...get.call(this)].filter((name) => name !== 'clip-distances'));
    },
  });
  const { TRANSIENT_ATTACHMENT: _, ...usages } = GPUTextureUsage;
  Object.assign(globalThis, { GPUTextureUsage: usages });

  // A read-only depth attachment is neither loaded nor stored, so it is wiped before the pass.
  const { beginRenderPass } = GPUCommandEncoder.prototype;
  GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
    const depth = descriptor.depthStencilAttachment;
    if (depth?.depthReadOnly) {
      const depthStencilAttachment = {
        view: depth.view,
        depthLoadOp: 'clear',
        depthClearValue: 0,
        depthStoreOp: 'discard',
        stencilReadOnly: true,
      };
      beginRenderPass.call(this, { label: 'wipe', colorAttachments: [], depthStencilAttachment }).end();
    }
    return beginRenderPass.call(this, descriptor);
  };
}
