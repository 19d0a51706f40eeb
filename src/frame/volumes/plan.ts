import type { Box } from '../../geometry/box.ts';
import type { Core } from '../../geometry/core.ts';
import type { Mat4, Vec4 } from '../../math.ts';
import type { Item } from '../item.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { Viewport } from '../view.ts';

export interface VolumePlan {
  /** In the order of their mask bits. */
  readonly lights: VolumeLight[];
  /** Grouped by light. Only the first `casterCount` are this frame's; the rest wait to be used again. */
  readonly casters: VolumeCaster[];
  casterCount: number;
  /** By a light's index: the casters that its merged volume stands for (frame/merged/), if it has one. */
  readonly merged: (ReadonlySet<Item> | undefined)[];
  /** Their shadows are stored in a mask, by a pass before the picture's. */
  isMasked: boolean;
  /** Otherwise this many lights have theirs in the stencil of the picture's own pass. */
  stencilLights: number;
}

export interface VolumeLight {
  planned: PlannedLight;
  /** Holds its receivers, the viewer and the light itself. */
  readonly arena: Box;
  /** The arena and a margin, past which no wall is needed. */
  readonly bounds: Box;
  /** How far past the last receiver a far plane lies, as a share of its distance. */
  clearance: number;
  /** Between them these hold all that it lights in view. With none, no volume of its ends early. */
  readonly litBoxes: Box[];
  /** Those at which its volumes may end. */
  readonly occluders: Occluder[];
  /** A bit for each of its lists of volumes that may hold something. */
  lists: number;
  /** For each eye, the pixels in which its volumes matter. */
  readonly scissors: Viewport[];
}

/** A caster with a core, under one light. */
export interface Occluder {
  item: Item;
  core: Core;
  readonly localFromWorld: Mat4;
  readonly localLight: Vec4;
  /** Its shadow starts no later than its core: the light cannot see into a hole in it, and no other hides it. */
  blocks: boolean;
}

export interface VolumeCaster {
  item: Item;
  light: PlannedLight;
  /** CASTER_ flags, from volumes/cluster.wgsl. */
  flags: number;
}
