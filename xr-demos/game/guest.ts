import { vec3 } from 'gl-matrix';
import type { Model, Vec3 } from 'gloam';
import type { Level } from '../level/level.ts';
import type { Stop } from '../level/room.ts';
import { extentOf } from '../shared/models.ts';
import type { Player } from './player.ts';

/** A model this large is taken to be a place, and is entered. A smaller one is looked at from outside. */
const PLACE_RADIUS_METRES = 6;

function startIn(model: Model, centre: Vec3, floorY: number, radiusMetres: number): Stop {
  const [camera] = model.cameras;
  if (camera) {
    const target = vec3.transformMat4([0, 0, 0], [0, 0, -1], camera.updateWorld()) as Vec3;
    return { eye: camera.getWorldPosition(), target };
  }
  const [x, y, z] = centre;
  if (radiusMetres > PLACE_RADIUS_METRES && radiusMetres < 60) {
    return { eye: [x, floorY + 1.9, z + radiusMetres / 3], target: [x, floorY + 1.6, z] };
  }
  return { eye: [x + radiusMetres * 0.8, y + radiusMetres * 0.5, z + radiusMetres * 1.9], target: centre };
}

/** Puts a user's model where the level was, and lets the player fly through it with the flashlight. */
export function replaceLevel({ scene, root, flashlight }: Level, player: Player, model: Model): void {
  root.remove(...root.children).add(model);
  scene.fog = null;
  scene.ambient.sky = [0.07, 0.08, 0.1];
  scene.ambient.ground = [0.035, 0.03, 0.03];
  if (model.clips.length > 0) model.play();

  const { centre, floorY, radiusMetres } = extentOf(model);
  const start = startIn(model, centre, floorY, radiusMetres);
  const scale = model.cameras.length > 0 ? 1 : Math.max(vec3.distance(start.eye, start.target) / 4, 1e-3);
  flashlight.setReach(scale);
  scene.camera.nearMetres = 0.05 * Math.min(scale, 1);
  Object.assign(player, { obstacles: [], flying: true, pace: scale });
  player.standAt(start);
}
