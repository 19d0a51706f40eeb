import { checkNumber, invalid } from '../check.ts';
import type { HdrPixels } from './hdr-pixels.ts';
import type { TextureImage } from './texture.ts';

export type EnvironmentOptions = Partial<Environment> & Pick<Environment, 'image'>;

/** The surroundings, as light and as a background. Any field but the image may change between frames. */
export class Environment {
  /** Equirectangular, with the sky at the top and +X in the middle. All but `HdrPixels` are read as sRGB. */
  readonly image: TextureImage | HdrPixels;
  /** Scales its light. */
  intensity: number;
  /** Radians about Y. */
  rotation: number;
  /** Scales the image where nothing is drawn. At 0, `scene.background` shows instead. */
  backgroundIntensity: number;
  /** From 0 to 1: the roughness of a mirror that would show the background so. */
  backgroundBlur: number;

  constructor(options: EnvironmentOptions) {
    const image = options?.image;
    const texels = image?.width * image?.height;
    if (!(texels > 0) || ('data' in image && image.data.length !== texels * 4))
      throw invalid('Environment.image', 'a loaded image, or four numbers a pixel', image);
    this.image = image;
    this.intensity = checkNumber('Environment.intensity', options.intensity ?? 1, 0);
    this.rotation = checkNumber('Environment.rotation', options.rotation ?? 0, -Number.MAX_VALUE);
    this.backgroundIntensity = checkNumber(
      'Environment.backgroundIntensity',
      options.backgroundIntensity ?? 1,
      0,
    );
    this.backgroundBlur = checkNumber('Environment.backgroundBlur', options.backgroundBlur ?? 0, 0, 1);
  }
}

/** Reads a Radiance `.hdr` file, from its URL or its bytes. */
export async function loadHdr(source: string | URL | Blob | BufferSource): Promise<HdrPixels> {
  return (await import('./radiance-file.ts')).readRadianceFile(source);
}
