// Decides, for each caster under each volume light, whether it is drawn and how it is counted.
// The object stage then refines both, meshlet by meshlet, and finds where each volume can end.
import {
  CASTER_ALL_UNDRAWN,
  CASTER_ALL_Z_FAIL,
  CASTER_BACKS_UNDRAWN,
  CASTER_CULLABLE,
  CASTER_DEFORMED,
  CASTER_DROPS_DARK,
  CASTER_ENDLESS,
  CASTER_GUARDED,
  CASTER_SEALABLE,
  CASTER_TRIMMABLE,
  CASTER_Z_FAIL,
  FEATURE_MASK,
  FEATURE_VOLUMES,
  LIST_GUARD,
  LIST_Z_FAIL,
} from '../../generated/layouts.ts';
import { type Box, boxRadius, createBox, distanceToBox, isEmptyBox } from '../../geometry/box.ts';
import { STENCIL_LIGHTS } from '../../limits.ts';
import { clamp } from '../../math.ts';
import { mayGet } from '../assign.ts';
import { UNLIMITED_METRES } from '../emitter.ts';
import type { Item } from '../item.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { Optimisations } from '../settings.ts';
import type { Offer, TechniquePlanner } from '../technique.ts';
import type { Viewer } from '../viewer.ts';
import { Barriers } from './barriers.ts';
import { isShadowSeen, mayShadow } from './culling.ts';
import { listEnds } from './ends.ts';
import { Occluders } from './occluders.ts';
import { VolumeOffer } from './offer.ts';
import type { VolumeLight } from './plan.ts';
import { findScissor } from './scissor.ts';

/** The stencil wraps at 128. Estimates of layers are generous, but not proofs, so the guard starts earlier. */
const GUARD_LAYERS = 64;
/** A few times a float's relative error. */
const ARENA_ROUNDING = 4e-7;
/**
 * A volume ends this far past its last receiver, as an angle. With less, a wall's end may be snapped to the near side
 * of the receiver, and leave a speck. The margin costs fill, so it stops growing in the smallest pictures.
 */
const CLEARANCE_PIXELS = 0.5;
const MOST_CLEARANCE = 0.004;
/** Well above the share by which volumes are pushed back in depth. */
const LEAST_CLEARANCE = 0.0005;

export class VolumePlanner implements TechniquePlanner {
  readonly offer: Offer;
  readonly #plan: Plan;
  readonly #barriers = new Barriers();
  /** For each light. */
  readonly #occluders: Occluders[] = [];

  constructor(plan: Plan) {
    this.offer = new VolumeOffer(plan);
    this.#plan = plan;
    plan.volumes = { lights: [], casters: [], casterCount: 0, merged: [], isMasked: false, stencilLights: 0 };
  }

  update(): void {
    const plan = this.#plan;
    const { volumes, lights, viewer, inventory } = plan;
    const { optimisations } = plan.settings;
    // Its spare casters may hold on to items that are gone.
    if (inventory.restructured) volumes.casters.length = this.#occluders.length = 0;
    volumes.casterCount = 0;
    this.#barriers.update(inventory, optimisations.barriers && lights[0]?.volumeBit ? viewer.sphere : null);
    let count = 0;
    for (; count < lights.length && lights[count].volumeBit !== 0; count++) {
      volumes.lights[count] ??= {
        planned: lights[count],
        arena: createBox(),
        bounds: createBox(),
        clearance: 0,
        litBoxes: [],
        occluders: [],
        lists: 0,
        scissors: [],
      };
      const light = volumes.lights[count];
      light.planned = lights[count];
      this.#barriers.narrow(light.planned);
      findScissors(light, viewer, optimisations);
      light.clearance = clearanceFor(viewer);
      findArena(light, viewer, optimisations);
      this.#occluders[count] ??= new Occluders();
      this.#occluders[count].choose(light);
      this.#listCasters(light, this.#occluders[count]);
    }
    volumes.lights.length = count;
    for (let i = 0; i < count; i++) listEnds(volumes.lights[i], this.#occluders[i], count, optimisations);
    volumes.isMasked = count > (optimisations.onePass ? STENCIL_LIGHTS : 0);
    volumes.stencilLights = volumes.isMasked ? 0 : count;
    plan.readsScreen ||= volumes.isMasked;
    for (const { planned } of volumes.lights) {
      planned.need(FEATURE_VOLUMES, 0);
      if (volumes.isMasked) planned.features |= FEATURE_MASK;
    }
  }

  possibleFeatures(): number {
    const { scene, settings } = this.#plan;
    return scene.lights.some((light) => mayGet(light, 'volume', settings))
      ? FEATURE_VOLUMES | FEATURE_MASK
      : 0;
  }

  #listCasters(light: VolumeLight, occluders: Occluders): void {
    const { volumes, viewer } = this.#plan;
    const { optimisations } = this.#plan.settings;
    const { planned } = light;
    const { casters } = volumes;
    const first = volumes.casterCount;
    // A light may be kept for its beam alone.
    const candidates = isEmptyBox(planned.receivers) ? 0 : planned.casters.length;
    let layers = 0;
    let lists = 0;
    for (let i = 0; i < candidates; i++) {
      const item = planned.casters[i];
      if (volumes.merged[planned.index]?.has(item)) continue;
      if (item.casting !== 'solid' || (optimisations.casterCulling && !isShadowSeen(item, planned, viewer)))
        continue;
      if (optimisations.occluders && occluders.hide(item.box)) continue;
      casters[volumes.casterCount] ??= { item, light: planned, flags: 0 };
      const caster = casters[volumes.casterCount++];
      caster.item = item;
      caster.light = planned;
      caster.flags = flagsOf(item, planned, viewer, optimisations);
      layers += item.prepared.layers;
      lists |= listsOf(caster.flags);
    }
    const guarded = layers >= GUARD_LAYERS;
    light.lists = guarded ? lists | (lists << LIST_GUARD) : lists;
    for (let i = first; guarded && i < volumes.casterCount; i++) casters[i].flags |= CASTER_GUARDED;
  }
}

