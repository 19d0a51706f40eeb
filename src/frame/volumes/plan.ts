import type { Box } from '../../geometry/box.ts';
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
  /** A bit for each of its lists of volumes that may hold something. */
  lists: number;
  /** For each eye, the pixels in which its volumes matter. */
  readonly scissors: Viewport[];
}

export interface VolumeCaster {
  item: Item;
  light: PlannedLight;
  /** CASTER_ flags, from volumes/cluster.wgsl. */
  flags: number;
}
