// Where a caster's shadow can fall, judged by its box alone.
import type { Box } from '../../geometry/box.ts';
import type { Vec4 } from '../../math.ts';
import type { Frustum } from '../frustum.ts';
import type { Item } from '../item.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { Viewer } from '../viewer.ts';

/** False only if the shadow misses every view, or every receiver in view. */
export function isShadowSeen(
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
