import { quat, vec3 } from 'gl-matrix';
import type { Mat4, Quat, Vec3 } from '../math.ts';
import type { Camera } from '../scene/camera.ts';
import type { SceneNode } from '../scene/node.ts';

/** Where the eyes are taken to be above the floor, on a runtime that does not know. */
const STANDING_HEIGHT_METRES = 1.6;

/** The space that poses are read in. Raised by `heightMetres`, it is the rig's own. */
export interface Floor {
  space: XRReferenceSpace;
  heightMetres: number;
}

export async function requestFloor(session: XRSession): Promise<Floor> {
  try {
    return { space: await session.requestReferenceSpace('local-floor'), heightMetres: 0 };
  } catch {
    return { space: await session.requestReferenceSpace('local'), heightMetres: STANDING_HEIGHT_METRES };
  }
}

/** Puts a child of the rig at a tracked pose. */
export function place(
  node: SceneNode,
  { position: p, orientation: q }: XRRigidTransform,
  floor: Floor,
): void {
  vec3.set(node.position, p.x, p.y + floor.heightMetres, p.z);
  quat.set(node.rotation, q.x, q.y, q.z, q.w);
  node.matrix = null;
}

/** Lends a camera to the head, and gives it back as it was. */
export class Head {
  #borrowed: { camera: Camera; position: Vec3; rotation: Quat; matrix: Mat4 | null } | null = null;

  follow(camera: Camera, pose: XRRigidTransform, floor: Floor): void {
    if (this.#borrowed?.camera !== camera) {
      this.release();
      const { position, rotation, matrix } = camera;
      this.#borrowed = { camera, position: [...position], rotation: [...rotation], matrix };
    }
    place(camera, pose, floor);
  }

  release(): void {
    if (!this.#borrowed) return;
    const { camera, position, rotation, matrix } = this.#borrowed;
    vec3.copy(camera.position, position);
    quat.copy(camera.rotation, rotation);
    camera.matrix = matrix;
    this.#borrowed = null;
  }
}
