import type { Scene } from 'gloam';
import { Inventory } from '../../src/frame/inventory.ts';
import { Palette } from '../../src/frame/palette.ts';
import { PicturePlanner } from '../../src/frame/picture-planner.ts';
import type { Plan } from '../../src/frame/plan.ts';
import { type FrameSettings, FULL_QUALITY, OPTIMISATIONS } from '../../src/frame/settings.ts';
import type { View } from '../../src/frame/view.ts';
import { ON_NEED, RESIDENT } from '../../src/passes/techniques.ts';

const MODULES = [...RESIDENT, ...(await Promise.all(ON_NEED.map(({ load }) => load())))];

/** Plans frames as the renderer does, with no GPU. Every call returns the same plan, brought up to date. */
export function planner(scene: Scene, inventory = new Inventory()) {
  const planner = new PicturePlanner(inventory.usePalette(new Palette()));
  for (const [place, module] of MODULES.entries()) planner.add(module.Planner, 1 << place);
  return (views: View[], settings: Partial<FrameSettings> = {}): Plan => {
    inventory.update(scene);
    const plan = planner.update(scene, views, {
      deltaSeconds: 1 / 72,
      view: 'lit',
      shadows: 'auto',
      quality: FULL_QUALITY,
      optimisations: OPTIMISATIONS,
      ...settings,
    });
    inventory.endFrame();
    return plan;
  };
}
