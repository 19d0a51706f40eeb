// How a shadow technique or an effect takes part in drawing. frame/technique.ts has its part in planning.
import type { Inventory } from '../frame/inventory.ts';
import type { Plan } from '../frame/plan.ts';
import type { FrameSettings } from '../frame/settings.ts';
import type { FrameStats } from '../frame/stats.ts';
import type { TechniquePlannerClass } from '../frame/technique.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Replacement } from '../gpu/link.ts';
import type { Linker } from '../gpu/linker.ts';
import type { Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Scene } from '../scene/scene.ts';
import type { TargetBatches } from './batches.ts';
import type { DepthDraws } from './depth.ts';

/** A line of the list in techniques.ts. */
export interface TechniqueEntry {
  /** For the sentence that reports a failure. */
  readonly name: string;
  /** Asked in each frame, until it has been loaded. */
  isWanted(scene: Scene, settings: FrameSettings, inventory: Inventory): boolean;
  load(): Promise<TechniqueModule>;
}

/** What a technique's module.ts exports. */
export interface TechniqueModule {
  readonly Planner: TechniquePlannerClass;
  /** It takes the place of the technique's stub, in the shaders of draws that need it. */
  readonly wgsl: Replacement;
  createPass(context: PassContext): Promise<TechniquePass>;
}

/** What every pass may use. */
export interface PassContext {
  readonly stores: Stores;
  readonly linker: Linker;
  readonly depth: DepthDraws;
}

export interface TechniquePass {
  /** What its WGSL names. Until its first `prepare` they must cast no shadow. */
  readonly bindings: Bindings;
  /** Sizes and fills its buffers and textures. The size is that of each target. */
  prepare(plan: Plan, width: number, height: number): void;
  /** Records what all eyes share. */
  encode?(commands: Commands, plan: Plan): void;
  /** Records what one target needs before its picture. */
  encodeTarget?(commands: Commands, plan: Plan, target: TargetBatches): void;
  /** Called once the frame has been submitted. */
  collect?(stats: FrameStats, plan: Plan): void;
}
