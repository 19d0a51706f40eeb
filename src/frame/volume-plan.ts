// Decides, for each caster under each volume light, whether it is drawn and how it is counted.
// The object stage then refines both, meshlet by meshlet, and finds where each volume can end.
import {
  CASTER_ALL_UNDRAWN,
  CASTER_ALL_Z_FAIL,
  CASTER_BACKS_UNDRAWN,
  CASTER_CULLABLE,
  CASTER_DEFORMED,
  CASTER_ENDLESS,
  CASTER_GUARDED,
  CASTER_SEALABLE,
  CASTER_Z_FAIL,
  LIST_GUARD,
  LIST_Z_FAIL,
} from '../generated/layouts.ts';
import { type Box, isEmptyBox } from '../geometry/box.ts';
import type { Vec4 } from '../math.ts';
import { UNLIMITED_METRES } from './emitter.ts';
import type { Frustum } from './frustum.ts';
import type { Item } from './item.ts';
import type { PlannedLight } from './planned-light.ts';
import type { Optimisations } from './settings.ts';
import type { Viewer } from './viewer.ts';

/** The stencil wraps at 128. Estimates of layers are generous, but not proofs, so the guard starts earlier. */
const GUARD_LAYERS = 64;
/** A few times a float's relative error. */
const ARENA_ROUNDING = 4e-7;

export interface VolumeCaster {
  item: Item;
  light: PlannedLight;
  /** CASTER_ flags, from lib/volume.wgsl. */
  flags: number;
}

export class VolumePlan {
  /** In the order of their mask bits. */
  readonly lights: PlannedLight[] = [];
  /** Grouped by light. Only the first `casterCount` are this frame's; the rest wait to be used again. */
  readonly casters: VolumeCaster[] = [];
  casterCount = 0;

  update(viewer: Viewer, optimisations: Optimisations): void {
    this.casterCount = 0;
    for (const light of this.lights) {
      findArena(light, viewer, optimisations);
      const first = this.casterCount;
      // A light may be kept for its beam alone.
      const candidates = isEmptyBox(light.receivers) ? 0 : light.casters.length;
      let layers = 0;
      let lists = 0;
      for (let i = 0; i < candidates; i++) {
        const item = light.casters[i];
        if (item.casting !== 'solid' || (optimisations.casterCulling && !isShadowSeen(item, light, viewer)))
          continue;
        this.casters[this.casterCount] ??= { item, light, flags: 0 };
        const caster = this.casters[this.casterCount++];
        caster.item = item;
        caster.light = light;
        caster.flags = flagsOf(item, light, viewer, optimisations);
        layers += item.prepared.layers;
        lists |= listsOf(caster.flags);
      }
      const guarded = layers >= GUARD_LAYERS;
      light.volumeLists = guarded ? lists | (lists << LIST_GUARD) : lists;
      for (let i = first; guarded && i < this.casterCount; i++) this.casters[i].flags |= CASTER_GUARDED;
    }
  }
}

/** A bit for each list that a caster's meshlets may go to, the guard's apart. Z-pass is list 0. */
function listsOf(flags: number): number {
  if (!(flags & CASTER_Z_FAIL)) return 1;
  const byMeshlet = flags & CASTER_CULLABLE && !(flags & CASTER_ALL_Z_FAIL);
  return (1 << LIST_Z_FAIL) | (byMeshlet ? 1 : 0);
}

/** Walls and caps on or past its sides are left out: those of a floor's underside, or of a ceiling's top. */
function findArena(
  { arena, receivers, emitter }: PlannedLight,
  { sphere, origin }: Viewer,
  optimisations: Optimisations,
): void {
  for (let side = 0; side < 6; side++) {
    const axis = side % 3;
    const sign = side < 3 ? -1 : 1;
    const light = emitter.position[axis] * sign;
    const lightReach = emitter.isSun ? (light > 0 ? Infinity : -Infinity) : light;
    // Drawn in by its rounding, so that the very faces which set a side count as on it.
    const rounding = Math.abs(receivers[side] - origin[axis]) * ARENA_ROUNDING;
    const reach = Math.max(receivers[side] * sign - rounding, sphere[axis] * sign + sphere[3], lightReach);
    arena[side] = sign * (optimisations.pieceCulling ? Math.min(reach, UNLIMITED_METRES) : UNLIMITED_METRES);
  }
}

function flagsOf(item: Item, light: PlannedLight, viewer: Viewer, optimisations: Optimisations): number {
  let flags = optimisations.finiteVolumes ? 0 : CASTER_ENDLESS;
  // Z-pass counts from the near plane, so it is right only if no eye's near rectangle is in the shadow.
  if (!optimisations.zPass) flags |= CASTER_Z_FAIL | CASTER_ALL_Z_FAIL;
  else if (mayShadow(item.box, light.emitter.position, viewer.sphere)) flags |= CASTER_Z_FAIL;

  if (!item.drawn || item.pose?.mirrored) flags |= CASTER_ALL_UNDRAWN;
  else if (!item.material.doubleSided) flags |= CASTER_BACKS_UNDRAWN;

  if (item.pose) return flags | CASTER_DEFORMED;
  return (
    flags |
    (optimisations.meshletCulling ? CASTER_CULLABLE : 0) |
    (optimisations.sealedParts ? CASTER_SEALABLE : 0)
  );
}

function isShadowSeen(
  { box, seenBy }: Item,
  { emitter, receivers }: PlannedLight,
  { eyes }: Viewer,
): boolean {
  if (seenBy !== 0) return true;
  const light = emitter.position;
  for (let i = 0; i < 3; i++) {
    // Past a side of the receivers' box, and running on away from it.
    if (box[i] > receivers[i + 3] && box[i] * light[3] >= light[i]) return false;
    if (box[i + 3] < receivers[i] && box[i + 3] * light[3] <= light[i]) return false;
  }
  for (let i = 0; i < eyes.length; i++) if (mayEnter(eyes[i].frustum, box, light)) return true;
  return false;
}

/** A shadow stays outside a plane if its caster is outside, and no less far outside than the light. */
function mayEnter(frustum: Frustum, box: Box, light: Vec4): boolean {
  for (let i = 0; i < frustum.length; i += 4) {
    const x = frustum[i];
    const y = frustum[i + 1];
    const z = frustum[i + 2];
    const farthest = x * box[x > 0 ? 3 : 0] + y * box[y > 0 ? 4 : 1] + z * box[z > 0 ? 5 : 2];
    if (farthest + frustum[i + 3] < 0 && farthest * light[3] <= x * light[0] + y * light[1] + z * light[2])
      return false;
  }
  return true;
}

/** A box can shadow a sphere only if, grown by the radius, it meets the path from the centre to the light. */
export function mayShadow(box: Box, light: Vec4, sphere: Vec4): boolean {
  let enter = 0;
  // The path ends at a point light, and never for the sun.
  let leave = 1 / light[3];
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
