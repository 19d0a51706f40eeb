import type { Color, Vec2, Vec4 } from '../math.ts';
import type { AlphaMode } from '../scene/material.ts';
import type { TextureFilter, TextureOptions, TextureWrap } from '../scene/texture.ts';
import type { DecodedImage, MaterialDescription, TextureSlot } from './description.ts';
import { type Images, readPixels } from './images.ts';
import type { Job } from './job.ts';
import { Json, remember } from './json.ts';

const ALPHA_MODES: Record<string, AlphaMode> = { OPAQUE: 'opaque', MASK: 'mask', BLEND: 'blend' };
const WRAPS: Record<number, TextureWrap> = {
  10497: 'repeat',
  33071: 'clamp-to-edge',
  33648: 'mirror-repeat',
};
/** The filter within a mipmap, and between them. */
const FILTERS: Record<number, [TextureFilter, TextureFilter | 'none']> = {
  9728: ['nearest', 'none'],
  9729: ['linear', 'none'],
  9984: ['nearest', 'nearest'],
  9985: ['linear', 'nearest'],
  9986: ['nearest', 'linear'],
  9987: ['linear', 'linear'],
};
/** Best first: what the browser decodes itself needs no transcoder. */
const IMAGE_EXTENSIONS = ['EXT_texture_webp', 'EXT_texture_avif'];

/** Notes which materials the scene uses, and then reads them with their images. */
export class Materials {
  readonly #images: Images;
  readonly #job: Job;
  readonly #indices = new Map<Json | undefined, number>();

  constructor(images: Images, job: Job) {
    this.#images = images;
    this.#job = job;
  }

  /** No material means the format's default one. */
  indexOf(material: Json | undefined): number {
    return remember(this.#indices, material, () => this.#indices.size);
  }

  read(): Promise<MaterialDescription[]> {
    return Promise.all(
      Array.from(this.#indices.keys(), (material) => this.#material(material ?? new Json({}))),
    );
  }

  async #material(material: Json): Promise<MaterialDescription> {
    const pbr = material.object('pbrMetallicRoughness');
    // A retired model that many older downloads still use. Its diffuse part is the closest thing to draw.
    const glossy = material.extension('KHR_materials_pbrSpecularGlossiness');
    if (glossy)
      this.#job.warn('Specular-glossiness materials are drawn as non-metals, with no specular colour.');
    const white: Vec4 = [1, 1, 1, 1];
    const color = glossy ? glossy.vector('diffuseFactor', white) : pbr.vector('baseColorFactor', white);
    const strength =
      material.extension('KHR_materials_emissive_strength')?.clamped('emissiveStrength', 1, 0) ?? 1;
    const normal = material.object('normalTexture');
    const occlusion = material.object('occlusionTexture');

    const options: MaterialDescription['options'] = {
      name: material.name,
      color: toColor(color, 1),
      opacity: Math.min(Math.max(color[3], 0), 1),
      metallic: glossy ? 0 : pbr.clamped('metallicFactor', 1, 0, 1),
      roughness: glossy ? roughnessOf(glossy) : pbr.clamped('roughnessFactor', 1, 0, 1),
      emissive: toColor(material.vector('emissiveFactor', [0, 0, 0]), strength),
      normalScale: normal.number('scale', 1),
      occlusionStrength: occlusion.clamped('strength', 1, 0, 1),
      alphaMode: material.choice('alphaMode', ALPHA_MODES, 'OPAQUE'),
      alphaCutoff: material.clamped('alphaCutoff', 0.5, 0),
      transmission: await this.#transmission(material),
      doubleSided: material.boolean('doubleSided', false),
      unlit: material.extension('KHR_materials_unlit') !== undefined,
    };
    const uses: [TextureSlot, Json][] = [
      ['colorTexture', glossy ? glossy.object('diffuseTexture') : pbr.object('baseColorTexture')],
      ['metallicRoughnessTexture', pbr.object('metallicRoughnessTexture')],
      ['normalTexture', normal],
      ['occlusionTexture', occlusion],
      ['emissiveTexture', material.object('emissiveTexture')],
    ];
    const textures: MaterialDescription['textures'] = {};
    await Promise.all(
      uses.map(async ([slot, use]) => {
        const texture = use.has('index') && (await this.#texture(use));
        if (texture) textures[slot] = texture;
      }),
    );
    return { options, textures, keepsBlending: material.extra('alphaMode') === 'BLEND' };
  }

  /** A material is equally see-through all over. One whose texture is mostly solid had better be solid than a ghost. */
  async #transmission(material: Json): Promise<number> {
    const extension = material.extension('KHR_materials_transmission') ?? new Json({});
    const factor = extension.clamped('transmissionFactor', 0, 0, 1);
    const use = extension.object('transmissionTexture');
    const texture = factor > 0 && use.has('index') ? await this.#texture(use) : undefined;
    const pixels = texture && (await readPixels(texture.image as DecodedImage));
    if (!pixels) return factor;
    let red = 0;
    for (let i = 0; i < pixels.data.length; i += 4) red += pixels.data[i];
    const mean = red / (pixels.width * pixels.height * 255);
    const result = mean < 0.5 ? 'solid' : 'see-through';
    this.#job.warn(
      `The transmission texture of ${material.label} is not drawn: all of it is ${result}, as most of it is.`,
    );
    return mean < 0.5 ? 0 : factor * mean;
  }

  async #texture(use: Json): Promise<TextureOptions | undefined> {
    const texture = use.follow('index', 'textures');
    const sampler = texture.followIfAny('sampler', 'samplers') ?? new Json({});
    const transform = use.extension('KHR_texture_transform') ?? new Json({});
    const uvSet = transform.count('texCoord', use.count('texCoord', 0));
    if (uvSet > 1) {
      this.#job.warn(`${use.path} was skipped: it uses UV set ${uvSet}, and only sets 0 and 1 are read.`);
      return undefined;
    }
    const [minFilter, mipFilter] = sampler.choice('minFilter', FILTERS, 9987);
    const options: Omit<TextureOptions, 'image'> = {
      wrapU: sampler.choice('wrapS', WRAPS, 10497),
      wrapV: sampler.choice('wrapT', WRAPS, 10497),
      magFilter: sampler.choice('magFilter', FILTERS, 9729)[0],
      minFilter,
      mipFilter,
      uvSet: uvSet as 0 | 1,
      offset: transform.vector<Vec2>('offset', [0, 0]),
      rotation: transform.number('rotation', 0),
      scale: transform.vector<Vec2>('scale', [1, 1]),
    };

    const holders = [
      ...IMAGE_EXTENSIONS.map((name) => texture.extension(name)),
      texture,
      texture.extension('KHR_texture_basisu'),
    ];
    const sources = holders.flatMap((holder) => holder?.followIfAny('source', 'images') ?? []);
    if (sources.length === 0) this.#job.warn(`${texture.label} has no image in a supported format.`);
    for (const source of sources) {
      const image = await this.#images.decode(source);
      if (image) return { ...options, name: texture.name || source.name || source.path, image };
    }
    return undefined;
  }
}

export function toColor(factor: number[], strength: number): Color {
  return factor.slice(0, 3).map((value) => Math.max(value, 0) * strength) as Color;
}

/** With a glossiness map the factor is only an upper bound, and taking it would make everything a mirror. */
function roughnessOf(glossy: Json): number {
  return (
    1 - glossy.clamped('glossinessFactor', 1, 0, 1) * (glossy.has('specularGlossinessTexture') ? 0.5 : 1)
  );
}
