import { mat4, vec3 } from 'gl-matrix';
import { GloamError } from '../errors.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import type { Box } from '../geometry/box.ts';
import { createMat4, determinant3, length3, type Mat4, type Vec3, type Vec4 } from '../math.ts';
import {
  createFrustum,
  type Frustum,
  holdsBox,
  isInside,
  LEFT_PLANE,
  planesOutside,
  RIGHT_PLANE,
  setFrustum,
} from './frustum.ts';
import type { View, Viewport } from './view.ts';

/** The GPU's origin is the nearest corner of this grid, so single precision is spent near the viewer. */
const ORIGIN_GRID_METRES = 64;

/** A view, with what follows from its matrices. */
export class Eye {
  /** Reversed Z with no far plane: depth is near / distance, so nothing can clip a volume's far end. */
  readonly clipFromWorld: Mat4 = createMat4();
  readonly frustum: Frustum = createFrustum();
  readonly position: Vec3 = [0, 0, 0];
  /** Takes (x, y, 1) in normalised device coordinates to a ray one unit long along the axis. Columns of 3. */
  readonly rayFromNdc: number[] = createMat4().slice(0, 9);
  readonly viewport: Viewport = { x: 0, y: 0, width: 1, height: 1 };
  nearMetres = 0;
  /** It sees the world as in a mirror, by its pose or its projection, so front faces appear clockwise. */
  mirrored = false;
  /** At the middle of the view. */
  pixelsPerRadian = 0;

  set({ worldFromView, clipFromView, nearMetres, viewport }: View): void {
    mat4.copy(projection, clipFromView);
    projection[2] = projection[6] = projection[10] = 0;
    projection[14] = nearMetres;
    const invertible =
      mat4.invert(inverse, worldFromView) && mat4.multiply(this.clipFromWorld, projection, inverse);
    if (
      !invertible ||
      !mat4.invert(inverse, projection) ||
      !(nearMetres > 0) ||
      !Number.isFinite(inverse[0] + this.clipFromWorld[15])
    ) {
      throw new GloamError(
        'invalid-argument',
        'A view needs a finite pose with no zero scale, a perspective projection, and a near plane above 0.',
      );
    }
    setFrustum(this.frustum, this.clipFromWorld);
    for (let row = 0; row < 3; row++) {
      this.position[row] = worldFromView[12 + row];
      for (let column = 0; column < 3; column++) {
        const source = (column === 2 ? 3 : column) * 4;
        this.rayFromNdc[column * 3 + row] =
          worldFromView[row] * inverse[source] +
          worldFromView[4 + row] * inverse[source + 1] +
          worldFromView[8 + row] * inverse[source + 2];
      }
    }
    this.viewport.x = viewport.x;
    this.viewport.y = viewport.y;
    this.viewport.width = viewport.width;
    this.viewport.height = viewport.height;
    this.nearMetres = nearMetres;
    // Clip space's X, Y and W are usually right, up and ahead, which is a left-handed set.
    for (let i = 0; i < 12; i += 4) projection[i + 2] = projection[i + 3];
    this.mirrored = determinant3(projection) * determinant3(worldFromView) > 0;
    this.pixelsPerRadian = (Math.abs(projection[5]) * viewport.height) / 2;
  }

  /** The ray through one of the view's four corners. */
  cornerRay(out: Vec3, corner: number): Vec3 {
    const m = this.rayFromNdc;
    for (let i = 0; i < 3; i++)
      out[i] = (corner & 1 ? m[i] : -m[i]) + (corner & 2 ? m[3 + i] : -m[3 + i]) + m[6 + i];
    return out;
  }
}

const projection = createMat4();
const inverse = createMat4();
const ray: Vec3 = [0, 0, 0];

/** All the eyes of a frame. Whatever is decided from it is the same for each of them. */
export class Viewer {
  readonly eyes: Eye[] = [];
  /** Midway between the eyes. */
  readonly position: Vec3 = [0, 0, 0];
  /** Holds every eye and its near rectangle. It moves in steps, so a tremor does not void cached silhouettes. */
  readonly sphere: Vec4 = [0, 0, 0, 0];
  /** How far the farthest eye is from `position`. */
  eyeSpread = 0;
  readonly origin: Vec3 = [0, 0, 0];

  update(views: readonly View[]): void {
    if (views.length < 1 || views.length > MAX_VIEWS) {
      throw new GloamError(
        'invalid-argument',
        `A frame takes 1 to ${MAX_VIEWS} views, but was given ${views.length}.`,
      );
    }
    const { eyes, position, sphere } = this;
    eyes.length = views.length;
    vec3.zero(position);
    for (let i = 0; i < views.length; i++) {
      eyes[i] ??= new Eye();
      eyes[i].set(views[i]);
      vec3.scaleAndAdd(position, position, eyes[i].position, 1 / views.length);
    }

    let radius = 0;
    this.eyeSpread = 0;
    for (const eye of eyes) {
      this.eyeSpread = Math.max(this.eyeSpread, vec3.distance(position, eye.position));
      for (let corner = 0; corner < 4; corner++) {
        eye.cornerRay(ray, corner);
        radius = Math.max(radius, this.eyeSpread + length3(ray[0], ray[1], ray[2]) * eye.nearMetres);
      }
    }
    const step = 2 ** Math.floor(Math.log2(radius) - 1);
    for (let i = 0; i < 3; i++) {
      sphere[i] = Math.round(position[i] / step) * step;
      this.origin[i] = Math.round(position[i] / ORIGIN_GRID_METRES) * ORIGIN_GRID_METRES;
    }
    sphere[3] = (Math.ceil(radius / step) + 1) * step;
  }

  /** A bit for each eye that may see some of the box. Only the eyes in `among` are asked. */
  eyesSeeing(box: Box, among = -1): number {
    let seeing = 0;
    for (let i = 0; i < this.eyes.length; i++) {
      if (among & (1 << i) && planesOutside(this.eyes[i].frustum, box) === 0) seeing |= 1 << i;
    }
    return seeing;
  }

  /** Whether there are two eyes, left and right of each other, and one cull mode suits both. */
  get isPair(): boolean {
    const { eyes } = this;
    if (eyes.length !== 2 || eyes[0].mirrored !== eyes[1].mirrored) return false;
    const left = eyes[0].viewport;
    const right = eyes[1].viewport;
    return right.x >= left.x + left.width && left.y === right.y && left.height === right.height;
  }

  /** Of a pair: whether nothing in the box, as the eyes in `seenBy` draw it, can spill into the other's picture. */
  keepsApart(box: Box, seenBy: number): boolean {
    return (
      (!(seenBy & 1) || isInside(this.eyes[0].frustum, RIGHT_PLANE, box)) &&
      (!(seenBy & 2) || isInside(this.eyes[1].frustum, LEFT_PLANE, box))
    );
  }

  /** A bit for each eye that sees all of it. */
  eyesHolding(box: Box): number {
    let holding = 0;
    for (let i = 0; i < this.eyes.length; i++) if (holdsBox(this.eyes[i].frustum, box)) holding |= 1 << i;
    return holding;
  }
}
