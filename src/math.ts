// Matrices are column-major and named for their spaces: clipFromWorld = clipFromView * viewFromWorld.
// Plain arrays hold doubles, which keep a scene precise kilometres from the origin, and gl-matrix takes them.

export type Vec2 = [number, number];
export type Vec3 = [number, number, number];
export type Vec4 = [number, number, number, number];
/** x, y, z, w. */
export type Quat = Vec4;
/** Sixteen numbers, column-major. */
export type Mat4 = number[];
/** Linear red, green and blue. */
export type Color = Vec3;

export function createMat4(): Mat4 {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** Several times faster than `Math.hypot`, which guards against overflow and allocates. */
export function length3(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** Negative for a transform that mirrors. */
export function determinant3(m: Mat4): number {
  return (
    m[0] * (m[5] * m[10] - m[6] * m[9]) -
    m[4] * (m[1] * m[10] - m[2] * m[9]) +
    m[8] * (m[1] * m[6] - m[2] * m[5])
  );
}

/** `mat4.translate`, whose unrolled branches are too much code for the plug-in to carry. */
export function translate(out: Mat4, m: Mat4, by: Vec3): Mat4 {
  for (let i = 0; i < 12; i++) out[i] = m[i];
  for (let i = 0; i < 4; i++) out[12 + i] = m[i] * by[0] + m[4 + i] * by[1] + m[8 + i] * by[2] + m[12 + i];
  return out;
}
