import type { Item } from './item.ts';
import type { Plan } from './plan.ts';
import type { FrameStats } from './stats.ts';

/** Fills in the stats that follow from the plan alone. */
export function reportPlan(stats: FrameStats, plan: Plan): void {
  stats.triangles = countTriangles(plan.opaque) + countTriangles(plan.blended);
  stats.lights.length = plan.sceneLights.length;
  for (let i = 0; i < stats.lights.length; i++) {
    const planned = plan.sceneLights[i];
    const { light, index, technique, casters } = planned;
    const casting = index >= 0 && technique !== 'off';
    stats.lights[i] ??= { name: '', technique, casters: 0, casterTriangles: 0, mapSize: 0 };
    const entry = stats.lights[i];
    entry.name = light.name;
    entry.technique = index < 0 ? 'culled' : technique;
    entry.mapSize = index < 0 ? 0 : planned.mapSize;
    entry.casters = casting ? casters.length : 0;
    entry.casterTriangles = casting ? countTriangles(casters) : 0;
  }
  stats.notices.length = 0;
  if (plan.notices.size > 0) stats.notices.push(...plan.notices);
}

export function countTriangles(items: readonly Item[]): number {
  let indices = 0;
  for (let i = 0; i < items.length; i++) indices += items[i].prepared.indices.length;
  return indices / 3;
}
