// A light meter: a grid of points that a camera sees, and the light that arrives at each, shadows included.

import { vec3 } from 'gl-matrix';
import { Emitter } from '../frame/emitter.ts';
import { falloffAt } from '../frame/falloff.ts';
import type { Item } from '../frame/item.ts';
import type { Vec3 } from '../math.ts';
import type { Camera } from '../scene/camera.ts';
import { Light } from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import { along, type Hit, type RayCaster, spreadDirections, stopsLight } from './rays.ts';

/** A camera does not know the shape of its picture. This is between a headset's and a monitor's. */
const COLUMNS = 27;
const ROWS = 18;
/** Only a point's brightest lights are worth a ray. */
const RAYS_PER_POINT = 8;
/** A ray to a light starts this share of the point's distance off its surface. */
const LIFT_SHARE = 1e-4;

export interface LightSource {
  light: Light;
  emitter: Emitter;
}

export function sourceOf(light: Light): LightSource {
  const emitter = new Emitter();
  light.updateWorld();
  emitter.set(light);
  return { light, emitter };
}

/** The lights at or below a node that are switched on. */
export function sourcesBelow(root: SceneNode): LightSource[] {
  const sources: LightSource[] = [];
  root.traverse((node) => {
    if (node instanceof Light && node.shown && node.intensity > 0) sources.push(sourceOf(node));
  });
  return sources;
}

/** Spread evenly over a spot light's cone, or all round a point light. */
export function directionsFrom({ right, up, axis, coneCosine }: Emitter, count: number): Vec3[] {
  return spreadDirections(count, coneCosine).map(([x, y, z]) =>
    along(along(along([0, 0, 0], right, x), up, y), axis, z),
  );
}

export function isSeen({ drawn, alphaMode }: Item): boolean {
  return drawn && alphaMode !== 'blend';
}

/** A camera's X, Y and Z in the world, without its scale. */
export function axesOf(camera: Camera): Vec3[] {
  const m = camera.updateWorld();
  return [0, 4, 8].map((column) => vec3.normalize([0, 0, 0], m.slice(column, column + 3)) as Vec3);
}

/** Only points that lights can change: unlit surfaces are left out. */
export function pointsSeen(rays: RayCaster, camera: Camera): Hit[] {
  const [right, up, back] = axesOf(camera);
  const eye = camera.getWorldPosition();
  const spacing = (2 * Math.tan(camera.fovYRadians / 2)) / ROWS;
  const points: Hit[] = [];
  for (let i = 0; i < COLUMNS * ROWS; i++) {
    const x = ((i % COLUMNS) - (COLUMNS - 1) / 2) * spacing;
    const y = (Math.floor(i / COLUMNS) - (ROWS - 1) / 2) * spacing;
    const ray = along(along(along([0, 0, 0], back, -1), right, x), up, y);
    const hit = rays.cast(eye, vec3.normalize(ray, ray) as Vec3, isSeen, { seeing: true });
    if (hit && !hit.item.material.unlit) points.push(hit);
  }
  return points;
}

/** Lux in the brightest channel of each light, summed. */
export function illuminanceAt(rays: RayCaster, hit: Hit, sources: readonly LightSource[]): number {
  const start = along(hit.point, hit.normal, hit.metres * LIFT_SHARE);
  const arrivals = sources.map(({ light, emitter }) => {
    const toLight = along(emitter.position.slice(0, 3) as Vec3, start, -emitter.position[3]);
    const metres = emitter.isSun ? Infinity : vec3.length(toLight) * (1 - LIFT_SHARE);
    const facing = vec3.dot(vec3.normalize(toLight, toLight), hit.normal);
    const lux = light.candela * Math.max(...light.color) * falloffAt(emitter, start) * facing;
    return { light, toLight, metres, lux };
  });
  const brightest = arrivals
    .filter(({ lux }) => lux > 0)
    .sort((a, b) => b.lux - a.lux)
    .slice(0, RAYS_PER_POINT);
  let sum = 0;
  for (const { light, toLight, metres, lux } of brightest) {
    const isShadowed = light.shadows !== 'off' && hit.item.receives;
    if (!(isShadowed && rays.cast(start, toLight, (item) => stopsLight(item, light), { metres }))) sum += lux;
  }
  return sum;
}

/** The value that this share of the values lie below. There must be some. */
export function quantile(values: readonly number[], share: number): number {
  return [...values].sort((a, b) => a - b)[Math.round((values.length - 1) * share)];
}
