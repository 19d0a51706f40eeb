import type { Gpu } from '../gpu/gpu.ts';
import type { Pixels } from '../scene/texture.ts';

/** Rows of a copy from a texture must start at multiples of this. */
const ROW_ALIGNMENT = 256;

/** Has `draw` fill an image in the renderer's colour format, at once, and reads that image back. */
export async function capturePixels(
  { device, colorFormat }: Gpu,
  width: number,
  height: number,
  draw: (color: GPUTextureView) => void,
): Promise<Pixels> {
  const label = 'capture';
  const bytesPerRow = Math.ceil((width * 4) / ROW_ALIGNMENT) * ROW_ALIGNMENT;
  const texture = device.createTexture({
    label,
    format: colorFormat,
    size: [width, height],
    usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
  });
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ label, size: bytesPerRow * height, usage });
  try {
    draw(texture.createView());
    const encoder = device.createCommandEncoder({ label });
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);

    const rows = new Uint8Array(buffer.getMappedRange());
    const data = new Uint8ClampedArray(width * height * 4);
    const red = colorFormat === 'bgra8unorm' ? 2 : 0;
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0, from = y * bytesPerRow; x < width; x++, from += 4) {
        data[to++] = rows[from + red];
        data[to++] = rows[from + 1];
        data[to++] = rows[from + 2 - red];
        data[to++] = rows[from + 3];
      }
    }
    return { width, height, data };
  } finally {
    texture.destroy();
    buffer.destroy();
  }
}
