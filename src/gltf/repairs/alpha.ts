// Exporters write BLEND for any material with an alpha channel. Blended surfaces write no depth and cast no volumes,
// so one that is really solid, or only a cut-out, is both wrong and slow as it stands.
import type { MeshData } from '../../geometry/mesh-data.ts';
import type { AlphaMode } from '../../scene/material.ts';
import type { Pixels } from '../../scene/texture.ts';
import type { DecodedImage, ModelDescription } from '../description.ts';
import { readPixels } from '../images.ts';
import type { Job } from '../job.ts';
import { remember } from '../json.ts';

/** Lossy compression moves alpha by this much, out of 255. */
const NOISE = 8;
/** A cut-out is half clear only along its edges: in no more than this share of the texels that show... */
const MOST_EDGE_SHARE = 0.4;
/** ...and nowhere in a square with this many texels to a side, or this share of the image's. */
const VEIL_TEXELS = 4;
const VEIL_SHARE = 1 / 256;

/** From the cheapest. A material needs the dearest that any source of its alpha does. */
const MODES: AlphaMode[] = ['opaque', 'mask', 'blend'];

export async function simplifyBlending(
  { nodes, geometries, materials }: ModelDescription,
  job: Job,
): Promise<void> {
  const users = new Map<number, Set<MeshData>>();
  for (const { content } of nodes)
    if (content?.kind === 'mesh')
      remember(users, content.material, () => new Set()).add(geometries[content.geometry].data);

  const byImage = new Map<DecodedImage, Promise<AlphaMode>>();
  for (const [index, { options, textures, keepsBlending }] of materials.entries()) {
    if (options.alphaMode !== 'blend' || keepsBlending || (options.opacity ?? 1) < 1 - 1 / 255) continue;
    const needs = Array.from(users.get(index) ?? [], modeOfVertices);
    const image = textures.colorTexture?.image as DecodedImage | undefined;
    if (image) needs.push(await remember(byImage, image, () => modeOfImage(image)));
    options.alphaMode = MODES.findLast((mode) => needs.includes(mode)) ?? 'opaque';
    // A file's own cutoff means nothing beside BLEND.
    options.alphaCutoff = 0.5;
    await job.breathe();
  }
}

function modeOfVertices({ colors }: MeshData): AlphaMode {
  return colors?.some((value, i) => i % 4 === 3 && value < 1 - 1 / 255) ? 'blend' : 'opaque';
}

/** One that cannot be read stays blended. */
async function modeOfImage(image: DecodedImage): Promise<AlphaMode> {
  const pixels = await readPixels(image);
  return pixels ? modeOfPixels(pixels) : 'blend';
}

export function modeOfPixels({ width, height, data }: Pixels): AlphaMode {
  const veilTexels = Math.max(VEIL_TEXELS, Math.min(width, height) * VEIL_SHARE);
  // The side of the largest half-clear square that ends at each texel of the last row, one place to the right.
  const sides = new Uint16Array(width + 1);
  let [clear, partial] = [0, 0];
  for (let y = 0; y < height; y++) {
    let diagonal = 0;
    for (let x = 0; x < width; x++) {
      const alpha = data[(y * width + x) * 4 + 3];
      const isPartial = alpha > NOISE && alpha < 255 - NOISE;
      const side = isPartial ? 1 + Math.min(diagonal, sides[x], sides[x + 1]) : 0;
      if (side >= veilTexels) return 'blend';
      diagonal = sides[x + 1];
      sides[x + 1] = side;
      if (isPartial) partial++;
      else if (alpha <= NOISE) clear++;
    }
  }
  if (clear === 0) return partial === 0 ? 'opaque' : 'blend';
  return partial <= (width * height - clear) * MOST_EDGE_SHARE ? 'mask' : 'blend';
}
