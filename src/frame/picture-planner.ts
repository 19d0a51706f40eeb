// Plans the lit picture as well as the shadows: what each shader needs, and which lights reach each draw.

import { FEW_LIGHTS } from '../generated/layouts.ts';
import { MAX_COOKIES } from '../limits.ts';
import type { Scene } from '../scene/scene.ts';
import { assignByRank } from './assign-by-rank.ts';
import { sortFartherFirst } from './blend-order.ts';
import { DrawPlanner } from './draw-planner.ts';
import { sceneFeatures, searchFeatures, shapeFeatures } from './features.ts';
import type { Inventory } from './inventory.ts';
import { buildLightGrid, createLightGrid } from './light-grid.ts';
import type { Plan } from './plan.ts';
import type { PlannedLight } from './planned-light.ts';
import { Planner } from './planner.ts';
import type { FrameSettings } from './settings.ts';
import type { View } from './view.ts';
import { visibleMetres } from './visible-metres.ts';

const COOKIE_NOTICE = `Spot lights can project ${MAX_COOKIES} different textures. The rest shine plain.`;

export class PicturePlanner extends Planner<Scene> {
  readonly #draws = new DrawPlanner(this.plan);

  constructor(inventory: Inventory) {
    super(inventory);
    this.assign = assignByRank;
    this.plan.lightGrid = createLightGrid();
  }

  override reachMetres(planned: PlannedLight, scene: Scene): number {
    return visibleMetres(planned, scene.exposure, this.plan.settings);
  }

  override update(scene: Scene, views: readonly View[], settings: FrameSettings): Plan {
    const { plan } = this;
    const { inventory, lights, blended } = plan;
    plan.scene = scene;
    this.planLights(scene, views, settings);
    plan.features |= sceneFeatures(scene, inventory);
    for (const planned of lights) planned.need(shapeFeatures(planned.light), 0);
    if (inventory.palette?.cookiesOverflow) plan.notices.add(COOKIE_NOTICE);
    if (lights.length > FEW_LIGHTS)
      buildLightGrid(plan.lightGrid, lights, settings.optimisations.lightCulling);
    if (blended.length > 1) sortFartherFirst(blended, plan.viewer.position);
    this.planShadows();
    this.#draws.update();
    return plan;
  }

  /** All that any frame of the last planned scene could need of a shader. One with these can stand in for any. */
  possibleFeatures(): number {
    const { scene, inventory } = this.plan;
    let features = sceneFeatures(scene, inventory) | searchFeatures(scene.lights.length);
    for (const light of scene.lights) features |= shapeFeatures(light);
    for (const technique of this.techniques) features |= technique.possibleFeatures();
    return features;
  }
}
