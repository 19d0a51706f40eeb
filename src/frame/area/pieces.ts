// Cuts a rectangle into pieces for a light query, which casts one ray to each.

import { vec3 } from 'gl-matrix';
import { clamp, type Vec3 } from '../../math.ts';
import type { RectLight } from '../../scene/rect-light.ts';
import type { Emitter } from '../emitter.ts';
import { windowAt } from '../falloff.ts';
import type { Source } from '../technique.ts';

const PIECES = 16;

/** Each piece gives its luminance times its solid angle, so the sum is right however near the point is. */
export function piecesOf({ width, height }: RectLight, emitter: Emitter, point: Vec3): Source[] {
  const { position, right, up, axis } = emitter;
  const offset = vec3.subtract([0, 0, 0], point, position);
  const [x, y, z] = [right, up, axis].map((each) => vec3.dot(offset, each));
  const scale = z > 0 ? windowAt(emitter, vec3.length(offset)) / (width * height) : 0;
  /** The solid angle between the point's foot on the rectangle's plane and a corner, with a sign. */
  const towards = (u: number, v: number): number =>
    Math.atan2((u - x) * (v - y), Math.abs(z) * Math.hypot(u - x, v - y, z));

  const columns = clamp(2 ** Math.round(Math.log2((PIECES * width) / height) / 2), 1, PIECES);
  const rows = PIECES / columns;
  const [a, b] = [width / columns / 2, height / rows / 2];
  return Array.from({ length: PIECES }, (_, i): Source => {
    // Its middle, in half pieces from the rectangle's corner.
    const across = 2 * (i % columns) + 1;
    const along = 2 * Math.floor(i / columns) + 1;
    const u = across * a - width / 2;
    const v = along * b - height / 2;
    const steradians =
      towards(u + a, v + b) - towards(u - a, v + b) - towards(u + a, v - b) + towards(u - a, v - b);
    // Staggered, so that a straight edge hides the pieces one by one, and not a whole row at once.
    const aimU = u + a * (along / rows - 1);
    const aimV = v - b * (across / columns - 1);
    const aim = vec3.scaleAndAdd(
      [0, 0, 0],
      vec3.scaleAndAdd([0, 0, 0], position, right, aimU),
      up,
      aimV,
    ) as Vec3;
    return { position: [...aim, 1], falloff: steradians * scale };
  });
}
