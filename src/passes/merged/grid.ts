// A rasteriser snaps vertices to a grid: of sixteenths of a pixel on some GPUs, and of 256ths on most.
// WebGPU does not say which, so one pixel is drawn to find out.
import shader from '../../generated/merged/grid.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { Program } from '../../gpu/program.ts';

export async function hasFineGrid(gpu: Gpu): Promise<boolean> {
  const { device } = gpu;
  const label = 'subpixel grid';
  const format = 'rgba8unorm';
  const size = [1, 1];
  const pipeline = await new Program(gpu, shader).renderPipeline({
    label,
    vertex: { entryPoint: 'gridVertex' },
    fragment: { entryPoint: 'gridFragment', targets: [{ format }] },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ label, format, size, usage });
  const buffer = device.createBuffer({
    label,
    size: 4,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  try {
    const encoder = device.createCommandEncoder({ label });
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.draw(3);
    pass.end();
    encoder.copyTextureToBuffer({ texture }, { buffer }, size);
    device.queue.submit([encoder.finish()]);
    return await buffer.mapAsync(GPUMapMode.READ).then(
      () => new Uint8Array(buffer.getMappedRange())[0] > 0,
      // The device has gone, and nothing will be drawn with the answer.
      () => false,
    );
  } finally {
    texture.destroy();
    buffer.destroy();
  }
}
