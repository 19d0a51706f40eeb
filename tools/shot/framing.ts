import { mat4, quat, vec3 } from 'gl-matrix';
import type { Camera, Scene, Vec3 } from 'gloam';
import { type Box, boxRadius, isEmptyBox } from '../../src/geometry/box.ts';
import { clamp, createMat4 } from '../../src/math.ts';
import { DEFAULT_SIZE, type StageOptions } from './options.ts';
import { Survey } from './survey.ts';

/** From the scene's centre to an eye that frames it: in front, to the right and above. */
const FRAMING_DIRECTION = vec3.normalize([0, 0, 0], [0.55, 0.5, 1]);

/** The scale of the picture. Defaults follow it, so that they suit a ring and a mountain alike. */
export interface Framing {
  bounds: Box;
  /** The point that the picture is about, and how far it is from the eye. */
  subject: Vec3;
  subjectMetres: number;
  /** From the eye to the far side of the scene. */
  farMetres: number;
}

/** glTF lets a camera's node be scaled or mirrored, and says to ignore that. */
function copyOrientation(camera: Camera, from: Camera): void {
  const m = from.updateWorld();
  const turn = mat4.targetTo(createMat4(), [0, 0, 0], [-m[8], -m[9], -m[10]], [m[4], m[5], m[6]]);
  quat.normalize(camera.rotation, mat4.getRotation(camera.rotation, turn));
}

/** Places the scene's camera from the flags, or else from the file's camera, or else to see everything. */
export function frameScene(scene: Scene, fileCamera: Camera | undefined, options: StageOptions): Framing {
  const { camera } = scene;
  const survey = new Survey(scene);
  const bounds = [survey.casterBounds, survey.bounds].find((box) => !isEmptyBox(box)) ?? [
    -1, -1, -1, 1, 1, 1,
  ];
  const centre = vec3.lerp([0, 0, 0], bounds.slice(0, 3), bounds.slice(3), 0.5) as Vec3;
  const radius = boxRadius(bounds) || 1;

  if (options.fov !== undefined) camera.fovYRadians = (options.fov * Math.PI) / 180;
  else if (fileCamera) camera.fovYRadians = fileCamera.fovYRadians;
  const [width, height] = options.size ?? DEFAULT_SIZE;
  const tanY = Math.tan(camera.fovYRadians / 2);
  const tanX = (tanY * width) / height;
  const halfIpd = (options.ipd ?? 0) / 2;

  const target = options.target ?? centre;
  const fitMetres =
    (radius + vec3.distance(target, centre) + halfIpd) / Math.sin(Math.atan(Math.min(tanX, tanY)));
  const eye =
    options.eye ??
    fileCamera?.getWorldPosition() ??
    (vec3.scaleAndAdd([0, 0, 0], target, FRAMING_DIRECTION, fitMetres) as Vec3);
  camera.position = [...eye];
  if (fileCamera && !options.target) copyOrientation(camera, fileCamera);
  else camera.lookAt(target);

  const along = (axis: Vec3, metres: number): Vec3 =>
    vec3.scaleAndAdd([0, 0, 0], eye, vec3.transformQuat(axis, axis, camera.rotation), metres) as Vec3;
  const farMetres = vec3.distance(eye, centre) + radius;
  const clearance = Math.min(
    farMetres,
    ...[-halfIpd, halfIpd].map((x) => survey.clearance(along([1, 0, 0], x))),
  );
  // As far out as cuts nothing, even in the picture's corners, since fixed-point depth needs the precision.
  const uncutMetres = (0.9 * clearance) / Math.hypot(1, tanX, tanY);
  camera.nearMetres =
    fileCamera && !options.eye
      ? fileCamera.nearMetres
      : clamp(uncutMetres, farMetres * 1e-7, farMetres * 3e-3);

  // A target may only give a direction, and a file's camera gives none.
  const subjectMetres = clamp(vec3.distance(eye, target), Math.max(clearance, radius * 1e-4), farMetres);
  return { bounds, subject: along([0, 0, -1], subjectMetres), subjectMetres, farMetres };
}