function findScissors(
  { scissors, planned }: VolumeLight,
  { eyes }: Viewer,
  optimisations: Optimisations,
): void {
  for (let i = 0; i < eyes.length; i++) {
    scissors[i] ??= { x: 0, y: 0, width: 0, height: 0 };
    if (optimisations.scissors) findScissor(scissors[i], eyes[i], planned.emitter, planned.receivers);
    else Object.assign(scissors[i], eyes[i].viewport);
  }
}

/** A bit for each list that a caster's meshlets may go to, the guard's apart. Z-pass is list 0. */
function listsOf(flags: number): number {
  return (flags & CASTER_Z_FAIL ? 1 << LIST_Z_FAIL : 0) | (flags & CASTER_ALL_Z_FAIL ? 0 : 1);
}

function clearanceFor({ eyes }: Viewer): number {
  let pixelsPerRadian = Infinity;
  for (let i = 0; i < eyes.length; i++) pixelsPerRadian = Math.min(pixelsPerRadian, eyes[i].pixelsPerRadian);
  return clamp(CLEARANCE_PIXELS / pixelsPerRadian, LEAST_CLEARANCE, MOST_CLEARANCE);
}

/** Walls and caps on or past its sides are left out: those of a floor's underside, or of a ceiling's top. */
function findArena(
  { arena, bounds, clearance, planned: { receivers, emitter } }: VolumeLight,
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
    const margin = 2 * rounding + clearance * (distanceToBox(receivers, sphere) / 2 + boxRadius(receivers));
    bounds[side] = sign * Math.min(reach + margin, UNLIMITED_METRES);
  }
}

function flagsOf(item: Item, light: PlannedLight, viewer: Viewer, optimisations: Optimisations): number {
  let flags = optimisations.finiteVolumes ? 0 : CASTER_ENDLESS;
  // Z-pass counts from the near plane, so it is right only if no eye's near rectangle is in the shadow.
  if (!optimisations.zPass) flags |= CASTER_Z_FAIL | CASTER_ALL_Z_FAIL;
  else if (mayShadow(item.box, light.emitter.position, viewer.sphere)) flags |= CASTER_Z_FAIL;

  if (!item.drawn || item.pose?.mirrored) flags |= CASTER_ALL_UNDRAWN;
  else if (!item.material.doubleSided) flags |= CASTER_BACKS_UNDRAWN;

  if (optimisations.trimmedWalls) flags |= CASTER_TRIMMABLE;
  if (optimisations.darkFaces) flags |= CASTER_DROPS_DARK;
  if (item.isDeformed) {
    const isSealable =
      optimisations.sealedParts && !(flags & CASTER_ALL_UNDRAWN) && isOutside(item.box, light, viewer);
    return flags | CASTER_DEFORMED | (isSealable ? CASTER_SEALABLE : 0);
  }
  if (optimisations.sealedParts) flags |= CASTER_SEALABLE;
  return flags | (optimisations.meshletCulling ? CASTER_CULLABLE : 0);
}

/** Whether the light and the viewer are both outside a box, and so outside any solid within it. */
function isOutside(box: Box, { emitter }: PlannedLight, { sphere }: Viewer): boolean {
  return distanceToBox(box, sphere) > sphere[3] && emitter.isOutside(box);
}
