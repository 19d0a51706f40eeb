// Lights for a scene that has none: a sun, and a lamp if the sun cannot get to what the camera sees.
import { vec3 } from 'gl-matrix';
import type { Item } from '../frame/item.ts';
import type { Vec3 } from '../math.ts';
import type { Camera } from '../scene/camera.ts';
import { DirectionalLight, type Light, PointLight } from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import { gainFor, radiancesOf } from './exposure.ts';
import { axesOf, pointsSeen, quantile, sourceOf } from './meter.ts';
import { along, type Hit, RayCaster } from './rays.ts';

/** Shows a white surface that faces it as nearly white. */
const SUN_LUX = 2.5;
/** From above, in front and to the left, so that shadows fall where a view along −Z sees them. */
const SUN_DIRECTION: Vec3 = [0.45, -0.75, -0.5];
/** The sun does alone if it reaches this share of the picture. */
const SUNLIT_SHARE = 0.25;
/** A lamp is dimmer than the meter allows, to leave room for ambient light and for a picture wider than it measures. */
const LAMP_GAIN = 0.6;
/** A radiance past which more light shows no more. */
const WELL_LIT = 0.2;
/** A lamp's place must score this many times as much as the one before it in the list, to be taken instead. */
const BETTER = 1.25;

export function defaultLightsFor(root: SceneNode, camera: Camera): Light[] {
  const rays = RayCaster.of(root);
  const points = pointsSeen(rays, camera);
  const reachOf = (light: Light): number[] => radiancesOf(rays, points, [sourceOf(light)]);
  const sun = new DirectionalLight({ name: 'sun', intensity: SUN_LUX }).lookAt(SUN_DIRECTION);
  const sunlit = reachOf(sun).length;
  if (sunlit >= points.length * SUNLIT_SHARE) return [sun];

  let lamp: PointLight | undefined;
  let best = 0;
  for (const position of lampPlaces(rays, camera, points)) {
    const trial = new PointLight({ name: 'lamp', position, intensity: 1 });
    const radiances = reachOf(trial);
    if (radiances.length === 0) continue;
    trial.intensity = gainFor(radiances) * LAMP_GAIN;
    // A lamp that is too near to something must be dim, and then scores little for the rest.
    const score = radiances.reduce(
      (sum, radiance) => sum + Math.min(radiance * trial.intensity, WELL_LIT),
      0,
    );
    if (score > best * BETTER) [lamp, best] = [trial, score];
  }
  if (!lamp) return [sun];
  return sunlit > 0 ? [sun, lamp] : [lamp];
}

/**
 * Best first. A lamp above the camera and to its left lights nearly all that it sees, and shows shadows. The others
 * lie ahead, for a camera that looks into a room through the back of a wall.
 */
function lampPlaces(rays: RayCaster, camera: Camera, points: readonly Hit[]): Vec3[] {
  const [right, up] = axesOf(camera);
  const eye = camera.getWorldPosition();
  const middle: Vec3 = [0, 0, 0];
  for (const { point } of points) vec3.scaleAndAdd(middle, middle, point, 1 / points.length);
  const viewMetres = quantile(
    points.map(({ metres }) => metres),
    0.5,
  );
  const aside = vec3.normalize([0, 0, 0], along(up, right, -1)) as Vec3;
  const casts = ({ casting }: Item): boolean => casting !== 'none';
  return [0, 0.5, 0.8, 1].map((share) => {
    const start = vec3.lerp([0, 0, 0], eye, middle, share) as Vec3;
    // Only halfway to whatever is there, which a lamp too near would burn white.
    const free = rays.cast(start, aside, casts, { metres: viewMetres * 0.8 })?.metres ?? viewMetres * 0.8;
    return along(start, aside, free / 2);
  });
}
