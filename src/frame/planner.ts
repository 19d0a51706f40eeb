// The front end of a frame: it decides everything, and draws nothing.
import { FEW_LIGHTS } from '../generated/layouts.ts';
import { MAX_COOKIES } from '../limits.ts';
import type { Scene } from '../scene/scene.ts';
import { assignTechniques } from './assign.ts';
import { createDrawPlan } from './draw.ts';
import { DrawPlanner } from './draw-planner.ts';
import { sceneFeatures, searchFeatures, shapeFeatures } from './features.ts';
import type { Inventory } from './inventory.ts';
import { buildLightGrid, createLightGrid } from './light-grid.ts';
import type { Plan } from './plan.ts';
import { PlannedLight } from './planned-light.ts';
import { rankLights } from './rank.ts';
import type { FrameSettings } from './settings.ts';
import type { Offer, TechniquePlanner, TechniquePlannerClass } from './technique.ts';
import type { View } from './view.ts';
import { Viewer } from './viewer.ts';
import { cullItems } from './visible.ts';
import { VolumePlanner } from './volumes/planner.ts';

const COOKIE_NOTICE = `Spot lights can project ${MAX_COOKIES} different textures. The rest shine plain.`;
/** After exposure, a white surface under this many lux is one level above black, out of 255. */
const FAINTEST_LUX = 1e-3;

export class Planner {
  readonly plan: Plan;
  /** Volumes first, and then the others as they were added. */
  readonly techniques: TechniquePlanner[] = [];
  readonly #offers: Offer[] = [];
  readonly #draws: DrawPlanner;

  constructor(inventory: Inventory) {
    // `update` and the techniques fill in the rest.
    const plan: Partial<Plan> = {
      inventory,
      viewer: new Viewer(),
      opaque: [],
      blended: [],
      sceneLights: [],
      ranked: [],
      lights: [],
      lightGrid: createLightGrid(),
      draws: createDrawPlan(),
      notices: new Set(),
    };
    this.plan = plan as Plan;
    this.#draws = new DrawPlanner(this.plan);
    this.add(VolumePlanner, 0);
  }

  add(Technique: TechniquePlannerClass, bit: number): void {
    const planner = new Technique(this.plan, bit);
    this.techniques.push(planner);
    if (planner.offer) this.#offers.push(planner.offer);
  }

  /** The inventory must be up to date. */
  update(scene: Scene, views: readonly View[], settings: FrameSettings): Plan {
    const { plan } = this;
    this.#begin(scene, settings);
    plan.viewer.update(views);
    cullItems(plan);
    for (const technique of this.techniques) technique.begin?.();

    this.#cullLights();
    rankLights(plan);
    assignTechniques(plan, this.#offers);
    this.#numberLights();
    if (plan.lights.length > FEW_LIGHTS)
      buildLightGrid(plan.lightGrid, plan.lights, settings.optimisations.lightCulling);

    for (const technique of this.techniques) technique.claim?.();
    for (const technique of this.techniques) technique.update();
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

  #begin(scene: Scene, settings: FrameSettings): void {
    const { plan } = this;
    plan.scene = scene;
    plan.settings = settings;
    plan.features = sceneFeatures(scene, plan.inventory);
    plan.techniques = 0;
    plan.lightsAir = plan.readsScreen = false;
    if (plan.notices.size > 0) plan.notices.clear();
    if (plan.inventory.cookiesOverflow) plan.notices.add(COOKIE_NOTICE);
    if (plan.inventory.restructured) this.#listLights();
  }

  #listLights(): void {
    const { plan } = this;
    const known = new Map(plan.sceneLights.map((planned) => [planned.light, planned]));
    plan.sceneLights = plan.scene.lights.map((light) => known.get(light) ?? new PlannedLight(light));
  }

  #cullLights(): void {
    let count = 0;
    for (const planned of this.plan.sceneLights) {
      planned.index = -1;
      if (this.#reachesView(planned)) this.plan.ranked[count++] = planned;
      else planned.cull();
    }
    this.plan.ranked.length = count;
  }

  #reachesView(planned: PlannedLight): boolean {
    const { light, emitter } = planned;
    if (!light.shown || light.intensity === 0) return false;
    emitter.set(light, this.#visibleMetres(planned));
    if (this.plan.viewer.eyesSeeing(emitter.bounds) === 0) return false;
    // A light that shows in the air matters even where it reaches no surface.
    return planned.survey(this.plan.inventory.index) || (this.plan.lightsAir && !emitter.isSun);
  }

  /**
   * How far a light can be seen to shine. Cached shadows hold for one range, so it is a power of two, and a flicker
   * does not bring it down again. Views other than the lit one show where light arrives, however little.
   */
  #visibleMetres({ light: { color, candela }, emitter: { range } }: PlannedLight): number {
    const { scene, settings } = this.plan;
    if (settings.view !== 'lit') return Infinity;
    const exposed = candela * Math.max(color[0], color[1], color[2], 1e-6) * scene.exposure;
    const metres = 2 ** Math.ceil(Math.log2(exposed / FAINTEST_LUX) / 2);
    return range === 2 * metres && settings.deltaSeconds < Infinity ? range : metres;
  }

  /** Volume lights come first, so that a light's index is its bit of the mask. */
  #numberLights(): void {
    const { ranked, lights } = this.plan;
    let count = 0;
    for (let pass = 0; pass < 2; pass++) {
      for (const planned of ranked) {
        if (planned.presence === 0 || planned.volumeShare > 0 !== (pass === 0)) continue;
        planned.index = count++;
        planned.volumeBit = pass === 0 ? 1 << planned.index : 0;
        planned.features = planned.blendedFeatures = shapeFeatures(planned.light);
        planned.techniques = planned.mapSize = 0;
        lights[planned.index] = planned;
      }
    }
    lights.length = count;
  }
}
