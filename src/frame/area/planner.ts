// Rectangles. To every other technique, each is a light at its middle that shines into half of space.
import { FEATURE_SHADOW_LOOKUPS } from '../../generated/layouts.ts';
import type { Vec3 } from '../../math.ts';
import type { Light } from '../../scene/lights.ts';
import { RectLight } from '../../scene/rect-light.ts';
import type { Emitter } from '../emitter.ts';
import type { Plan } from '../plan.ts';
import type { Source, TechniquePlanner } from '../technique.ts';
import { piecesOf } from './pieces.ts';

declare module '../plan.ts' {
  interface Plan {
    /** By each light's `index`. */
    rectangles: Rectangle[];
  }
}

export interface Rectangle {
  /** Zero for any other light. */
  halfWidth: number;
  halfHeight: number;
  /** Its map is read with a filter of its own shape. */
  isSoft: boolean;
}

export class AreaPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    plan.rectangles = [];
  }

  update(): void {
    const { lights, rectangles, settings } = this.#plan;
    for (const planned of lights) {
      const { light, index } = planned;
      const isRect = light instanceof RectLight;
      rectangles[index] ??= { halfWidth: 0, halfHeight: 0, isSoft: false };
      rectangles[index].halfWidth = isRect ? light.width / 2 : 0;
      rectangles[index].halfHeight = isRect ? light.height / 2 : 0;
      rectangles[index].isSoft =
        isRect && light.shadowFilter !== 'hard' && settings.quality.softAreaShadows !== false;
      if (isRect) planned.need(FEATURE_SHADOW_LOOKUPS, this.#bit);
    }
    rectangles.length = lights.length;
  }

  possibleFeatures(): number {
    return FEATURE_SHADOW_LOOKUPS;
  }

  sourcesOf(light: Light, emitter: Emitter, point: Vec3): Source[] {
    return light instanceof RectLight ? piecesOf(light, emitter, point) : [];
  }
}
