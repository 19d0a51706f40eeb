// Finds the exposure that suits a scene's lights. Brightness here is radiance after exposure: tone mapping leaves
// it alone up to 0.76, and shows 2 as white.
import type { Vec3 } from '../math.ts';
import type { Camera } from '../scene/camera.ts';
import type { Scene } from '../scene/scene.ts';
import {
  directionsFrom,
  illuminanceAt,
  isSeen,
  type LightSource,
  pointsSeen,
  quantile,
  sourcesBelow,
} from './meter.ts';
import { type Hit, RayCaster } from './rays.ts';

/** A picture is washed out if this share of what is lit is white. A hot spot beside a lamp is less. */
const WASHED_OUT_SHARE = 0.4;
const WHITE = 2;
/** A scene is lost in the dark if nothing in it is brighter than this, which is 13 out of 255. */
const BLACK = 0.004;
/** A fitted picture has its median here, unless that would take more than its highlights past the next. */
const MIDDLE = 0.45;
const BRIGHT = 1.2;
const HIGHLIGHT_SHARE = 0.03;

/** Textures are not read. Dark paint counts as no darker than the least, so that it still looks dark. */
const TEXTURE_ALBEDO = 0.5;
const LEAST_ALBEDO = 0.2;
/** What is nearer than this all round a light is its housing, and no room. */
const ROOM_METRES = 0.6;
const PROBED_LIGHTS = 32;
const RAYS_PER_LIGHT = 24;

/** The factor that brings some radiances, all above 0, to a good brightness. */
export function gainFor(radiances: readonly number[]): number {
  const gain = Math.min(MIDDLE / quantile(radiances, 0.5), BRIGHT / quantile(radiances, 1 - HIGHLIGHT_SHARE));
  return Number(gain.toPrecision(2));
}

/** Of the points that any of the lights reaches. */
export function radiancesOf(
  rays: RayCaster,
  points: readonly Hit[],
  sources: readonly LightSource[],
): number[] {
  return points.flatMap((hit) => {
    const { color, colorTexture } = hit.item.material;
    const albedo = Math.max(Math.max(...color) * (colorTexture ? TEXTURE_ALBEDO : 1), LEAST_ALBEDO);
    const radiance = (illuminanceAt(rays, hit, sources) * albedo) / Math.PI;
    return radiance > 0 && radiance < Infinity ? radiance : [];
  });
}

/** Where the light of spot and point lights lands, in view or not. */
function pointsLit(rays: RayCaster, sources: readonly LightSource[]): Hit[] {
  const lamps = sources.filter(({ emitter }) => !emitter.isSun).slice(0, PROBED_LIGHTS);
  return lamps.flatMap(({ light, emitter }) =>
    directionsFrom(emitter, RAYS_PER_LIGHT).flatMap(
      (direction) =>
        rays.cast(
          emitter.position.slice(0, 3) as Vec3,
          direction,
          (item) => isSeen(item) && item.mesh.castShadow && !light.holder?.contains(item.node),
        ) ?? [],
    ),
  );
}

/**
 * `present` itself, unless the picture is washed out or black with it. `mayLookInside` is for a camera that is only
 * a guess: if it sees nothing lit, as from outside a house, the places that the lights do reach are measured.
 */
export function exposureFor(
  rays: RayCaster,
  sources: readonly LightSource[],
  camera: Camera,
  present: number,
  mayLookInside = false,
): number {
  if (sources.length === 0) return present;
  const anywhere = (leastMetres = 0): number[] =>
    radiancesOf(
      rays,
      pointsLit(rays, sources).filter(({ metres }) => metres >= leastMetres),
      sources,
    );
  let radiances = radiancesOf(rays, pointsSeen(rays, camera), sources);
  if (radiances.length === 0 && mayLookInside) radiances = anywhere(ROOM_METRES);
  if (radiances.length === 0) return present;
  const isBlack = (radiance: number): boolean => radiance * present < BLACK;
  const isWashedOut = quantile(radiances, 1 - WASHED_OUT_SHARE) * present > WHITE;
  // A view of a dark corner is meant to be dark, if the lights are bright elsewhere.
  return isWashedOut || (radiances.every(isBlack) && anywhere().every(isBlack))
    ? gainFor(radiances)
    : present;
}

export function exposureOfScene(scene: Scene): number {
  const rays = RayCaster.of(scene);
  return exposureFor(rays, sourcesBelow(scene), scene.camera, scene.exposure);
}
