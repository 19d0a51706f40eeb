import { Material } from 'gloam';
import {
  paintBrick,
  paintFence,
  paintFlame,
  paintGrit,
  paintRust,
  paintStone,
  paintTile,
} from './textures.ts';

/** There are few, since each costs draws. Shapes vary them with vertex colours. */
const RECIPES = {
  brick: () => new Material({ ...paintBrick(), roughness: 0.75 }),
  stone: () => new Material({ ...paintStone(), roughness: 0.78 }),
  tile: () => new Material({ ...paintTile(), roughness: 0.32 }),
  rust: () => new Material({ ...paintRust(), roughness: 0.42, metallic: 0.8 }),
  grit: () => new Material({ ...paintGrit(), roughness: 0.9 }),
  fence: () => new Material({ colorTexture: paintFence(), alphaMode: 'mask', doubleSided: true }),
  flame: () => new Material({ colorTexture: paintFlame(), unlit: true, additive: true }),
};

export type Materials = Record<keyof typeof RECIPES, Material>;

/** Waits for `pause` after each one, so that a page can show its progress. */
export async function createMaterials(pause?: (fraction: number) => Promise<void>): Promise<Materials> {
  const recipes = Object.entries(RECIPES);
  const materials: Record<string, Material> = {};
  for (const [i, [name, create]] of recipes.entries()) {
    materials[name] = create();
    await pause?.((i + 1) / recipes.length);
  }
  return materials as Materials;
}
