import { checkChoice, invalid } from '../check.ts';
import type { Vec2 } from '../math.ts';

/** Red, green, blue and alpha bytes, top row first, not premultiplied. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray;
  /** @internal The image that is drawn, of which these pixels are only a small copy. */
  compressed?: CompressedImage;
}

/** @internal Blocks of 4 × 4 texels, which stay compressed on the GPU. `loadGltf` makes them of KTX2 images. */
export interface CompressedImage {
  readonly width: number;
  readonly height: number;
  /** The name of the GPU's format, and of the feature that a device needs for it. */
  readonly format: string;
  readonly feature: string;
  /** The blocks of each mipmap, largest first. */
  readonly levels: readonly Uint8Array[];
  /** The KTX2 file, from which `decode` makes `pixels` for a device that cannot take the blocks. */
  readonly file: Uint8Array;
  decode?(): Promise<void>;
  pixels?: Pixels;
}

export type TextureImage = Pixels | ImageBitmap | HTMLImageElement | HTMLCanvasElement | OffscreenCanvas;

const WRAPS = ['repeat', 'mirror-repeat', 'clamp-to-edge'] as const;
const FILTERS = ['linear', 'nearest'] as const;
export type TextureWrap = (typeof WRAPS)[number];
export type TextureFilter = (typeof FILTERS)[number];

export interface TextureOptions {
  name?: string;
  image: TextureImage;
  wrapU?: TextureWrap;
  wrapV?: TextureWrap;
  magFilter?: TextureFilter;
  minFilter?: TextureFilter;
  /** How to pick between mipmaps. 'none' reads the full-size image only. */
  mipFilter?: TextureFilter | 'none';
  uvSet?: 0 | 1;
  offset?: Vec2;
  rotation?: number;
  scale?: Vec2;
}

/** @internal */
export function compressedOf(image: TextureImage): CompressedImage | undefined {
  return (image as Pixels).compressed;
}

const paints = new WeakMap<TextureImage, { revision: number }>();

/**
 * An image and the way it is laid on a surface. Textures that share an image share its GPU memory.
 * Colour and emissive slots read the image as sRGB, the others as linear.
 */
export class Texture {
  readonly name: string;
  readonly image: TextureImage;
  readonly wrapU: TextureWrap;
  readonly wrapV: TextureWrap;
  readonly magFilter: TextureFilter;
  readonly minFilter: TextureFilter;
  readonly mipFilter: TextureFilter | 'none';
  uvSet: 0 | 1;
  /** UVs are scaled, then rotated (radians), then offset, as in `KHR_texture_transform`. */
  offset: Vec2;
  rotation: number;
  scale: Vec2;
  readonly #paint: { revision: number };

  constructor(options: TextureOptions) {
    const { image } = options;
    if (!(image?.width > 0 && image.height > 0)) throw invalid('Texture.image', 'a loaded image', image);
    if ('data' in image && image.data.length !== image.width * image.height * 4) {
      throw invalid('The length of Texture.image.data', 'width × height × 4', image.data.length);
    }
    this.name = options.name ?? '';
    this.image = image;
    this.#paint = paints.get(image) ?? { revision: 0 };
    paints.set(image, this.#paint);
    this.wrapU = checkChoice('Texture.wrapU', options.wrapU ?? 'repeat', WRAPS);
    this.wrapV = checkChoice('Texture.wrapV', options.wrapV ?? 'repeat', WRAPS);
    this.magFilter = checkChoice('Texture.magFilter', options.magFilter ?? 'linear', FILTERS);
    this.minFilter = checkChoice('Texture.minFilter', options.minFilter ?? 'linear', FILTERS);
    this.mipFilter = checkChoice('Texture.mipFilter', options.mipFilter ?? 'linear', [...FILTERS, 'none']);
    this.uvSet = checkChoice('Texture.uvSet', options.uvSet ?? 0, [0, 1]);
    this.offset = options.offset ?? [0, 0];
    this.rotation = options.rotation ?? 0;
    this.scale = options.scale ?? [1, 1];
  }

  /** @internal Counts the times that its image has been painted over, through any texture. */
  get revision(): number {
    return this.#paint.revision;
  }

  /** Call after painting on the image: the next frame uploads it again. */
  update(): void {
    this.#paint.revision++;
  }
}
