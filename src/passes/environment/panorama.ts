// An environment's own image on the GPU. The background shows it, and the reflections are made from it.
import type { Gpu } from '../../gpu/gpu.ts';
import { shrinkImage } from '../../gpu/shrink-image.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import type { Environment } from '../../scene/environment.ts';
import { type HdrPixels, LARGEST_HALF, toHalf } from '../../scene/hdr-pixels.ts';

const INFINITE_HALF = LARGEST_HALF + 1;

export function createPanorama(gpu: Gpu): GpuTexture {
  const usage =
    GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT;
  return new GpuTexture(gpu, { label: 'panorama', format: 'rgba8unorm-srgb', usage });
}

/** It throws if the image cannot be read. */
export function uploadPanorama({ device }: Gpu, target: GpuTexture, given: Environment['image']): void {
  const maxSide = device.limits.maxTextureDimension2D;
  const image = isHdr(given) ? given : shrinkImage(given, maxSide);
  const { width, height } = image;
  if (!(Math.min(width, height) > 0)) throw new Error('it is empty, or has been closed');
  if (Math.max(width, height) > maxSide) throw new Error(`this GPU allows ${maxSide} pixels a side`);
  target.resize(width, height, 1, isHdr(image) ? 'rgba16float' : 'rgba8unorm-srgb');
  const destination = { texture: target.texture };
  if (!('data' in image)) {
    device.queue.copyExternalImageToTexture({ source: image }, destination, [width, height]);
    return;
  }
  const texels = isHdr(image) ? finiteHalves(image.data) : image.data;
  const layout = { bytesPerRow: texels.byteLength / height };
  device.queue.writeTexture(destination, texels as Uint8Array<ArrayBuffer>, layout, [width, height]);
}

function isHdr(image: Environment['image']): image is HdrPixels {
  return 'data' in image && image.data.BYTES_PER_ELEMENT > 1;
}

/** Filtering would spread one infinite or NaN texel over every rough surface. */
function finiteHalves(data: HdrPixels['data']): Uint16Array {
  const halves = new Uint16Array(data.length);
  if (data instanceof Uint16Array) {
    for (let i = 0; i < data.length; i++)
      halves[i] = data[i] > INFINITE_HALF ? 0 : Math.min(data[i], LARGEST_HALF);
  } else {
    for (let i = 0; i < data.length; i++) halves[i] = toHalf(data[i]);
  }
  return halves;
}
