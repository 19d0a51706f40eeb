// Turns "how much light reaches these points?" into rays, and the casters that each might meet.

import { vec3 } from 'gl-matrix';
import { addPoint, boxRadius, clearBox, createBox, distanceToBox } from '../geometry/box.ts';
import type { Color, Vec2, Vec3, Vec4 } from '../math.ts';
import type { Light } from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import { Emitter } from './emitter.ts';
import { cookieUvOf, falloffAt } from './falloff.ts';
import type { Item } from './item.ts';
import type { Planner } from './planner.ts';
import { type FrameSettings, modeOf } from './settings.ts';
import type { Source } from './technique.ts';
import { mayShadow } from './volumes/culling.ts';

export interface LightQueryOptions {
  /** This node and everything below it block no light: the body in which the points lie. */
  ignore?: SceneNode;
}

export interface LightSample {
  /** Lux from all lights together, each on a surface that faces it. Ambient light is not counted. */
  illuminance: number;
  /** The lights that reach the point, brightest first. */
  lights: { light: Light; illuminance: number }[];
}

export interface QueryRay {
  point: number;
  light: Light;
  start: Vec3;
  direction: Vec3;
  length: number;
  /** What would arrive if nothing were in the way. */
  arriving: Color;
  /** −1 for none. */
  cookieLayer: number;
  cookieUv: Vec2;
  blockers: Item[];
  /** Its blockers have no holes and no tint, whatever their materials. */
  solid: boolean;
}

/** Rays stop this short at both ends, so that a point on a surface, or a light on one, is not blocked by it. */
const CLEARANCE_METRES = 1e-4;
const LUMINANCE: Color = [0.2126, 0.7152, 0.0722];

export function planRays(
  points: readonly Vec3[],
  lights: readonly Light[],
  { plan: { inventory }, techniques }: Planner,
  settings: FrameSettings,
  { ignore }: LightQueryOptions,
): QueryRay[] {
  const rays: QueryRay[] = [];
  const emitter = new Emitter();
  const span = createBox();
  const { index } = inventory;
  for (const light of lights) {
    if (!light.shown || light.intensity === 0) continue;
    emitter.set(light);
    const mode = modeOf(light, settings);
    const casts = (item: Item): boolean => item.casting !== 'none' && !light.holder?.contains(item.node);
    const [confined] = techniques.flatMap(
      (technique) => technique.confine?.(light, mode, emitter, casts) ?? [],
    );
    const blocks = (item: Item): boolean =>
      casts(item) && (confined?.blocks(item) ?? true) && !ignore?.contains(item.node);

    const towards = (source: Vec4, from: Vec3) =>
      vec3.scaleAndAdd([0, 0, 0], source, from, -source[3]) as Vec3;

    const addRay = (point: number, { position: source, falloff }: Source): void => {
      const given = points[point];
      const position = confined ? confined.startOf(given) : given;
      if (!(falloff > 0) || !position) return;
      const toLight = towards(source, position);
      const distance = emitter.isSun
        ? distanceToBox(index.bounds, position) + boxRadius(index.bounds) * 2
        : vec3.length(toLight);
      const direction = vec3.normalize(toLight, toLight) as Vec3;
      addPoint(clearBox(span), position);
      addPoint(span, vec3.scaleAndAdd([0, 0, 0], position, direction, distance));
      const sphere: Vec4 = [...position, CLEARANCE_METRES];
      const near = mode === 'off' ? [] : index.query([], span);
      rays.push({
        point,
        light,
        start: vec3.scaleAndAdd([0, 0, 0], position, direction, CLEARANCE_METRES) as Vec3,
        direction,
        length: distance - 2 * CLEARANCE_METRES,
        arriving: vec3.scale([0, 0, 0], light.color, light.candela * falloff) as Color,
        cookieUv: cookieUvOf(emitter, towards(source, given)),
        cookieLayer: inventory.palette?.cookieLayerOf(light) ?? -1,
        solid: confined !== undefined,
        blockers: near.filter((item) => blocks(item) && mayShadow(item.box, source, sphere)),
      });
    };
    points.forEach((given, point) => {
      const pieces = techniques.flatMap((technique) => technique.sourcesOf?.(light, emitter, given) ?? []);
      if (pieces.length === 0)
        addRay(point, { position: emitter.position, falloff: falloffAt(emitter, given) });
      for (const piece of pieces) addRay(point, piece);
    });
  }
  return rays;
}

/** Each ray's `arriving` must by now be what got through. */
export function gatherSamples(pointCount: number, rays: readonly QueryRay[]): LightSample[] {
  const samples = Array.from({ length: pointCount }, (): LightSample => ({ illuminance: 0, lights: [] }));
  for (const { point, light, arriving } of rays) {
    const illuminance = vec3.dot(arriving, LUMINANCE);
    samples[point].illuminance += illuminance;
    const { lights } = samples[point];
    // The rays to the pieces of one light are neighbours.
    if (lights.at(-1)?.light === light) lights[lights.length - 1].illuminance += illuminance;
    else if (illuminance > 0) lights.push({ light, illuminance });
  }
  for (const { lights } of samples) lights.sort((a, b) => b.illuminance - a.illuminance);
  return samples;
}
