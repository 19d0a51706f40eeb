// The front end of a frame: it decides everything and draws nothing. The result is plain data.
import {
  FEATURE_AMBIENT_OCCLUSION,
  FEATURE_BEAMS,
  FEATURE_CAPSULES,
  FEATURE_CONTACT,
} from '../generated/layouts.ts';
import type { Light } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import { planCapsules } from './capsule-plan.ts';
import { DrawPlan } from './draw-plan.ts';
import { contentFeatures, effectFeatures, noteFeatures } from './features.ts';
import type { Inventory } from './inventory.ts';
import type { Item } from './item.ts';
import type { LightMaps } from './maps/light-maps.ts';
import { MapPlan } from './maps/map-plan.ts';
import { PlannedLight } from './planned-light.ts';
import { findScissor } from './scissor.ts';
import type { FrameSettings } from './settings.ts';
import { findStorey } from './storey.ts';
import { assignTechniques, rankLights, STENCIL_LIGHTS } from './techniques.ts';
import type { View } from './view.ts';
import { Viewer } from './viewer.ts';
import { VolumePlan } from './volume-plan.ts';

/** The polar texture grows by this many rows at a time. */
const POLAR_ROW_STEP = 64;

export class Plan {
  scene!: Scene;
  settings!: FrameSettings;
  readonly inventory: Inventory;
  readonly viewer: Viewer = new Viewer();
  /** Visible items that write depth, in batching order. */
  readonly opaque: Item[] = [];
  /** Visible items that do not, farthest first. The order is the same for every eye. */
  readonly blended: Item[] = [];
  /** Every light, in the scene's order. */
  sceneLights: PlannedLight[] = [];
  /** Those that reach the view, most important first. */
  readonly ranked: PlannedLight[] = [];
  /** Those that shaders see, by their `index`. */
  readonly lights: PlannedLight[] = [];
  readonly volumes: VolumePlan = new VolumePlan();
  readonly maps: MapPlan = new MapPlan();
  /** By row. The texture may have more rows than are used. */
  readonly polarLights: PlannedLight[] = [];
  polarRows = 0;
  readonly capsuleItems: Item[] = [];
  readonly draws: DrawPlan = new DrawPlan();
  /** The volume lights' shadows are stored in a mask, by a pass before the picture's. */
  isMasked = false;
  /** Otherwise this many lights have theirs in the stencil of the picture's own pass. */
  stencilLights = 0;
  /** The FEATURE_ bits that every lit surface needs of a shader. */
  features = 0;
  /** The effects that the scene asks for and the quality allows. */
  beams = false;
  ambientOcclusion = false;
  contactShadows = false;
  /** A sentence for each limit that was reached. */
  readonly notices: Set<string> = new Set();

  constructor(inventory: Inventory) {
    this.inventory = inventory;
  }

  /** Whether shading reads a texture that lines up with the target pixel for pixel, which foveation would upset. */
  get readsScreen(): boolean {
    return this.isMasked || this.needsDepth;
  }

  /** Whether an effect reads the surfaces' depth. */
  get needsDepth(): boolean {
    return this.beams || this.ambientOcclusion || this.contactShadows;
  }

  /** The inventory must be up to date. */
  update(scene: Scene, views: readonly View[], settings: FrameSettings): void {
    this.scene = scene;
    this.settings = settings;
    if (this.notices.size > 0) this.notices.clear();
    if (this.inventory.restructured) this.#listLights(scene.lights);
    const features = effectFeatures(scene, settings.quality);
    this.beams = (features & FEATURE_BEAMS) !== 0;
    this.ambientOcclusion = (features & FEATURE_AMBIENT_OCCLUSION) !== 0;
    this.contactShadows = (features & FEATURE_CONTACT) !== 0;
    this.viewer.update(views);
    this.#cullItems();
    planCapsules(this.capsuleItems, this);
    this.#cullLights();
    rankLights(this.ranked, this.viewer, settings.deltaSeconds);
    assignTechniques(this.ranked, settings, this.notices);
    this.#numberLights();
    this.#scissorLights();
    this.#listPolarLights();
    this.volumes.update(this.viewer, settings.optimisations);
    this.maps.update(this);

    const volumeLights = this.volumes.lights.length;
    this.isMasked = volumeLights > (settings.optimisations.onePass ? STENCIL_LIGHTS : 0);
    this.stencilLights = this.isMasked ? 0 : volumeLights;
    this.features =
      features | contentFeatures(this.inventory) | (this.capsuleItems.length > 0 ? FEATURE_CAPSULES : 0);
    for (const planned of this.lights)
      noteFeatures(planned, this.maps.byLight.get(planned) as LightMaps, this.isMasked);
    this.draws.update(this);
  }

