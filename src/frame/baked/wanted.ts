import type { Material } from '../../scene/material.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Inventory } from '../inventory.ts';
import type { FrameSettings } from '../settings.ts';

export function isBaked({ lightMapTexture, shadowOpacity }: Material): boolean {
  return !!lightMapTexture || shadowOpacity > 0;
}

export function wantsBaked(_: Scene, __: FrameSettings, { palette }: Inventory): boolean {
  for (let i = 0; palette && i < palette.materials.length; i++)
    if (isBaked(palette.materials[i].material)) return true;
  return false;
}
