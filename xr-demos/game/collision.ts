// Walkers are discs on a flat floor, and obstacles are rectangles.
import type { Vec3 } from 'gloam';
import { clamp } from '../level/noise.ts';
import type { Area } from '../level/room.ts';

export const BODY_RADIUS_METRES = 0.25;
/** Less than the radius, so that no step carries a centre into an obstacle, however long the frame. */
const STEP_METRES = 0.1;

/** Returns whether the disc touched the area. */
function pushOut(position: Vec3, { min, max }: Area): boolean {
  const x = position[0] - clamp(position[0], min[0], max[0]);
  const z = position[2] - clamp(position[2], min[1], max[1]);
  const distance = Math.sqrt(x * x + z * z);
  if (distance >= BODY_RADIUS_METRES - 1e-6 || distance === 0) return false;
  position[0] += x * (BODY_RADIUS_METRES / distance - 1);
  position[2] += z * (BODY_RADIUS_METRES / distance - 1);
  return true;
}

/** Moves `position` over the floor. At an obstacle it slides along, or stops. */
export function move(
  position: Vec3,
  x: number,
  z: number,
  obstacles: readonly Area[],
  atObstacle: 'slide' | 'stop' = 'slide',
): void {
  const steps = Math.ceil(Math.sqrt(x * x + z * z) / STEP_METRES);
  for (let step = 0; step < steps; step++) {
    const [fromX, , fromZ] = position;
    position[0] += x / steps;
    position[2] += z / steps;
    let touched = false;
    for (const area of obstacles) touched = pushOut(position, area) || touched;
    if (!touched || atObstacle === 'slide') continue;
    position[0] = fromX;
    position[2] = fromZ;
    return;
  }
}

export function floorDistance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[2] - b[2]) ** 2);
}
