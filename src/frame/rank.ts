// Orders the lights that reach the view, so that the best techniques go to those that matter most.
import { vec3 } from 'gl-matrix';
import { boxRadius, distanceToBox } from '../geometry/box.ts';
import type { Plan } from './plan.ts';
import type { PlannedLight } from './planned-light.ts';

/** Evens out flicker, which would otherwise reshuffle the ranks. */
const IMPORTANCE_SECONDS = 0.5;
/** How much more important a rival must be to take a light's volumes. */
const INCUMBENCY = 1.5;
/** A light's volumes cost little until its casters' outlines are this long: a few pieces of furniture. */
const FREE_RADIANS = 8;
/** Beyond that, eight times the cost halves its rank. Brightness still counts for most. */
const COST_POWER = 1 / 3;
/** A sun's walls are taken to be like those of a lamp this far off. */
const SUN_METRES = 5;

/** Sorts the plan's `ranked` lights, most important first. Importance does not depend on where the head is turned. */
export function rankLights({ ranked: lights, sceneLights, viewer, settings }: Plan): void {
  const blend = 1 - Math.exp(-settings.deltaSeconds / IMPORTANCE_SECONDS);
  for (let i = 0; i < lights.length; i++) {
    const planned = lights[i];
    const { light, emitter } = planned;
    const distanceSquared = emitter.isSun ? 0 : vec3.squaredDistance(viewer.position, emitter.position);
    // Roughly the light that arrives near the viewer, less if its whole range looks small from there.
    const brightness = light.candela * Math.max(light.color[0], light.color[1], light.color[2]);
    const arriving = emitter.isSun ? brightness : brightness / (distanceSquared + 4);
    const worth = (light.priority * arriving) / (1 + distanceSquared / emitter.range ** 2);
    const importance =
      sceneLights.length > 1 ? worth / (1 + outlineRadians(planned) / FREE_RADIANS) ** COST_POWER : worth;
    planned.importance += (importance - planned.importance) * (planned.technique === 'culled' ? 1 : blend);

    // An insertion sort: it is stable, and allocates nothing.
    let place = i;
    for (; place > 0 && outranks(planned, lights[place - 1]); place--) lights[place] = lights[place - 1];
    lights[place] = planned;
  }
}

/**
 * Roughly how long its casters' silhouettes are, as the light sees them. Each radian is a wall out to the light's
 * range, so fill follows this. A mesh of more meshlets has more folds, and so more outline for its size.
 */
function outlineRadians({ casters, emitter }: PlannedLight): number {
  let radians = 0;
  for (let i = 0; i < casters.length; i++) {
    const { box, casting, prepared } = casters[i];
    if (casting !== 'solid') continue;
    const radius = boxRadius(box);
    const metres = emitter.isSun ? SUN_METRES : distanceToBox(box, emitter.position);
    radians += (Math.sqrt(prepared.meshletCount) * radius) / (radius + metres + 1e-9);
  }
  return radians;
}

function outranks(a: PlannedLight, b: PlannedLight): boolean {
  return (
    a.importance * (a.technique === 'volume' ? INCUMBENCY : 1) >
    b.importance * (b.technique === 'volume' ? INCUMBENCY : 1)
  );
}
