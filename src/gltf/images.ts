import { GloamError } from '../errors.ts';
import type { Pixels } from '../scene/texture.ts';
import type { Buffers } from './buffers.ts';
import type { DecodedImage } from './description.ts';
import { readImageHeader } from './image-header.ts';
import type { Job } from './job.ts';
import { type Json, quote, remember } from './json.ts';
import { featuresOfMachine, transcodeKtx2, transcodeToPixels } from './ktx2.ts';
import { checkLimit } from './limits.ts';
import type { Resources } from './resources.ts';
import { unescapeUri } from './source.ts';

/** Decodes each distinct image once. One that is missing or damaged is a warning, not the end of the load. */
export class Images {
  readonly #resources: Resources;
  readonly #buffers: Buffers;
  readonly #job: Job;
  readonly #bySource = new Map<Json, Promise<DecodedImage | undefined>>();
  readonly #byLength = new Map<number, { bytes: Uint8Array; image: Promise<DecodedImage> }[]>();

  constructor(resources: Resources, buffers: Buffers, job: Job) {
    this.#resources = resources;
    this.#buffers = buffers;
    this.#job = job;
  }

  decode(source: Json): Promise<DecodedImage | undefined> {
    return remember(this.#bySource, source, async () => {
      const view = source.followIfAny('bufferView', 'bufferViews');
      const uri = source.string('uri', '');
      const subject =
        view || !uri || /^data:/i.test(uri) ? source.label : `the image ${quote(unescapeUri(uri))}`;
      const embedded = view && this.#buffers.bytesOf(view);
      try {
        if (!embedded && !uri) throw new GloamError('missing-resource', `${subject} has no data.`);
        return await this.#decodeOnce(embedded ?? (await this.#resources.read(uri, 'image')), subject);
      } catch (error) {
        if (error instanceof GloamError && error.code === 'limit-exceeded') throw error;
        const reason =
          error instanceof GloamError ? error.message : `${subject} is damaged. Export it again.`;
        this.#job.warn(`A texture was left out, because ${reason}`);
        return undefined;
      }
    });
  }

  /** Frees the bitmaps of a load that has failed, without waiting for the garbage collector. */
  close(): void {
    for (const image of this.#bySource.values())
      image.then((each) => each && 'close' in each && each.close()).catch(() => {});
  }

  /** A level assembled from a kit embeds the kit's atlas once for each piece. */
  #decodeOnce(bytes: Uint8Array, subject: string): Promise<DecodedImage> {
    const alike = remember(this.#byLength, bytes.length, () => []);
    const twin = alike.find((other) => sameBytes(other.bytes, bytes));
    if (twin) return twin.image;
    const image = this.#decodeBytes(bytes, subject);
    alike.push({ bytes, image });
    return image;
  }

  async #decodeBytes(bytes: Uint8Array, subject: string): Promise<DecodedImage> {
    const header = readImageHeader(bytes);
    if (!header)
      throw new GloamError(
        'unsupported-gltf',
        `${subject} is not PNG, JPEG, WebP, AVIF or KTX2. Convert it.`,
      );
    checkLimit('pixels along a side of a texture', Math.max(header.width, header.height), subject);
    this.#job.budget.spend('pixels of textures', header.width * header.height);
    if (header.type === 'image/ktx2') {
      const image = await transcodeKtx2(bytes, subject, await featuresOfMachine());
      if (image.compressed?.levels.length === 1)
        this.#job.warn(
          `There are no mipmaps in ${subject}, so it will shimmer from afar. Encode it with them.`,
        );
      return image;
    }
    if (typeof createImageBitmap !== 'function') {
      throw new GloamError('unsupported-gltf', 'images can be decoded only in a browser.');
    }
    // Only a GPU device could test for the fault that png.ts describes.
    if (header.type === 'image/png' && globalThis.navigator?.userAgent.includes('Firefox')) {
      const pixels = await (await import('./png.ts')).decodePngWithAlpha(bytes, header.width, header.height);
      if (pixels) return pixels;
    }
    // The format says to ignore colour profiles, and the shaders want alpha apart from colour.
    const blob = new Blob([bytes as Uint8Array<ArrayBuffer>], { type: header.type });
    return createImageBitmap(blob, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' });
  }
}

/** At full size. Undefined if there is no canvas, or no memory, to read it with. */
export async function readPixels(image: DecodedImage): Promise<Pixels | undefined> {
  try {
    if ('data' in image) return image.compressed ? await transcodeToPixels(image.compressed.file) : image;
    const { width, height } = image;
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    context?.drawImage(image, 0, 0);
    return context?.getImageData(0, 0, width, height);
  } catch {
    return undefined;
  }
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
