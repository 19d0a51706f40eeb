// KHR_texture_basisu. An image is transcoded to a block format that this machine's GPU samples as it is, or else to RGBA.
import { GloamError } from '../errors.ts';
import type { CompressedImage, Pixels } from '../scene/texture.ts';
import { discardDecoder, loadEmscripten } from './decoders.ts';

/** The part of Basis Universal's JavaScript binding that is used here. */
interface Basis {
  initializeBasis(): void;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
}

interface Ktx2File {
  isValid(): boolean;
  isETC1S(): boolean;
  getHasAlpha(): boolean;
  getWidth(): number;
  getHeight(): number;
  getLevels(): number;
  startTranscoding(): number;
  getImageTranscodedSizeInBytes(level: number, layer: number, face: number, format: number): number;
  transcodeImage(
    out: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    alphaOnly: number,
    channel0: number,
    channel1: number,
  ): number;
  close(): void;
  delete(): void;
}

/** `code` is its number in the transcoder's list of formats. */
type Target = Pick<CompressedImage, 'format' | 'feature'> & { code: number };
const ETC1: Target = { code: 0, format: 'etc2-rgb8unorm', feature: 'texture-compression-etc2' };
const ETC2: Target = { code: 1, format: 'etc2-rgba8unorm', feature: 'texture-compression-etc2' };
const BC1: Target = { code: 2, format: 'bc1-rgba-unorm', feature: 'texture-compression-bc' };
const BC7: Target = { code: 6, format: 'bc7-rgba-unorm', feature: 'texture-compression-bc' };
const ASTC: Target = { code: 10, format: 'astc-4x4-unorm', feature: 'texture-compression-astc' };
const RGBA_CODE = 13;

/** The header's `vkFormat`. Basis payloads leave it at 0. */
const FORMAT_OFFSET = 12;
const BLOCK_TEXELS = 4;
/** Mipmaps cannot be made of blocks. An image without any is worth decoding for them, up to a megabyte. */
const MOST_DECODED_TEXELS = 512 * 512;

/** Along the longer side of the pixels that stand for a compressed image. */
const SMALL_COPY_TEXELS = 64;

type Features = { has(name: string): boolean };
let machineFeatures: Promise<Features> | undefined;

/** A file is often loaded before there is a renderer. One that turns out to lack the format decodes the image. */
export function featuresOfMachine(): Promise<Features> {
  machineFeatures ??= (async () => {
    const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
    return adapter?.features ?? new Set();
  })().catch(() => new Set());
  return machineFeatures;
}

export async function transcodeKtx2(bytes: Uint8Array, subject: string, features: Features): Promise<Pixels> {
  if (bytes[FORMAT_OFFSET] !== 0) {
    throw new GloamError(
      'unsupported-gltf',
      `${subject} is KTX2 without Basis. Encode it as ETC1S or UASTC.`,
    );
  }
  return withFile(bytes, (file) => {
    const [width, height, levelCount] = [file.getWidth(), file.getHeight(), file.getLevels()];
    const target = targetsOf(file).find(({ feature }) => features.has(feature));
    const isWholeBlocks = width % BLOCK_TEXELS === 0 && height % BLOCK_TEXELS === 0;
    if (!target || !isWholeBlocks || (levelCount === 1 && width * height <= MOST_DECODED_TEXELS))
      return pixelsOf(file);
    const length = Math.min(levelCount, 1 + Math.floor(Math.log2(Math.max(width, height))));
    const levels = Array.from({ length }, (_, level) => transcodeLevel(file, level, target.code));
    // A copy, since the bytes may be a view of the whole model.
    const compressed = {
      width,
      height,
      format: target.format,
      feature: target.feature,
      levels,
      file: bytes.slice(),
    };
    return { ...smallCopyOf(file, length), compressed };
  });
}

export function transcodeToPixels(bytes: Uint8Array): Promise<Pixels> {
  return withFile(bytes, pixelsOf);
}

/** Best first. ETC1S is a subset of ETC, and UASTC of ASTC, so those lose nothing. Without alpha, ETC1S needs half the bits. */
function targetsOf(file: Ktx2File): Target[] {
  if (!file.isETC1S()) return [ASTC, BC7, ETC2];
  return file.getHasAlpha() ? [ETC2, BC7, ASTC] : [ETC1, BC1, ASTC];
}

function pixelsOf(file: Ktx2File, level = 0): Pixels {
  const [width, height] = [file.getWidth(), file.getHeight()].map((side) => side >> level || 1);
  return { width, height, data: transcodeLevel(file, level, RGBA_CODE) };
}

/** A small mipmap, or some texels of the smallest that there is. */
function smallCopyOf(file: Ktx2File, levelCount: number): Pixels {
  const halvings = Math.max(
    Math.ceil(Math.log2(Math.max(file.getWidth(), file.getHeight()) / SMALL_COPY_TEXELS)),
    0,
  );
  const level = Math.min(halvings, levelCount - 1);
  const source = pixelsOf(file, level);
  const step = 2 ** (halvings - level);
  const [width, height] = [source.width, source.height].map((side) => Math.ceil(side / step));
  const texels = new Uint32Array(source.data.buffer);
  const picked = new Uint32Array(width * height).map(
    (_, i) => texels[(Math.floor(i / width) * source.width + (i % width)) * step],
  );
  return { width, height, data: new Uint8Array(picked.buffer) };
}

function transcodeLevel(file: Ktx2File, level: number, code: number): Uint8Array {
  const data = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, code));
  if (!file.transcodeImage(data, level, 0, 0, code, 0, -1, -1)) throw new Error('Transcoding failed.');
  return data;
}

async function withFile<T>(bytes: Uint8Array, use: (file: Ktx2File) => T): Promise<T> {
  const basis = await loadEmscripten<Basis>(
    'Basis',
    () => import('../generated/basis.ts'),
    (module) => module.initializeBasis(),
  );
  try {
    const file = new basis.KTX2File(bytes);
    if (!file.isValid() || !file.startTranscoding()) throw new Error('Not a Basis texture.');
    const result = use(file);
    file.close();
    file.delete();
    return result;
  } catch (error) {
    discardDecoder('Basis');
    throw error;
  }
}
