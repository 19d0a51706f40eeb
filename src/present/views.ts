import { mat4 } from 'gl-matrix';
import { checkPositive, invalid, requireVector } from '../check.ts';
import type { View, Viewport } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import { createMat4, determinant3, type Vec3 } from '../math.ts';
import type { Camera } from '../scene/camera.ts';

export function createView(): View {
  return {
    worldFromView: createMat4(),
    clipFromView: createMat4(),
    nearMetres: 0.05,
    viewport: { x: 0, y: 0, width: 1, height: 1 },
  };
}

export function setViewport(out: Viewport, x: number, y: number, width: number, height: number): void {
  out.x = x;
  out.y = y;
  out.width = width;
  out.height = height;
}

const scratch: Vec3 = [0, 0, 0];

/** What a camera sees on a flat screen: one view, or two parallel eyes side by side. */
export class CameraViews {
  readonly #mono = [createView()];
  readonly #stereo = [createView(), createView()];

  /** `ipdMetres` is null for one view. */
  pose(camera: Camera, width: number, height: number, ipdMetres: number | null): readonly View[] {
    const views = ipdMetres === null || width < 2 ? this.#mono : this.#stereo;
    const eyeWidth = Math.floor(width / views.length);
    const worldFromCamera = camera.updateWorld();
    for (let i = 0; i < views.length; i++) {
      const view = views[i];
      // A camera from a file may sit below a scaled node. Its eyes and near plane are in metres all the same.
      mat4.getScaling(scratch, worldFromCamera);
      for (let axis = 0; axis < 3; axis++) scratch[axis] = 1 / scratch[axis];
      mat4.scale(view.worldFromView, worldFromCamera, scratch);
      scratch[0] = (i - (views.length - 1) / 2) * (ipdMetres ?? 0);
      scratch[1] = scratch[2] = 0;
      mat4.translate(view.worldFromView, view.worldFromView, scratch);
      mat4.perspectiveZO(
        view.clipFromView,
        camera.fovYRadians,
        eyeWidth / height,
        camera.nearMetres,
        Infinity,
      );
      view.nearMetres = camera.nearMetres;
      setViewport(view.viewport, i * eyeWidth, 0, eyeWidth, height);
    }
    return views;
  }
}

/** Checks an app's own views against the canvas that they are to lie in. */
export function checkViews(
  views: readonly View[],
  canvasWidth: number,
  canvasHeight: number,
): readonly View[] {
  if (!Array.isArray(views) || views.length < 1 || views.length > MAX_VIEWS) {
    throw invalid('The number of views', `from 1 to ${MAX_VIEWS}`, views?.length);
  }
  for (const view of views) {
    requireVector('View.worldFromView', view?.worldFromView, 16);
    requireVector('View.clipFromView', view.clipFromView, 16);
    const { worldFromView, clipFromView } = view;
    if (determinant3(worldFromView) === 0) throw invalid('View.worldFromView', 'invertible', worldFromView);
    if (clipFromView[11] === 0) throw invalid('View.clipFromView', 'a perspective projection', clipFromView);
    checkPositive('View.nearMetres', view.nearMetres);
    const { x, y, width, height } = view.viewport ?? {};
    const inside = x >= 0 && y >= 0 && x + width <= canvasWidth && y + height <= canvasHeight;
    if (!(inside && width > 0 && height > 0 && [x, y, width, height].every(Number.isInteger))) {
      const wanted = `whole pixels within the canvas of ${canvasWidth} × ${canvasHeight}`;
      throw invalid('View.viewport', wanted, `${width} × ${height} at ${x}, ${y}`);
    }
  }
  return views;
}
