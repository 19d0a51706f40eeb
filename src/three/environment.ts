// three.js has one texture that lights a scene and another behind it. Gloam has one image for both.
import type { Euler, Scene as ThreeRoot, Texture as ThreeTexture } from 'three';
import { clamp } from '../math.ts';
import { Environment } from '../scene/environment.ts';
import type { Scene } from '../scene/scene.ts';
import type { Context } from './context.ts';
import {
  FLOAT_TYPE,
  isFlipped,
  isLoaded,
  isUnreadable,
  type RawImage,
  readPixels,
  UNSIGNED_BYTE_TYPE,
} from './images.ts';
import { versionOf } from './textures.ts';

// The values of three.js's constants.
const HALF_FLOAT_TYPE = 1016;
const EQUIRECTANGULAR_MAPPINGS = [303, 304];

type Texels = Uint8ClampedArray | Uint16Array | Float32Array;

/** Watches one of the two textures. */
class Slot {
  readonly #field: string;
  readonly #context: Context;
  #texture: ThreeTexture | null = null;
  #version = 0;
  #mapping = 0;
  #isUsable = false;

  constructor(field: string, context: Context) {
    this.#field = field;
    this.#context = context;
  }

  /** Returns the texture, unless it is still loading or cannot be used. */
  follow(root: ThreeRoot, texture: ThreeTexture | null): ThreeTexture | null {
    const version = versionOf(texture);
    if (
      texture &&
      (texture !== this.#texture || version !== this.#version || texture.mapping !== this.#mapping)
    ) {
      this.#version = version;
      this.#mapping = texture.mapping;
      this.#isUsable = this.#check(root, texture);
    }
    this.#texture = texture;
    return this.#isUsable ? texture : null;
  }

  #check(root: ThreeRoot, texture: ThreeTexture): boolean {
    // A video would be read back and filtered in every frame.
    if (
      !isUnreadable(texture, [UNSIGNED_BYTE_TYPE, HALF_FLOAT_TYPE, FLOAT_TYPE]) &&
      !('isVideoTexture' in texture)
    ) {
      if (!isLoaded(texture)) return false;
      if (EQUIRECTANGULAR_MAPPINGS.includes(texture.mapping)) return true;
    }
    const cure = 'Use an image or data with EquirectangularReflectionMapping, and no PMREMGenerator.';
    this.#context.warn(root, `is drawn without its ${this.#field}. ${cure}`);
    return false;
  }
}

/** `scene.environment` is the app's own to set until the three.js scene has a texture that can be used. */
export class EnvironmentMirror {
  readonly #scene: Scene;
  readonly #context: Context;
  readonly #lighting: Slot;
  readonly #backdrop: Slot;
  #texture: ThreeTexture | null = null;
  #version = 0;
  #environment: Environment | null = null;
  /** Composing a warning allocates, so the context's own memory of them is not enough. */
  readonly #warned = new Set<string>();

  constructor(scene: Scene, context: Context) {
    this.#scene = scene;
    this.#context = context;
    this.#lighting = new Slot('environment', context);
    this.#backdrop = new Slot('background', context);
  }

  follow(root: ThreeRoot): void {
    const background = root.background as ThreeTexture | null;
    const lighting = this.#lighting.follow(root, root.environment ?? null);
    const backdrop = this.#backdrop.follow(root, background?.isTexture ? background : null);
    const texture = lighting ?? backdrop;
    if (texture !== this.#texture || versionOf(texture) !== this.#version) this.#replace(texture);
    const environment = this.#environment;
    if (!environment) return;

    const isShown = backdrop?.source === texture?.source;
    const rotation = lighting ? root.environmentRotation : root.backgroundRotation;
    environment.intensity = lighting ? Math.max(root.environmentIntensity, 0) : 0;
    environment.rotation = rotation.y;
    environment.backgroundIntensity = isShown ? Math.max(root.backgroundIntensity, 0) : 0;
    environment.backgroundBlur = clamp(root.backgroundBlurriness, 0, 1);

    if (backdrop && !isShown)
      this.#warn(root, 'is drawn without its background. Use the texture of its environment.');
    if (isTilted(rotation)) this.#warn(root, 'has its environment and background turned about Y alone.');
    if (isShown && !isSameTurn(rotation, root.backgroundRotation))
      this.#warn(root, 'is drawn without its backgroundRotation. Make it equal to environmentRotation.');
  }

  #replace(texture: ThreeTexture | null): void {
    const old = this.#environment;
    this.#texture = texture;
    this.#version = versionOf(texture);
    this.#environment = null;
    try {
      if (texture) this.#environment = new Environment({ image: panoramaOf(texture) });
    } catch (error) {
      if (texture) this.#context.warn(texture, `is left out. ${(error as Error).message}`);
    }
    if (this.#environment || this.#scene.environment === old) this.#scene.environment = this.#environment;
  }

  #warn(root: ThreeRoot, problem: string): void {
    if (!this.#warned.has(problem)) this.#context.warn(root, problem);
    this.#warned.add(problem);
  }
}

function isTilted({ x, z }: Euler): boolean {
  return x !== 0 || z !== 0;
}

function isSameTurn(a: Euler, b: Euler): boolean {
  return a.x === b.x && a.y === b.y && a.z === b.z;
}

/** Always a new object, since that is how the renderer tells that there is something to filter. */
function panoramaOf(texture: ThreeTexture): Environment['image'] {
  const image = texture.image as RawImage;
  const isHdr = texture.type !== UNSIGNED_BYTE_TYPE && image.data;
  const { width, height, data } = isHdr ? image : readPixels(texture, true);
  return {
    width,
    height,
    data: arrange(data as Texels, width, height, !isFlipped(texture)),
  } as Environment['image'];
}

/** Gives each texel four channels, and puts the sky's row first. */
function arrange(data: Texels, width: number, height: number, isSkyLast: boolean): Texels {
  const channels = data.length / (width * height);
  if (channels === 4 && !isSkyLast) return data;
  if (![1, 2, 3, 4].includes(channels))
    throw new Error(`Its data does not fit ${width} by ${height} texels.`);
  const out = new (data.constructor as new (length: number) => Texels)(width * height * 4);
  for (let y = 0; y < height; y++) {
    const row = (isSkyLast ? height - 1 - y : y) * width;
    for (let x = 0; x < width; x++)
      for (let i = 0; i < channels; i++) out[(y * width + x) * 4 + i] = data[(row + x) * channels + i];
  }
  return out;
}