  #listLights(lights: readonly Light[]): void {
    const known = new Map(this.sceneLights.map((planned) => [planned.light, planned]));
    this.sceneLights = lights.map((light) => known.get(light) ?? new PlannedLight(light));
    // Its spare casters may hold on to items that are gone.
    this.volumes.casters.length = 0;
    this.draws.forget();
  }

  #cullItems(): void {
    const { viewer, opaque, blended } = this;
    const { items, index } = this.inventory;
    for (let c = 0; c < index.chunks.length; c++) {
      const chunk = index.chunks[c];
      const sure = viewer.eyesHolding(chunk.box);
      const unsure = viewer.eyesSeeing(chunk.box, ~sure);
      for (let i = 0; i < chunk.items.length; i++) {
        const item = chunk.items[i];
        item.seenBy = item.drawn ? sure | (unsure && viewer.eyesSeeing(item.box, unsure)) : 0;
      }
    }
    let opaqueCount = 0;
    let blendedCount = 0;
    for (let i = 0; i < items.length; i++) {
      if (items[i].seenBy === 0) continue;
      if (items[i].alphaMode === 'blend') blended[blendedCount++] = items[i];
      else opaque[opaqueCount++] = items[i];
    }
    opaque.length = opaqueCount;
    blended.length = blendedCount;
    if (blendedCount > 1) blended.sort(this.#fartherFirst);
  }

  readonly #fartherFirst = ({ box: a }: Item, { box: b }: Item): number => {
    let difference = 0;
    for (let i = 0; i < 3; i++) {
      const eye = this.viewer.position[i] * 2;
      difference += (b[i] + b[i + 3] - eye) ** 2 - (a[i] + a[i + 3] - eye) ** 2;
    }
    return Math.sign(difference);
  };

  #cullLights(): void {
    let count = 0;
    for (const planned of this.sceneLights) {
      planned.index = -1;
      if (this.#reachesView(planned)) this.ranked[count++] = planned;
      else planned.cull();
    }
    this.ranked.length = count;
  }

  #reachesView(planned: PlannedLight): boolean {
    const { light, emitter } = planned;
    if (!light.shown || light.intensity === 0) return false;
    emitter.set(light);
    if (this.viewer.eyesSeeing(emitter.bounds) === 0) return false;
    // A light that shows in the air matters even where it reaches no surface.
    return planned.survey(this.inventory.index) || (this.beams && !emitter.isSun);
  }

  #numberLights(): void {
    let count = 0;
    for (let pass = 0; pass < 2; pass++) {
      for (const planned of this.ranked) {
        if (planned.presence === 0 || planned.volumeShare > 0 !== (pass === 0)) continue;
        planned.index = count++;
        planned.volumeBit = pass === 0 ? 1 << planned.index : 0;
        this.lights[planned.index] = planned;
        if (pass === 0) this.volumes.lights[planned.index] = planned;
      }
      if (pass === 0) this.volumes.lights.length = count;
    }
    this.lights.length = count;
  }

  #listPolarLights(): void {
    let count = 0;
    // In the scene's order, so that rows stay put as ranks change.
    for (const planned of this.sceneLights) {
      if (planned.index < 0 || planned.polarShare === 0) continue;
      this.polarLights[count++] = planned;
      findStorey(planned);
    }
    this.polarLights.length = count;
    this.polarRows = Math.ceil(count / POLAR_ROW_STEP) * POLAR_ROW_STEP;
    for (let row = 0; row < count; row++) this.polarLights[row].polarV = (row + 0.5) / this.polarRows;
  }

  #scissorLights(): void {
    const { eyes } = this.viewer;
    for (const { scissors, emitter, receivers } of this.volumes.lights) {
      for (let i = 0; i < eyes.length; i++) {
        scissors[i] ??= { x: 0, y: 0, width: 0, height: 0 };
        if (this.settings.optimisations.scissors) findScissor(scissors[i], eyes[i], emitter, receivers);
        else Object.assign(scissors[i], eyes[i].viewport);
      }
    }
  }
}
