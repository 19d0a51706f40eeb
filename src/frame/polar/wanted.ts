import type { Scene } from '../../scene/scene.ts';
import { mayGet } from '../assign.ts';
import type { Inventory } from '../inventory.ts';
import { type FrameSettings, modeOf } from '../settings.ts';

export function wantsPolar({ lights }: Scene, settings: FrameSettings, { contents }: Inventory): boolean {
  for (const light of lights)
    if (contents.walls ? mayGet(light, 'polar', settings) : modeOf(light, settings) === 'polar') return true;
  return false;
}
