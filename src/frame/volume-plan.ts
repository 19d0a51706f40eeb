// Decides, for each caster under each volume light, whether it is drawn, how it is counted, and where it ends.
import {
  CASTER_ALL_UNDRAWN,
  CASTER_ALL_Z_FAIL,
  CASTER_BACKS_UNDRAWN,
  CASTER_FAR_END_SEEN,
  CASTER_GUARDED,
  CASTER_INFINITE,
  CASTER_MESHLET_BOUNDS,
  CASTER_SEALABLE,
  CASTER_Z_FAIL,
} from '../generated/layouts.ts';
import { type Box, createBox } from '../geometry/box.ts';
import type { Vec3, Vec4 } from '../math.ts';
import { type FarEnd, findFarEnd } from './far-plane.ts';
import { planesOutside } from './frustum.ts';
import type { Item } from './item.ts';
import type { PlannedLight } from './planned-light.ts';
import type { Optimisations } from './settings.ts';
import type { Viewer } from './viewer.ts';

/** The stencil wraps at 256. Estimates of layers are generous, but not proofs, so the guard starts earlier. */
const GUARD_LAYERS = 128;

export class VolumeCaster implements FarEnd {
  item!: Item;
  light!: PlannedLight;
  /** CASTER_ flags, from lib/volume.wgsl. */
  flags = 0;
  readonly plane: Vec4 = [0.5, 0, 0, 0];
  readonly apex: Vec3 = [0.5, 0, 0];
  readonly box: Box = createBox();
}

export class VolumePlan {
  /** In the order of their mask bits. */
  readonly lights: PlannedLight[] = [];
  /** Whether each light's stencil could wrap. */
  readonly guarded: boolean[] = [];
  /** Grouped by light. Only the first `casterCount` are this frame's; the rest wait to be used again. */
  readonly casters: VolumeCaster[] = [];
  casterCount = 0;

  update(viewer: Viewer, optimisations: Optimisations): void {
    this.casterCount = 0;
    for (const light of this.lights) {
      const first = this.casterCount;
      let layers = 0;
      for (let i = 0; i < light.casters.length; i++) {
        const item = light.casters[i];
        if (item.casting !== 'solid') continue;
        this.casters[this.casterCount] ??= new VolumeCaster();
        const caster = this.casters[this.casterCount];
        caster.item = item;
        caster.light = light;
        if (!planCaster(caster, viewer, optimisations)) continue;
        this.casterCount++;
        layers += item.prepared.layers;
      }
      this.guarded[light.index] = layers >= GUARD_LAYERS;
      for (let i = first; layers >= GUARD_LAYERS && i < this.casterCount; i++)
        this.casters[i].flags |= CASTER_GUARDED;
    }
  }
}

/** Returns false if the caster's shadow cannot be seen. */
function planCaster(caster: VolumeCaster, viewer: Viewer, optimisations: Optimisations): boolean {
  const { item, light, plane } = caster;
  const { sphere } = viewer;
  const farEnd = findFarEnd(caster, item.box, light.emitter, light.receivers, sphere);
  if (
    optimisations.casterCulling &&
    (farEnd === 'unneeded' || (farEnd === 'finite' && !isSeen(caster, viewer)))
  ) {
    return false;
  }

  let flags = 0;
  if (farEnd !== 'finite' || !optimisations.finiteVolumes) flags |= CASTER_INFINITE;
  else if (plane[0] * sphere[0] + plane[1] * sphere[1] + plane[2] * sphere[2] + plane[3] > -sphere[3])
    flags |= CASTER_FAR_END_SEEN;

  // Z-pass counts from the near plane, so it is right only if no eye's near rectangle is in the shadow.
  if (!optimisations.zPass) flags |= CASTER_Z_FAIL | CASTER_ALL_Z_FAIL;
  else if (mayShadow(item.box, light.emitter.position, sphere)) flags |= CASTER_Z_FAIL;

  if (!item.drawn || item.pose?.mirrored) flags |= CASTER_ALL_UNDRAWN;
  else if (!item.material.doubleSided) flags |= CASTER_BACKS_UNDRAWN;

  if (!item.pose && optimisations.meshletCulling) flags |= CASTER_MESHLET_BOUNDS;
  if (!item.pose && optimisations.sealedParts) flags |= CASTER_SEALABLE;
  caster.flags = flags;
  return true;
}

/** The volume lies in the hull of two boxes. It is out of sight if one plane has both of them outside. */
function isSeen(
  { item: { box: near }, box: far, light: { receivers } }: VolumeCaster,
  viewer: Viewer,
): boolean {
  for (let i = 0; i < 3; i++) {
    if (Math.min(near[i], far[i]) > receivers[i + 3] || Math.max(near[i + 3], far[i + 3]) < receivers[i])
      return false;
  }
  for (let i = 0; i < viewer.eyes.length; i++) {
    const { frustum } = viewer.eyes[i];
    const outside = planesOutside(frustum, near);
    if (outside === 0 || (outside & planesOutside(frustum, far)) === 0) return true;
  }
  return false;
}

/** A box can shadow a sphere only if, grown by the radius, it meets the path from the centre to the light. */
export function mayShadow(box: Box, light: Vec4, sphere: Vec4): boolean {
  let enter = 0;
  let leave = light[3] > 0 ? 1 : Infinity;
  for (let i = 0; i < 3; i++) {
    const path = light[i] - sphere[i] * light[3];
    const lower = box[i] - sphere[3] - sphere[i];
    const upper = box[i + 3] + sphere[3] - sphere[i];
    if (path === 0) {
      if (lower > 0 || upper < 0) return false;
    } else {
      enter = Math.max(enter, Math.min(lower / path, upper / path));
      leave = Math.min(leave, Math.max(lower / path, upper / path));
    }
  }
  return enter <= leave;
}
