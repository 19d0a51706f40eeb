// KHR_texture_basisu. The largest mipmap is transcoded to RGBA, which every GPU can sample.
import { GloamError } from '../errors.ts';
import type { Pixels } from '../scene/texture.ts';
import { discardDecoder, loadEmscripten } from './decoders.ts';

/** The part of Basis Universal's JavaScript binding that is used here. */
interface Basis {
  initializeBasis(): void;
  KTX2File: new (
    bytes: Uint8Array,
  ) => {
    isValid(): boolean;
    getWidth(): number;
    getHeight(): number;
    startTranscoding(): number;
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
  };
}

/** `cTFRGBA32` in the transcoder's list of formats. */
const RGBA = 13;
/** The header's `vkFormat`. Basis payloads leave it at 0. */
const FORMAT_OFFSET = 12;

export async function transcodeKtx2(bytes: Uint8Array, subject: string): Promise<Pixels> {
  if (bytes[FORMAT_OFFSET] !== 0) {
    throw new GloamError(
      'unsupported-gltf',
      `${subject} is KTX2 without Basis. Encode it as ETC1S or UASTC.`,
    );
  }
  const basis = await loadEmscripten<Basis>(
    'Basis',
    () => import('../generated/basis.ts'),
    (module) => module.initializeBasis(),
  );
  try {
    const file = new basis.KTX2File(bytes);
    if (!file.isValid() || !file.startTranscoding()) throw new Error('Not a Basis texture.');
    const [width, height] = [file.getWidth(), file.getHeight()];
    const data = new Uint8Array(width * height * 4);
    if (!file.transcodeImage(data, 0, 0, 0, RGBA, 0, -1, -1)) throw new Error('Transcoding failed.');
    file.close();
    file.delete();
    return { width, height, data };
  } catch (error) {
    discardDecoder('Basis');
    throw error;
  }
}
