import type { Scene } from 'gloam';
import { Inventory } from '../../src/frame/inventory.ts';
import { Plan } from '../../src/frame/plan.ts';
import { type FrameSettings, FULL_QUALITY, OPTIMISATIONS } from '../../src/frame/settings.ts';
import type { View } from '../../src/frame/view.ts';

/** Plans frames as the renderer does, with no GPU. Every call returns the same plan, brought up to date. */
export function planner(scene: Scene) {
  const plan = new Plan(new Inventory());
  return (views: View[], settings: Partial<FrameSettings> = {}): Plan => {
    scene.update();
    plan.inventory.update(scene);
    plan.update(scene, views, {
      deltaSeconds: 1 / 72,
      view: 'lit',
      shadows: 'auto',
      quality: FULL_QUALITY,
      optimisations: OPTIMISATIONS,
      ...settings,
    });
    plan.inventory.endFrame();
    return plan;
  };
}
