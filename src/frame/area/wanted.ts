import { RectLight } from '../../scene/rect-light.ts';
import type { Scene } from '../../scene/scene.ts';

export function wantsArea({ lights }: Scene): boolean {
  for (let i = 0; i < lights.length; i++) if (lights[i] instanceof RectLight) return true;
  return false;
}
