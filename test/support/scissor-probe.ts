// Runs in the page. At four samples some versions of lavapipe put a scissor half a pixel to the left, so the right eye
// draws over half of the left eye's last column. This finds out with no renderer involved.
const COVER = `
  @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i & 2u) * 2.0 - 1.0, 0.0, 1.0);
  }
  @fragment fn white() -> @location(0) vec4f { return vec4f(1.0); }`;

let isMisplaced: boolean | undefined;

/** Call before `isOverdrawn`. */
export async function probeScissor(): Promise<void> {
  isMisplaced ??= await isScissorMisplaced(await (await navigator.gpu.requestAdapter()).requestDevice());
}

/** Of a pixel in a picture of two eyes, at four samples. */
export const isOverdrawn = (pixel: number, width: number) => isMisplaced && pixel % width === width / 2 - 1;

async function isScissorMisplaced(device: GPUDevice): Promise<boolean> {
  const { RENDER_ATTACHMENT, COPY_SRC } = GPUTextureUsage;
  const format = 'r8unorm';
  const size = [8, 8];
  const drawn = device.createTexture({ size, format, sampleCount: 4, usage: RENDER_ATTACHMENT });
  const resolved = device.createTexture({ size, format, usage: RENDER_ATTACHMENT | COPY_SRC });
  const buffer = device.createBuffer({ size: 256, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const module = device.createShaderModule({ code: COVER });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [
      { view: drawn.createView(), resolveTarget: resolved.createView(), loadOp: 'clear', storeOp: 'discard' },
    ],
  });
  pass.setPipeline(
    device.createRenderPipeline({
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [{ format }] },
      multisample: { count: 4 },
    }),
  );
  pass.setScissorRect(4, 0, 4, 8);
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture: resolved, origin: [0, 4] }, { buffer }, [8, 1]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return new Uint8Array(buffer.getMappedRange())[3] > 0;
}
