// Fits the sun's cascades, once, to all eyes. Each is a sphere round a shell of the view, so its size does
// not change as the head turns, and it moves by whole texels, so its edges do not crawl.
import { vec3 } from 'gl-matrix';
import { type Box, boxSupport } from '../../geometry/box.ts';
import type { Mat4, Vec3, Vec4 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';
import type { Viewer } from '../viewer.ts';

/** Each cascade reaches this many times as far as the one before. */
const SPLIT_RATIO = 3;
/** A cascade moves in steps of this share of its side, so most frames find it where it was, and cached. */
const STEP_SHARE = 1 / 32;
/** A view wider than this gains little from a cascade that leans forward. Centred, one ignores head turns. */
const MAX_LEANING_RADIANS = Math.PI / 4;
const ANGLE_STEP_RADIANS = Math.PI / 64;

const ray: Vec3 = [0, 0, 0];
const forward: Vec3 = [0, 0, 0];
const centre: Vec3 = [0, 0, 0];

/** Rounds up in steps of a quarter octave, so that a value which wavers gives a steady one. */
export function steadyCeiling(value: number): number {
  return 2 ** (Math.ceil(Math.log2(value) * 4) / 4);
}

/** A scene smaller than the shadow distance draws the inner cascades in. The last always reaches the end. */
export function splitCascades(
  ends: Vec4,
  count: number,
  shadowDistance: number,
  sceneDiameter: number,
): void {
  const reach = Math.min(shadowDistance, steadyCeiling(sceneDiameter));
  for (let i = 0; i < 4; i++)
    ends[i] = i < count - 1 ? reach / SPLIT_RATIO ** (count - 1 - i) : shadowDistance;
}

/** Sets `forward` to the middle of all views, and returns the angle from there to their farthest corner. */
function viewCone({ eyes }: Viewer): number {
  vec3.zero(forward);
  for (let i = 0; i < eyes.length * 4; i++)
    vec3.add(forward, forward, vec3.normalize(ray, eyes[i >> 2].cornerRay(ray, i & 3)));
  vec3.normalize(forward, forward);
  let angle = 0;
  for (let i = 0; i < eyes.length * 4; i++)
    angle = Math.max(angle, vec3.angle(forward, eyes[i >> 2].cornerRay(ray, i & 3)));
  // The offset keeps round fields of view off a step's edge, where rounding could flip them.
  return Math.ceil(angle / ANGLE_STEP_RADIANS + 0.01) * ANGLE_STEP_RADIANS;
}

/**
 * Covers all that any eye sees within `endMetres` of the viewer, in the share `inner` of a tile.
 * Depth spans the whole of `casters`, so those behind the viewer or far above it still cast.
 */
export function fitCascade(
  clipFromWorld: Mat4,
  emitter: Emitter,
  viewer: Viewer,
  endMetres: number,
  casters: Box,
  inner: number,
): Mat4 {
  const angle = viewCone(viewer);
  // The eyes' cones have their tips apart. This much more holds them all.
  const slack = 2 ** Math.ceil(Math.log2(viewer.eyeSpread + endMetres / 64));
  const lean = angle < MAX_LEANING_RADIANS ? (endMetres + slack) / (2 * Math.cos(angle)) : 0;
  const radius = lean > 0 ? lean + slack : endMetres;
  vec3.scaleAndAdd(centre, viewer.position, forward, lean);

  clipFromWorld.fill(0);
  clipFromWorld[15] = 1;
  for (let row = 0; row < 3; row++) {
    const axis = row === 0 ? emitter.right : row === 1 ? emitter.up : emitter.axis;
    const upper = boxSupport(casters, axis[0], axis[1], axis[2]);
    const lower = -boxSupport(casters, -axis[0], -axis[1], -axis[2]);
    const casterRadius = steadyCeiling(Math.max((upper - lower) / 2, endMetres * 1e-6) * 1.01);
    // Where there are no casters there is no shadow, so a small scene gets all the texels. Receivers beyond
    // it read the tile's rim, which a second border keeps out of any filter's reach of a caster.
    const halfForCasters = casterRadius / ((row === 2 ? 1 : 2 * inner - 1) - STEP_SHARE);
    const halfForView = radius / (inner - STEP_SHARE);
    const fitCasters = row === 2 || halfForCasters < halfForView;
    const half = fitCasters ? halfForCasters : halfForView;
    const step = half * 2 * STEP_SHARE;
    const middle = Math.round((fitCasters ? (lower + upper) / 2 : vec3.dot(centre, axis)) / step) * step;
    const scale = row === 2 ? -0.5 / half : 1 / half;
    for (let i = 0; i < 3; i++) clipFromWorld[i * 4 + row] = axis[i] * scale;
    clipFromWorld[12 + row] = (row === 2 ? 0.5 : 0) - middle * scale;
  }
  return clipFromWorld;
}
