// A polar map is one row of a texture for each light, drawn from the walls that cross the light's height.
// This gives lights their rows, and lists the sections of wall to draw there.

import { vec3 } from 'gl-matrix';
import { FEATURE_SHADOW_LOOKUPS, MeshletLayout } from '../../generated/layouts.ts';
import type { Vec2, Vec3 } from '../../math.ts';
import { type Light, PointLight } from '../../scene/lights.ts';
import type { ShadowMode } from '../../scene/shadow-settings.ts';
import type { Emitter } from '../emitter.ts';
import type { Item } from '../item.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import { placeMeshlet } from '../reach.ts';
import type { Confinement, Offer, TechniquePlanner } from '../technique.ts';
import { findStorey } from './storey.ts';

declare module '../plan.ts' {
  interface Plan {
    polar: PolarPlan;
  }
}

export interface PolarPlan {
  readonly rows: Row[];
  /** The texture's, which may have more rows than are used. */
  height: number;
  /** Only the first `sectionCount` are this frame's; the rest wait to be used again. */
  readonly sections: Section[];
  sectionCount: number;
  /** A wall has moved, so the rows are stale even if the sections are the same. */
  moved: boolean;
}

export interface Row {
  planned: PlannedLight;
  /** The heights between which its light stays. */
  readonly storey: Vec2;
}

/** One meshlet of a wall, for one row. */
export interface Section {
  row: number;
  item: Item;
  /** The word at which the meshlet starts. */
  meshlet: number;
  /** A meshlet that may cross the seam comes twice, the second time one turn back. */
  turnsBack: number;
}

/** The texture grows by this many rows at a time. */
const ROW_STEP = 64;
/** Under 'auto', only a point light with at most this range makes do with shadows from walls alone. */
const AUTO_RANGE_METRES = 6;

const centre: Vec3 = [0, 0, 0];
const isWall = ({ wall }: Item): boolean => wall;

export class PolarPlanner implements TechniquePlanner {
  readonly offer: Offer = {
    technique: 'polar',
    takes: ({ light, emitter, casters }, isNamed) =>
      isNamed
        ? !emitter.isSun
        : light instanceof PointLight && light.range <= AUTO_RANGE_METRES && casters.some(isWall),
  };
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    plan.polar = { rows: [], height: 0, sections: [], sectionCount: 0, moved: false };
  }

  update(): void {
    const { polar, sceneLights, inventory } = this.#plan;
    if (inventory.restructured) polar.sections.length = 0;
    polar.moved = inventory.restructured;
    polar.sectionCount = 0;
    let count = 0;
    // In the scene's order, so that rows stay put as ranks change.
    for (const planned of sceneLights) {
      if (planned.index < 0 || planned.shares.polar === 0) continue;
      polar.rows[count] ??= { planned, storey: [0, 0] };
      polar.rows[count].planned = planned;
      findStorey(polar.rows[count].storey, planned.casters, planned.emitter);
      planned.need(FEATURE_SHADOW_LOOKUPS, this.#bit);
      this.#cutWalls(count++, planned);
    }
    polar.rows.length = count;
    polar.height = Math.ceil(count / ROW_STEP) * ROW_STEP;
  }

  possibleFeatures(): number {
    return FEATURE_SHADOW_LOOKUPS;
  }

  /** As it is drawn: the light stays in its storey, and is blocked by walls alone, at its own height. */
  confine(
    light: Light,
    mode: ShadowMode,
    emitter: Emitter,
    casts: (item: Item) => boolean,
  ): Confinement | null {
    const { sceneLights, inventory } = this.#plan;
    const drawn = sceneLights.find((planned) => planned.light === light)?.technique;
    const isPolar = mode === 'polar' || (mode === 'auto' && drawn === 'polar');
    if (!isPolar || emitter.isSun) return null;
    const storey: Vec2 = [0, 0];
    const nearby = inventory.index.query([], emitter.bounds);
    findStorey(
      storey,
      nearby.filter((item) => casts(item) && emitter.reaches(item.box)),
      emitter,
    );
    return {
      startOf: ([x, y, z]) => (y < storey[0] || y > storey[1] ? null : [x, emitter.position[1], z]),
      blocks: isWall,
    };
  }

  #cutWalls(row: number, { casters, emitter }: PlannedLight): void {
    const { polar, inventory } = this.#plan;
    const height = emitter.position[1];
    for (let i = 0; i < casters.length; i++) {
      const item = casters[i];
      if (!item.wall || item.box[1] > height || item.box[4] < height) continue;
      polar.moved ||= item.changedFrame === inventory.frame;
      this.#addSections(row, item, emitter);
    }
  }

  /** One for each meshlet that the light's level may cut within its range. */
  #addSections(row: number, item: Item, { position, range }: Emitter): void {
    const { polar } = this.#plan;
    const end = item.prepared.meshletCount * MeshletLayout.WORDS;
    for (let meshlet = 0; meshlet < end; meshlet += MeshletLayout.WORDS) {
      const radius = placeMeshlet(centre, item, meshlet);
      if (Math.abs(centre[1] - position[1]) > radius || vec3.distance(centre, position) > range + radius)
        continue;

      // The seam runs from the light towards -x.
      const onSeam = Math.abs(centre[2] - position[2]) <= radius && centre[0] - radius <= position[0];
      for (let turnsBack = Number(onSeam); turnsBack >= 0; turnsBack--) {
        polar.sections[polar.sectionCount] ??= { row, item, meshlet, turnsBack };
        const section = polar.sections[polar.sectionCount++];
        section.row = row;
        section.item = item;
        section.meshlet = meshlet;
        section.turnsBack = turnsBack;
      }
    }
  }
}
