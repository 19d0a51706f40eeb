import type { Scene } from '../../scene/scene.ts';
import type { Inventory } from '../inventory.ts';
import type { FrameSettings } from '../settings.ts';

export function wantsCapsules({ capsuleShadows }: Scene, _: FrameSettings, { skinned }: Inventory): boolean {
  for (const { mesh } of skinned) if (capsuleShadows || mesh.shadowTechnique === 'capsules') return true;
  return false;
}
