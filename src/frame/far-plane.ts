// Fill is what volumes cost, so each caster's volume is cut as short as its receivers allow: by the plane
// that touches the light's range, or by a side of the receivers' box, whichever stretches it least.
// A floor tile's volume is then as thin as the tile, where an uncut one would fill the screen.
import type { Box } from '../geometry/box.ts';
import { clamp, type Vec3, type Vec4 } from '../math.ts';
import type { Emitter } from './emitter.ts';

/** Past this, a volume that ends on a plane is no smaller than an infinite one, and less precise. */
const MAX_STRETCH = 1000;
/** Keeps the far end clear of the last receiver, relative to the distance that the light travels. */
const CLEARANCE = 0.004;
/** Sunlight that meets a plane more obliquely than this would travel too far to reach it. */
const MIN_SUN_COSINE = 0.05;

export interface FarEnd {
  /** It faces away from the light. */
  readonly plane: Vec4;
  /** Where the caster's centre lands on it. */
  readonly apex: Vec3;
  /** Holds the caster, pushed as far as any of it goes. With the caster's own box, it bounds the volume. */
  readonly box: Box;
}

export type FarEndKind = 'finite' | 'infinite' | 'unneeded';

/** A candidate's normal, and along it from the light: the caster's start, and the last receiver. */
const candidate = { x: 0.5, y: 0.5, z: 0.5, start: 0.5, end: 0.5, stretch: 0.5 };
const best = { ...candidate };

/** `viewer` is a sphere. 'unneeded' means that the caster lies beyond everything it could shadow. */
export function findFarEnd(
  out: FarEnd,
  caster: Box,
  emitter: Emitter,
  receivers: Box,
  viewer: Vec4,
): FarEndKind {
  const light = emitter.position;
  const sun = emitter.isSun;
  best.stretch = sun ? Infinity : MAX_STRETCH;
  best.start = Number.NaN;

  // The direction to the caster's nearest point, and then that direction's three axes.
  const x = sun ? -light[0] : clamp(light[0], caster[0], caster[3]) - light[0];
  const y = sun ? -light[1] : clamp(light[1], caster[1], caster[4]) - light[1];
  const z = sun ? -light[2] : clamp(light[2], caster[2], caster[5]) - light[2];
  const length = Math.sqrt(x * x + y * y + z * z);
  for (let i = 0; i < 4 && length > 0; i++) {
    candidate.x = i === 0 ? x / length : i === 1 ? Math.sign(x) : 0;
    candidate.y = i === 0 ? y / length : i === 2 ? Math.sign(y) : 0;
    candidate.z = i === 0 ? z / length : i === 3 ? Math.sign(z) : 0;
    consider(caster, emitter, receivers);
  }
  if (Number.isNaN(best.start)) return 'infinite';
  if (best.start > best.end) return 'unneeded';

  const { plane, apex, box } = out;
  plane[0] = best.x;
  plane[1] = best.y;
  plane[2] = best.z;
  const lightAlong = (best.x * light[0] + best.y * light[1] + best.z * light[2]) * light[3];
  const viewerAlong = best.x * viewer[0] + best.y * viewer[1] + best.z * viewer[2] + viewer[3] - lightAlong;
  const casterEnd =
    best.x * caster[best.x > 0 ? 3 : 0] +
    best.y * caster[best.y > 0 ? 4 : 1] +
    best.z * caster[best.z > 0 ? 5 : 2] -
    lightAlong;
  // Vertices past the plane stay where they are, and there the count means nothing. Z-pass must not start there.
  let end = viewerAlong > best.end ? Math.max(best.end, casterEnd) : best.end;
  end += CLEARANCE * (sun ? end - best.start + Math.abs(viewerAlong - end) : end);
  plane[3] = -(end + lightAlong);

  let centreAlong = -lightAlong;
  for (let i = 0; i < 3; i++) centreAlong += (plane[i] * (caster[i] + caster[i + 3])) / 2;
  const sunCosine = -(best.x * light[0] + best.y * light[1] + best.z * light[2]);
  for (let i = 0; i < 6; i++) {
    const from = light[i % 3];
    box[i] = sun
      ? caster[i] - (from * (end - best.start)) / sunCosine
      : from + ((caster[i] - from) * end) / best.start;
    if (i >= 3) continue;
    const centre = (caster[i] + caster[i + 3]) / 2;
    apex[i] = sun
      ? centre - (from * (end - centreAlong)) / sunCosine
      : from + ((centre - from) * end) / centreAlong;
  }
  return 'finite';
}

function consider(caster: Box, emitter: Emitter, receivers: Box): void {
  const { x, y, z } = candidate;
  const light = emitter.position;
  const lightAlong = x * light[0] + y * light[1] + z * light[2];
  const offset = lightAlong * light[3];
  const start = x * caster[x > 0 ? 0 : 3] + y * caster[y > 0 ? 1 : 4] + z * caster[z > 0 ? 2 : 5] - offset;
  const last =
    x * receivers[x > 0 ? 3 : 0] + y * receivers[y > 0 ? 4 : 1] + z * receivers[z > 0 ? 5 : 2] - offset;
  const end = Math.min(last, emitter.range);
  if (emitter.isSun ? -lightAlong < MIN_SUN_COSINE : !(start > 0)) return;
  const stretch = emitter.isSun ? (end - start) / -lightAlong : end / start;
  if (stretch >= best.stretch) return;
  best.x = x;
  best.y = y;
  best.z = z;
  best.start = start;
  best.end = end;
  best.stretch = stretch;
}
