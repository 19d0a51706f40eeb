// The pixels in which an eye can see anything that a light reaches.
import { type Box, isEmptyBox } from '../../geometry/box.ts';
import { clamp, type Mat4, type Vec4 } from '../../math.ts';
import type { Emitter } from '../emitter.ts';
import type { Viewport } from '../view.ts';
import type { Eye } from '../viewer.ts';

/** In normalised device coordinates: left, bottom, right, top. */
const bounds: Vec4 = [0, 0, 0, 0];
const hull: Vec4 = [0, 0, 0, 0];
/** Clip-space x, y and w of up to eight points. */
const points = new Float64Array(24);
/** A wider cone than this is better bounded by its sphere than by a pyramid. */
const MIN_CONE_COSINE = 0.3;

export function findScissor(out: Viewport, eye: Eye, emitter: Emitter, receivers: Box): void {
  if (isEmptyBox(receivers)) {
    out.width = out.height = 0;
    return;
  }
  const m = eye.clipFromWorld;
  bounds[0] = bounds[1] = -1;
  bounds[2] = bounds[3] = 1;

  for (let corner = 0; corner < 8; corner++) {
    project(
      corner,
      m,
      receivers[corner & 1 ? 3 : 0],
      receivers[corner & 2 ? 4 : 1],
      receivers[corner & 4 ? 5 : 2],
    );
  }
  narrowToHull(8, eye.nearMetres);
  if (!emitter.isSun) narrowToSphere(m, emitter);
  if (emitter.coneCosine > MIN_CONE_COSINE) narrowToCone(eye, emitter);

  // A pixel of margin covers rounding, and the samples that lie off a pixel's centre.
  const { x, y, width, height } = eye.viewport;
  const left = clamp(Math.floor(((1 + bounds[0]) / 2) * width) - 1, 0, width);
  const top = clamp(Math.floor(((1 - bounds[3]) / 2) * height) - 1, 0, height);
  out.x = x + left;
  out.y = y + top;
  out.width = clamp(Math.ceil(((1 + bounds[2]) / 2) * width) + 1, left, width) - left;
  out.height = clamp(Math.ceil(((1 - bounds[1]) / 2) * height) + 1, top, height) - top;
}

function project(point: number, m: Mat4, x: number, y: number, z: number): void {
  points[point * 3] = m[0] * x + m[4] * y + m[8] * z + m[12];
  points[point * 3 + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
  points[point * 3 + 2] = m[3] * x + m[7] * y + m[11] * z + m[15];
}

/** The hull's part in front of the near plane has corners at the points, or where lines between them cross it. */
function narrowToHull(count: number, near: number): void {
  hull[0] = hull[1] = Infinity;
  hull[2] = hull[3] = -Infinity;
  for (let a = 0; a < count * 3; a += 3) {
    if (points[a + 2] < near) continue;
    for (let b = 0; b < count * 3; b += 3) {
      if (b !== a && points[b + 2] >= near) continue;
      const t = b === a ? 0 : (points[a + 2] - near) / (points[a + 2] - points[b + 2]);
      for (let axis = 0; axis < 2; axis++) {
        const ndc =
          (points[a + axis] + (points[b + axis] - points[a + axis]) * t) / (b === a ? points[a + 2] : near);
        hull[axis] = Math.min(hull[axis], ndc);
        hull[axis + 2] = Math.max(hull[axis + 2], ndc);
      }
    }
  }
  for (let axis = 0; axis < 2; axis++) {
    bounds[axis] = Math.max(bounds[axis], hull[axis]);
    bounds[axis + 2] = Math.min(bounds[axis + 2], hull[axis + 2]);
  }
}

/** The plane x = a·w touches the sphere where (x − a·w)² = r²|X − a·W|², with X and W the matrix's rows. */
function narrowToSphere(m: Mat4, { position, range }: Emitter): void {
  project(0, m, position[0], position[1], position[2]);
  const w = points[2];
  const r2 = range * range;
  const a = w * w - r2 * (m[3] * m[3] + m[7] * m[7] + m[11] * m[11]);
  if (w <= 0 || a <= 0) return;
  for (let axis = 0; axis < 2; axis++) {
    const b = points[axis] * w - r2 * (m[axis] * m[3] + m[axis + 4] * m[7] + m[axis + 8] * m[11]);
    const c = points[axis] ** 2 - r2 * (m[axis] ** 2 + m[axis + 4] ** 2 + m[axis + 8] ** 2);
    const root = Math.sqrt(Math.max(b * b - a * c, 0));
    bounds[axis] = Math.max(bounds[axis], (b - root) / a);
    bounds[axis + 2] = Math.min(bounds[axis + 2], (b + root) / a);
  }
}

function narrowToCone(
  eye: Eye,
  { position: p, axis, right, up, range, coneSine, coneCosine }: Emitter,
): void {
  // Far enough for any scene, near enough to leave the apex some precision.
  if (range > 1e6) return;
  const spread = (range * coneSine) / coneCosine;
  for (let corner = 0; corner < 5; corner++) {
    const along = corner === 4 ? 0 : range;
    const u = corner === 4 ? 0 : corner & 1 ? spread : -spread;
    const v = corner === 4 ? 0 : corner & 2 ? spread : -spread;
    const x = p[0] + axis[0] * along + right[0] * u + up[0] * v;
    const y = p[1] + axis[1] * along + right[1] * u + up[1] * v;
    project(corner, eye.clipFromWorld, x, y, p[2] + axis[2] * along + right[2] * u + up[2] * v);
  }
  narrowToHull(5, eye.nearMetres);
}
