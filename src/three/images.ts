// Gloam has glTF's texture slots, and three.js has looser ones. Where the two agree an image is used as it
// is. Otherwise its pixels are repainted, once for each `needsUpdate`.
import type { Texture as ThreeTexture } from 'three';
import type { Pixels, TextureImage } from '../scene/texture.ts';

/**
 * What a slot makes of a main texture and a second one.
 * 'color' takes alpha from the second's green. 'surface' takes green from the main and blue from the second.
 */
export type Use = 'color' | 'surface' | 'data' | 'inverted green';

export interface RawImage {
  width: number;
  height: number;
  data?: ArrayLike<number> | null;
  videoWidth?: number;
  videoHeight?: number;
}

export const UNSIGNED_BYTE_TYPE = 1009;
export const FLOAT_TYPE = 1015;
const UNREADABLE = [
  'isCompressedTexture',
  'isCubeTexture',
  'isData3DTexture',
  'isDataArrayTexture',
  'isVideoFrameTexture',
];

const toLinear = (x: number): number => (x < 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);
const toSrgb = (x: number): number => (x < 0.0031308 ? x * 12.92 : 1.055 * x ** (1 / 2.4) - 0.055);

/** Its pixels are compressed, layered, on another renderer's GPU, or of none of the given types. */
export function isUnreadable(
  texture: ThreeTexture,
  types: number[] = [UNSIGNED_BYTE_TYPE, FLOAT_TYPE],
): boolean {
  return (
    texture.isRenderTargetTexture ||
    UNREADABLE.some((flag) => flag in texture) ||
    !types.includes(texture.type)
  );
}

export function isLoaded(texture: ThreeTexture): boolean {
  const image = texture.image as RawImage | null;
  return !!image && image.data !== null && (image.videoWidth ?? image.width) > 0;
}

/** Whether v = 0 is the image's last row. WebGL cannot flip an ImageBitmap, so there three.js does not. */
export function isFlipped({ flipY, image }: ThreeTexture): boolean {
  return flipY && !(typeof ImageBitmap === 'function' && image instanceof ImageBitmap);
}

/** It lies as `main ?? second` does. `previous` is the last result, which a video is drawn into again. */
export function imageFor(
  use: Use,
  main: ThreeTexture | null,
  second: ThreeTexture | null,
  previous: TextureImage | undefined,
): TextureImage {
  const alone = use === 'surface' ? second === main : second === null && use !== 'inverted green';
  if (!main || !alone || isSrgb(main) !== (use === 'color')) return repaint(use, main, second);
  const image = main.image as RawImage;
  if (image.videoWidth) return draw(image, previous instanceof OffscreenCanvas ? previous : undefined);
  return image.data && !isRgbaBytes(image) ? expand(image) : (image as TextureImage);
}

function isSrgb(texture: ThreeTexture): boolean {
  return texture.colorSpace === 'srgb';
}

function isRgbaBytes({ width, height, data }: RawImage): boolean {
  return (
    (data instanceof Uint8Array || data instanceof Uint8ClampedArray) && data.length === width * height * 4
  );
}

function draw(image: RawImage, canvas = new OffscreenCanvas(1, 1)): OffscreenCanvas {
  canvas.width = image.videoWidth ?? image.width;
  canvas.height = image.videoHeight ?? image.height;
  canvas.getContext('2d')?.drawImage(image as CanvasImageSource, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** Bytes or floats, in one to four channels, as a GPU would read them. */
function expand({ width, height, data }: RawImage): Pixels {
  const values = data as ArrayLike<number>;
  const channels = Math.floor(values.length / (width * height));
  const scale = values instanceof Float32Array ? 255 : 1;
  const bytes = new Uint8ClampedArray(width * height * 4);
  for (let i = 0; i < bytes.length; i++) {
    const channel = i % 4;
    bytes[i] = channel < channels ? values[(i >> 2) * channels + channel] * scale : channel === 3 ? 255 : 0;
  }
  return { width, height, data: bytes };
}

/** A copy, with its colours encoded as asked. */
export function readPixels(texture: ThreeTexture, srgb: boolean): Pixels {
  const image = texture.image as RawImage;
  const canvas = image.data ? null : draw(image);
  const pixels = canvas?.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height) ?? expand(image);
  if (isSrgb(texture) === srgb) return pixels;
  const table = Uint8ClampedArray.from({ length: 256 }, (_, i) => 255 * (srgb ? toSrgb : toLinear)(i / 255));
  const { data } = pixels;
  for (let i = 0; i < data.length; i++) if (i % 4 < 3) data[i] = table[data[i]];
  return pixels;
}

function repaint(use: Use, main: ThreeTexture | null, second: ThreeTexture | null): Pixels {
  const base = main ? readPixels(main, use === 'color') : { width: 1, height: 1, data: [255, 255, 255, 255] };
  const extra = second && readPixels(second, false);
  const width = Math.max(base.width, extra?.width ?? 0);
  const height = Math.max(base.height, extra?.height ?? 0);
  const opposed = !!main && !!second && isFlipped(main) !== isFlipped(second);
  const texel = (image: RawImage, x: number, y: number): number =>
    4 * (Math.floor((y * image.height) / height) * image.width + Math.floor((x * image.width) / width));

  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++, to += 4) {
      const from = texel(base, x, y);
      for (let i = 0; i < 4; i++) data[to + i] = base.data[from + i];
      const other = extra ? texel(extra, x, opposed ? height - 1 - y : y) : 0;
      if (use === 'inverted green') data[to + 1] = 255 - data[to + 1];
      else if (use === 'surface') data[to + 2] = extra ? extra.data[other + 2] : 255;
      else if (extra) data[to + 3] *= extra.data[other + 1] / 255;
    }
  }
  return { width, height, data };
}
