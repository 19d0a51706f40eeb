import { failure, type GloamError } from '../../errors.ts';
import { type CompressedImage, compressedOf, Texture, type TextureImage } from '../../scene/texture.ts';
import type { Gpu } from '../gpu.ts';
import type { Bindable } from '../program.ts';
import type { ImageFormat, Resampler } from '../resampler.ts';
import { shrinkImage } from '../shrink-image.ts';
import { GpuTexture } from '../texture.ts';

const WHITE = new Texture({
  name: 'white',
  image: { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) },
});

type Images = Map<TextureImage, GpuTexture>;

function takesBlocks({ device }: Gpu, { feature, width, height }: CompressedImage): boolean {
  return device.features.has(feature) && Math.max(width, height) <= device.limits.maxTextureDimension2D;
}

/** Starts to decode an image that the device cannot take compressed. Returns a promise only until that is done. */
export function decodeFor(gpu: Gpu, texture: Texture): Promise<void> | undefined {
  const image = compressedOf(texture.image);
  if (!image || image.pixels || takesBlocks(gpu, image)) return undefined;
  return image.decode?.().then(() => texture.update());
}

/** Uploads images on first use, and frees those that a sweep finds unused. */
export class TextureStore {
  readonly #gpu: Gpu;
  readonly #resampler: Resampler;
  readonly #report: (error: GloamError) => void;
  readonly #images: Record<ImageFormat, Images> = { rgba8unorm: new Map(), 'rgba8unorm-srgb': new Map() };
  readonly #samplers = new Map<string, Bindable>();
  readonly #uploadedRevisions = new WeakMap<GpuTexture, number>();

  constructor(gpu: Gpu, resampler: Resampler, report: (error: GloamError) => void) {
    this.#gpu = gpu;
    this.#resampler = resampler;
    this.#report = report;
  }

  image(texture: Texture | null, format: ImageFormat): GpuTexture {
    const source = texture ?? WHITE;
    let image = this.#images[format].get(source.image);
    if (!image) {
      const usage =
        GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT;
      image = new GpuTexture(this.#gpu, { label: source.name || 'texture', format, usage, mipmaps: true });
      this.#images[format].set(source.image, image);
      this.#upload(source, image, format);
    }
    return image;
  }

  sampler(texture: Texture | null): Bindable {
    const { wrapU, wrapV, magFilter, minFilter, mipFilter } = texture ?? WHITE;
    const label = [wrapU, wrapV, magFilter, minFilter, mipFilter].join();
    let sampler = this.#samplers.get(label);
    if (!sampler) {
      const { device, software } = this.#gpu;
      const descriptor: GPUSamplerDescriptor = {
        label,
        addressModeU: wrapU,
        addressModeV: wrapV,
        magFilter,
        minFilter,
        mipmapFilter: mipFilter === 'none' ? 'nearest' : mipFilter,
        lodMaxClamp: mipFilter === 'none' ? 0.25 : 32,
      };
      const isTrilinear = label.endsWith('linear,linear,linear');
      const byAnisotropy: GPUSampler[] = [];
      sampler = {
        get binding(): GPUSampler {
          const maxAnisotropy = isTrilinear ? software.anisotropy : 1;
          byAnisotropy[maxAnisotropy] ??= device.createSampler({ ...descriptor, maxAnisotropy });
          return byAnisotropy[maxAnisotropy];
        },
      };
      this.#samplers.set(label, sampler);
    }
    return sampler;
  }

  /** Uploads the image again if the app has called `update()`. */
  refresh(texture: Texture): void {
    for (const [format, images] of Object.entries(this.#images)) {
      const target = images.get(texture.image);
      if (target && this.#uploadedRevisions.get(target) !== texture.revision)
        this.#upload(texture, target, format as ImageFormat);
    }
  }

  sweep(used: ReadonlySet<Bindable>): void {
    for (const images of Object.values(this.#images)) {
      for (const [source, image] of images) {
        if (used.has(image)) continue;
        image.destroy();
        images.delete(source);
      }
    }
  }

  /** An image that cannot be uploaded is reported, and shows as white. */
  #upload(texture: Texture, target: GpuTexture, format: ImageFormat): void {
    const compressed = compressedOf(texture.image);
    const fail = (cause: unknown): void =>
      this.#report(
        failure('invalid-argument', `Texture "${texture.name}" cannot be used`, cause, 'Replace its image.'),
      );
    try {
      decodeFor(this.#gpu, texture)?.catch(fail);
      if (compressed && takesBlocks(this.#gpu, compressed)) {
        const blockFormat = format.replace('rgba8unorm', compressed.format) as GPUTextureFormat;
        this.#writeBlocks(compressed, blockFormat, target);
      } else this.#write(compressed?.pixels ?? texture.image, target);
    } catch (cause) {
      fail(cause);
      this.#write(WHITE.image, target);
    }
    this.#uploadedRevisions.set(target, texture.revision);
  }

  #writeBlocks(
    { width, height, levels }: CompressedImage,
    format: GPUTextureFormat,
    target: GpuTexture,
  ): void {
    target.useBlocks(width, height, format, levels.length);
    levels.forEach((blocks, mipLevel) => {
      const [columns, rows] = [width, height].map((side) => Math.ceil((side >> mipLevel || 1) / 4));
      this.#gpu.device.queue.writeTexture(
        { texture: target.texture, mipLevel },
        blocks as Uint8Array<ArrayBuffer>,
        { bytesPerRow: blocks.length / rows },
        [columns * 4, rows * 4],
      );
    });
    // As for any texture, the padding of the smallest mipmaps is not counted.
    target.bytes = Math.floor((levels[0].length * (4 - 4 ** (1 - levels.length))) / 3);
  }

  #write(given: TextureImage, target: GpuTexture): void {
    const { queue, limits } = this.#gpu.device;
    const image = shrinkImage(given, limits.maxTextureDimension2D);
    const { width, height } = image;
    if (!(Math.min(width, height) > 0)) throw new Error('it is empty, or has been closed');
    target.resize(width, height);
    const destination = { texture: target.texture };
    if ('data' in image)
      queue.writeTexture(destination, image.data as Uint8Array<ArrayBuffer>, { bytesPerRow: width * 4 }, [
        width,
        height,
      ]);
    else queue.copyExternalImageToTexture({ source: image }, destination, [width, height]);
    this.#resampler.buildMipmaps(target.texture);
  }
}
