import type { Mat4 } from '../math.ts';

/** Pixels, from the top left. */
export interface Viewport {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** One eye. */
export interface View {
  worldFromView: Mat4;
  /** Any perspective projection, asymmetric or not. Its Z row is ignored: Gloam builds its own. */
  clipFromView: Mat4;
  nearMetres: number;
  /** Where the view lies in its target. */
  viewport: Viewport;
}
