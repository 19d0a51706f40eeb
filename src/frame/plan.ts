// All that has been decided about a frame. It is plain data: planners write it, and the back end only reads it.
// One plan is brought up to date for each frame, so nothing in it may be kept for the next.
import type { Scene } from '../scene/scene.ts';
import type { DrawPlan } from './draw.ts';
import type { Inventory } from './inventory.ts';
import type { Item } from './item.ts';
import type { LightGrid } from './light-grid.ts';
import type { PlannedLight } from './planned-light.ts';
import type { FrameSettings } from './settings.ts';
import type { Viewer } from './viewer.ts';
import type { VolumePlan } from './volumes/plan.ts';

/** A technique that is loaded adds a field of its own name, and declares it beside its planner. */
export interface Plan {
  /** In a picture's plan alone. Shadows are planned from the inventory and the lights. */
  scene: Scene;
  settings: FrameSettings;
  readonly inventory: Inventory;
  readonly viewer: Viewer;
  /** Visible items that write depth, in batching order. */
  readonly opaque: Item[];
  /** Visible items that do not. A picture's come farthest first, in an order that is the same for every eye. */
  readonly blended: Item[];

  /** Every light, in the scene's order. */
  sceneLights: PlannedLight[];
  /** Those that reach the view, most important first. */
  readonly ranked: PlannedLight[];
  /** Those that shaders see, by their `index`. */
  readonly lights: PlannedLight[];
  /** In a picture's plan alone, and valid only with more than FEW_LIGHTS. */
  lightGrid: LightGrid;

  volumes: VolumePlan;
  readonly draws: DrawPlan;
  /** What every lit surface needs of a shader: FEATURE_ bits, and the bit of each technique to link in. */
  features: number;
  techniques: number;
  /** Spot and point lights show in the air, so they and their shadows matter where they reach no surface. */
  lightsAir: boolean;
  /** Shading reads a texture that lines up with the target pixel for pixel, which foveation would upset. */
  readsScreen: boolean;
  /** The background is an image, which a clear colour cannot stand for. */
  showsBackdrop?: boolean;
  /** A sentence for each limit that was reached. */
  readonly notices: Set<string>;
}
