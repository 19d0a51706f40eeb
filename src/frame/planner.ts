// The front end of a frame: it decides everything, and draws nothing. This much plans the shadows.
import { assignVolumes } from './assign.ts';
import { createDrawPlan } from './draw.ts';
import type { SceneInput } from './inputs.ts';
import type { Inventory } from './inventory.ts';
import type { Plan } from './plan.ts';
import { PlannedLight } from './planned-light.ts';
import type { FrameSettings } from './settings.ts';
import type { Offer, TechniquePlanner, TechniquePlannerClass } from './technique.ts';
import type { View } from './view.ts';
import { Viewer } from './viewer.ts';
import { cullItems } from './visible.ts';
import { VolumePlanner } from './volumes/planner.ts';

/** Beyond any scene, and still near enough for a spot light's cone to bound its scissor. */
const FARTHEST_METRES = 1e6;

export class Planner<S extends SceneInput = SceneInput> {
  readonly plan: Plan;
  /** Volumes first, and then the others as they were added. */
  readonly techniques: TechniquePlanner[] = [];
  /** An owner with other techniques, or with any number of lights, sets `assignByRank`. */
  assign: (plan: Plan, offers: readonly Offer[]) => void = assignVolumes;
  readonly #offers: Offer[] = [];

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
      draws: createDrawPlan(),
      notices: new Set(),
    };
    this.plan = plan as Plan;
    this.add(VolumePlanner, 0);
  }

  add(Technique: TechniquePlannerClass, bit: number): void {
    const planner = new Technique(this.plan, bit);
    this.techniques.push(planner);
    if (planner.offer) this.#offers.push(planner.offer);
  }

  /** The inventory must be up to date. */
  update(scene: S, views: readonly View[], settings: FrameSettings): Plan {
    this.planLights(scene, views, settings);
    this.planShadows();
    return this.plan;
  }

  /** Finds the items and the lights that matter to the views, and gives each light a technique and an index. */
  protected planLights(scene: S, views: readonly View[], settings: FrameSettings): void {
    const { plan } = this;
    plan.settings = settings;
    plan.features = plan.techniques = 0;
    plan.lightsAir = plan.readsScreen = false;
    if (plan.notices.size > 0) plan.notices.clear();
    if (plan.inventory.restructured) this.#listLights(scene);
    plan.viewer.update(views);
    cullItems(plan);
    for (const technique of this.techniques) technique.begin?.();
    this.#cullLights(scene);
    this.assign(plan, this.#offers);
    this.#numberLights();
  }

  protected planShadows(): void {
    for (const technique of this.techniques) technique.claim?.();
    for (const technique of this.techniques) technique.update();
  }

  #listLights({ lights }: S): void {
    const { plan } = this;
    const known = new Map(plan.sceneLights.map((planned) => [planned.light, planned]));
    plan.sceneLights = lights.map((light) => known.get(light) ?? new PlannedLight(light));
  }

  /** Of a light with no range. Only an owner that knows how bright it is shown can say less. */
  reachMetres(_planned: PlannedLight, _scene: S): number {
    return FARTHEST_METRES;
  }

  #cullLights(scene: S): void {
    let count = 0;
    for (const planned of this.plan.sceneLights) {
      planned.index = -1;
      if (this.#reachesView(planned, scene)) this.plan.ranked[count++] = planned;
      else planned.cull();
    }
    this.plan.ranked.length = count;
  }

  #reachesView(planned: PlannedLight, scene: S): boolean {
    const { light, emitter } = planned;
    if (!light.shown || light.candela === 0) return false;
    emitter.set(light, this.reachMetres(planned, scene));
    if (this.plan.viewer.eyesSeeing(emitter.bounds) === 0) return false;
    // A light that shows in the air matters even where it reaches no surface.
    return planned.survey(this.plan.inventory.index) || (this.plan.lightsAir && !emitter.isSun);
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
        planned.features = planned.blendedFeatures = planned.techniques = planned.mapSize = 0;
        lights[planned.index] = planned;
      }
    }
    lights.length = count;
  }
}
