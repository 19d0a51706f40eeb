import { vec3 } from 'gl-matrix';
import type { Camera, SceneNode, Vec2, Vec3 } from 'gloam';
import { clamp } from '../level/noise.ts';
import type { Stop } from '../level/room.ts';

const RADIANS_PER_PIXEL = 0.006;
const ZOOM_PER_PIXEL = 0.0012;
/** How near to a handle a press must land. */
const GRAB_PIXELS = 28;

/** Dragging turns the view about a point, pans it, or moves one of `handles` across it. Pinch and wheel zoom. */
export class Orbit {
  handles: readonly SceneNode[] = [];
  stereo = false;
  readonly #canvas: HTMLCanvasElement;
  readonly #camera: Camera;
  readonly #pointers = new Map<number, Vec2>();
  #target: Vec3 = [0, 0, 0];
  #yawRadians = 0;
  #pitchRadians = 0;
  #distanceMetres = 1;
  #held: SceneNode | undefined;

  constructor(canvas: HTMLCanvasElement, camera: Camera) {
    this.#canvas = canvas;
    this.#camera = camera;
    canvas.addEventListener('pointerdown', ({ pointerId, offsetX, offsetY }) => {
      canvas.setPointerCapture(pointerId);
      this.#pointers.set(pointerId, [offsetX, offsetY]);
      this.#held = this.#handleAt(offsetX, offsetY);
    });
    canvas.addEventListener('lostpointercapture', ({ pointerId }) => this.#pointers.delete(pointerId));
    canvas.addEventListener('pointermove', (event) => this.#drag(event));
    canvas.addEventListener('contextmenu', (event) => event.preventDefault());
    canvas.addEventListener('wheel', ({ deltaY }) => this.#zoom(Math.exp(deltaY * ZOOM_PER_PIXEL)), {
      passive: true,
    });
  }

  get stop(): Stop {
    const level = this.#distanceMetres * Math.cos(this.#pitchRadians);
    const [x, y, z] = this.#target;
    const height = this.#distanceMetres * Math.sin(this.#pitchRadians);
    const eye: Vec3 = [
      x + level * Math.sin(this.#yawRadians),
      y + height,
      z + level * Math.cos(this.#yawRadians),
    ];
    return { eye, target: this.#target };
  }

  set stop({ eye, target }: Stop) {
    const [x, y, z] = vec3.subtract([0, 0, 0], eye, target);
    this.#target = [...target];
    this.#distanceMetres = Math.hypot(x, y, z);
    this.#yawRadians = Math.atan2(x, z);
    this.#pitchRadians = Math.atan2(y, Math.hypot(x, z));
  }

  /** Where a point is in the canvas, or its left half in stereo, and how many metres a pixel spans there. */
  project(point: Vec3): { x: number; y: number; metresPerPixel: number } {
    const { clientWidth, clientHeight } = this.#canvas;
    const offset = vec3.subtract([0, 0, 0], point, this.#camera.getWorldPosition());
    const [right, up, back] = [0, 1, 2].map((axis) => vec3.dot(offset, this.#axis(axis)));
    const metresPerPixel = (-2 * back * Math.tan(this.#camera.fovYRadians / 2)) / clientHeight;
    const centreX = clientWidth / (this.stereo ? 4 : 2);
    return { x: centreX + right / metresPerPixel, y: clientHeight / 2 - up / metresPerPixel, metresPerPixel };
  }

  #axis(index: number): number[] {
    return this.#camera.worldFromLocal.slice(index * 4, index * 4 + 3);
  }

  #handleAt(canvasX: number, y: number): SceneNode | undefined {
    const x = this.stereo ? canvasX % (this.#canvas.clientWidth / 2) : canvasX;
    return this.handles.find((handle) => {
      const seen = this.project(handle.position);
      return handle.visible && seen.metresPerPixel > 0 && Math.hypot(seen.x - x, seen.y - y) < GRAB_PIXELS;
    });
  }

  #zoom(factor: number): void {
    this.#distanceMetres = clamp(this.#distanceMetres * factor, 0.02, 1e5);
  }

  #slide(point: Vec3, rightPixels: number, downPixels: number): void {
    const { metresPerPixel } = this.project(point);
    vec3.scaleAndAdd(point, point, this.#axis(0), rightPixels * metresPerPixel);
    vec3.scaleAndAdd(point, point, this.#axis(1), -downPixels * metresPerPixel);
  }

  #drag({ pointerId, offsetX, offsetY, shiftKey, buttons }: PointerEvent): void {
    const last = this.#pointers.get(pointerId);
    if (!last) {
      this.#canvas.style.cursor = this.#handleAt(offsetX, offsetY) ? 'move' : 'grab';
      return;
    }
    const now: Vec2 = [offsetX, offsetY];
    const [right, down] = [now[0] - last[0], now[1] - last[1]];
    const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
    this.#pointers.set(pointerId, now);
    if (other) {
      const span = ([x, y]: Vec2): number => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      this.#zoom(span(last) / span(now));
      this.#slide(this.#target, -right / 2, -down / 2);
    } else if (this.#held) this.#slide(this.#held.position, right, down);
    else if (shiftKey || buttons > 1) this.#slide(this.#target, -right, -down);
    else {
      this.#yawRadians -= right * RADIANS_PER_PIXEL;
      this.#pitchRadians = clamp(this.#pitchRadians + down * RADIANS_PER_PIXEL, -1.5, 1.5);
    }
  }
}
