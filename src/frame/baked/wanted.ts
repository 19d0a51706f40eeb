import type { Material } from '../../scene/material.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Inventory } from '../inventory.ts';
import type { FrameSettings } from '../settings.ts';

export function isBaked({ lightMapTexture, shadowOpacity }: Material): boolean {
  return !!lightMapTexture || shadowOpacity > 0;
}

export function wantsBaked(_: Scene, __: FrameSettings, { materials }: Inventory): boolean {
  for (let i = 0; i < materials.length; i++) if (isBaked(materials[i].material)) return true;
  return false;
}
