import type { Vec3 } from 'gloam';
import { MathUtils, Matrix4, Vector3 } from 'three';
import type { View } from '../../src/frame/view.ts';

export interface Head {
  eye: Vec3;
  target: Vec3;
  /** Pixels per eye. */
  width?: number;
  height?: number;
  fovDegrees?: number;
  nearMetres?: number;
  ipdMetres?: number;
  /** Turns each eye outwards, as some headsets do. */
  cantDegrees?: number;
  /** Shifts each frustum outwards and down, by this share of its half width. */
  skew?: number;
}

/** Two eyes side by side, left first. */
export function stereoViews(head: Head): View[] {
  const { width = 160, height = width, fovDegrees = 70, nearMetres = 0.05 } = head;
  const { ipdMetres = 0.064, cantDegrees = 0, skew = 0 } = head;
  const eye = new Vector3(...head.eye);
  const worldFromHead = new Matrix4()
    .lookAt(eye, new Vector3(...head.target), new Vector3(0, 1, 0))
    .setPosition(eye);
  const halfY = nearMetres * Math.tan(MathUtils.degToRad(fovDegrees) / 2);
  const halfX = (halfY * width) / height;
  return [-1, 1].map((side, index) => {
    const headFromView = new Matrix4().makeRotationY(MathUtils.degToRad(-side * cantDegrees));
    headFromView.setPosition((side * ipdMetres) / 2, 0, 0);
    const [x, y] = [side * skew * halfX, -0.5 * skew * halfY];
    const clipFromView = new Matrix4();
    clipFromView.makePerspective(x - halfX, x + halfX, y + halfY, y - halfY, nearMetres, nearMetres * 4000);
    return {
      worldFromView: headFromView.premultiply(worldFromHead).elements,
      clipFromView: clipFromView.elements,
      nearMetres,
      viewport: { x: index * width, y: 0, width, height },
    };
  });
}
