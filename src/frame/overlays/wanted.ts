import type { Scene } from '../../scene/scene.ts';
import type { Inventory } from '../inventory.ts';
import type { FrameSettings } from '../settings.ts';

export function wantsOverlays(_: Scene, __: FrameSettings, { contents }: Inventory): boolean {
  return contents.overlays;
}
