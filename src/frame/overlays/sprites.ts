import { mat4 } from 'gl-matrix';
import { length3, type Mat4, type Vec3 } from '../../math.ts';
import type { Sprite } from '../../scene/sprite.ts';
import type { Viewer } from '../viewer.ts';

const scale: Vec3 = [0, 0, 0];

/**
 * Places a sprite with its +Z towards the point between the eyes. Facing the plane of the picture, as on a monitor,
 * would make it swivel as the head turns, and roll as the head tilts.
 */
export function faceViewer(worldFromLocal: Mat4, sprite: Sprite, { position }: Viewer): void {
  const own = sprite.worldFromLocal;
  const x = position[0] - own[12];
  const y = sprite.upright ? 0 : position[1] - own[13];
  const z = position[2] - own[14];
  mat4.fromYRotation(worldFromLocal, Math.atan2(x, z));
  mat4.rotateX(worldFromLocal, worldFromLocal, -Math.atan2(y, length3(x, 0, z)));
  mat4.rotateZ(worldFromLocal, worldFromLocal, sprite.angle);
  for (let i = 0; i < 3; i++) {
    scale[i] = length3(own[i * 4], own[i * 4 + 1], own[i * 4 + 2]);
    worldFromLocal[12 + i] = own[12 + i];
  }
  mat4.scale(worldFromLocal, worldFromLocal, scale);
}
