// How a shadow technique or an effect takes part in planning. passes/technique.ts has its part in drawing.
import type { Vec3, Vec4 } from '../math.ts';
import type { Light } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import type { ShadowMode } from '../scene/shadow-settings.ts';
import type { Emitter } from './emitter.ts';
import type { Item } from './item.ts';
import type { Plan } from './plan.ts';
import type { LightTechnique, PlannedLight } from './planned-light.ts';
import type { FrameSettings } from './settings.ts';

/** It puts its own data in the plan. To be linked into a draw's shader, it sets `bit` in `techniques`. */
export type TechniquePlannerClass = new (plan: Plan, bit: number) => TechniquePlanner;

export interface TechniquePlanner {
  /** Called once the items are culled, and before lights look for their casters. It may claim some for itself. */
  begin?(): void;
  /** For a technique that can take all of a light's shadow. */
  readonly offer?: Offer;
  /** Called once every light has its technique and its index. It may add to a light's `unmapped`. */
  claim?(): void;
  /** Called after that. */
  update(): void;
  /** Starts whatever a scene needs done in the background, and returns a promise only until that is done. */
  catchUp?(scene: Scene, settings: FrameSettings): Promise<unknown> | undefined;
  /** For a light that it gives a shape: the points that stand for it in a light query. */
  sourcesOf?(light: Light, emitter: Emitter, point: Vec3): Source[];
  /** The FEATURE_ bits that it could ask for in any frame of the scene, from any viewpoint and on any rung. */
  possibleFeatures(): number;
  /** For one that does not draw a light's true shadow: how a light query must follow suit. */
  confine?(
    light: Light,
    mode: ShadowMode,
    emitter: Emitter,
    casts: (item: Item) => boolean,
  ): Confinement | null;
}

/** Lights are put to each offer in turn, most important first. Those that none takes get maps. */
export interface Offer {
  readonly technique: LightTechnique;
  /** Called in each frame, before any light is put to it. */
  open?(): void;
  /** Whether it takes a light that asks for it by name, or else is set to 'auto'. */
  takes(light: PlannedLight, isNamed: boolean): boolean;
  /** Called for each light that has any share of it, in a cross-fade too. False hands that share to maps. */
  admit?(light: PlannedLight): boolean;
}

export interface Confinement {
  /** Where the ray for a point starts, or null if the light cannot get there. */
  startOf(point: Vec3): Vec3 | null;
  /** Those that block do so wholly, whatever their materials. */
  blocks(item: Item): boolean;
}

/** A light, or a piece of one, as a point sees it. */
export interface Source {
  /** As an emitter's. */
  position: Vec4;
  /** The lux that arrive for each of the whole light's candela. */
  falloff: number;
}
