import type { TextureImage } from '../scene/texture.ts';

/** The image itself if it fits `maxSide`, or else a copy halved until it does. */
export function shrinkImage(image: TextureImage, maxSide: number): TextureImage {
  const step = 2 ** Math.ceil(Math.log2(Math.max(image.width, image.height) / maxSide));
  if (!(step > 1)) return image;
  const width = Math.ceil(image.width / step);
  const height = Math.ceil(image.height / step);
  if (!('data' in image)) {
    const canvas = new OffscreenCanvas(width, height);
    canvas.getContext('2d')?.drawImage(image, 0, 0, width, height);
    return canvas;
  }
  const data = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const source = (y * image.width + x) * step * 4;
      for (let i = 0; i < 4; i++) data[(y * width + x) * 4 + i] = image.data[source + i];
    }
  }
  return { width, height, data };
}
