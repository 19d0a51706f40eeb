import { vec3 } from 'gl-matrix';
import type { Model } from 'gloam';
import type { Level } from '../level/level.ts';
import type { Stop } from '../level/room.ts';
import { type Extent, exposeFor, extentOf, viewFrom } from '../shared/models.ts';
import type { Player } from './player.ts';

/** A model of this size is taken to be a place, and is entered. Any other is looked at from outside. */
const PLACE_RADIUS_METRES = { min: 6, max: 60 };
/** How far off the flashlight lights things well, at its own scale. */
const FLASHLIGHT_METRES = 4;

function startIn(model: Model, { centre, floorY, radiusMetres }: Extent): Stop {
  if (model.cameras.length > 0) return viewFrom(model.cameras[0], FLASHLIGHT_METRES);
  const [x, y, z] = centre;
  if (radiusMetres > PLACE_RADIUS_METRES.min && radiusMetres < PLACE_RADIUS_METRES.max) {
    return { eye: [x, floorY + 1.9, z + FLASHLIGHT_METRES], target: [x, floorY + 1.6, z] };
  }
  return { eye: [x + radiusMetres * 0.8, y + radiusMetres * 0.5, z + radiusMetres * 1.9], target: centre };
}

/** Puts a user's model where the level was, and lets the player fly through it with the flashlight. */
export function replaceLevel({ scene, root, flashlight }: Level, player: Player, model: Model): void {
  root.remove(...root.children).add(model);
  scene.fog = null;
  exposeFor(scene, model.exposure, [0.07, 0.08, 0.1], [0.035, 0.03, 0.03]);
  if (model.clips.length > 0) model.play();

  const start = startIn(model, extentOf(model));
  const scale = vec3.distance(start.eye, start.target) / FLASHLIGHT_METRES;
  flashlight.setReach(scale);
  flashlight.light.intensity /= model.exposure;
  scene.camera.nearMetres = 0.05 * Math.min(scale, 1);
  Object.assign(player, { obstacles: [], flying: true, pace: scale });
  player.standAt(start);
}
