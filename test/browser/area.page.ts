import { Material, type Mesh, PointLight, RectLight, Scene, type Vec3 } from 'gloam';
import { Vector3 } from 'three';
import {
  byteAt,
  eachFloorPixel,
  floor,
  linear,
  mean,
  monoViews,
  probesApart,
  project,
  viewsFromAbove,
} from '../support/probes.ts';
import { RayCaster } from '../support/ray-caster.ts';
import { BALL, CUBE, place, SHEET } from '../support/shapes.ts';
import { surfacesOfScene, worldOf } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

const { picture, rendererOf } = probesApart('area');

const UP = new Vector3(0, 1, 0);
const HEAD = { eye: [0, 5, 2.5] as Vec3, target: [0, 0, 0] as Vec3, fovDegrees: 55, width: 64 };

const rect = (position: Vec3, target: Vec3, width: number, height: number) =>
  new RectLight({ position, width, height, range: 1000, shadowMapSize: 512 }).lookAt(target);

function sceneOf(...nodes) {
  const scene = new Scene().add(...nodes);
  scene.ambient.sky = scene.ambient.ground = [0, 0, 0];
  return scene;
}

/** Evenly spread over the rectangle. */
function pointsOn(light: RectLight, count: number) {
  const worldFromLight = worldOf(light);
  return Array.from({ length: count }, (_, i) =>
    new Vector3(
      ((i + 0.5) / count - 0.5) * light.width,
      ((((i + 0.5) * 0.618034) % 1) - 0.5) * light.height,
    ).applyMatrix4(worldFromLight),
  );
}

const RECTANGLES: Record<string, () => RectLight> = {
  'a panel overhead': () => rect([0.3, 1.2, -0.5], [0.3, 0, -0.49], 1.5, 1),
  'a tube at a slant': () => rect([-0.5, 1.5, -2], [0, 0, 0], 2, 0.2),
  'a window that the floor cuts': () => rect([0, 0.4, -3], [0.5, 0.4, 0], 1.5, 2),
  'a small one far off': () => rect([1, 12, -9], [0, 0, 0], 0.1, 0.05),
};

/**
 * Ratios of the picture to the sum of many point lights' light, as the renderer's own BRDF reflects it: Lambert under
 * GGX, with Schlick's and Hammon's terms. A white metal shows the highlight alone. For diffuse light, a black
 * surface's picture is taken from a white one's.
 */
export async function compareLight(name: string, roughness: number | 'diffuse') {
  const light = Object.assign(RECTANGLES[name](), { shadows: 'off', intensity: 1 });
  const isDiffuse = roughness === 'diffuse';
  // From above, the floor's corners fall on the picture's, and no rounding of them shifts what a pixel shows.
  const views = isDiffuse
    ? viewsFromAbove(8, 64)
    : monoViews({ eye: [0, 1.6, 3], target: [0, 0, -0.3], fovDegrees: 50, width: 64 });
  const eye = new Vector3().fromArray(views[0].worldFromView, 12);
  const points = pointsOn(light, 2000);
  const axis = new Vector3(0, 0, -1).transformDirection(worldOf(light));
  const [toLight, half] = [new Vector3(), new Vector3()];
  const integrate = (at: Vector3) => {
    const toEye = eye.clone().sub(at).normalize();
    const alpha = Number(roughness) ** 2;
    let sum = 0;
    for (const point of points) {
      const squared = toLight.subVectors(point, at).lengthSq();
      const nDotL = Math.max(toLight.normalize().y, 0);
      const lux =
        (nDotL * Math.max(-toLight.dot(axis), 0) * light.width * light.height) / squared / points.length;
      const nDotH = half.addVectors(toLight, toEye).normalize().y;
      const density = alpha ** 2 / (1 + nDotH ** 2 * (alpha ** 2 - 1)) ** 2;
      const visible = 0.5 / (2 * nDotL * toEye.y * (1 - alpha) + (nDotL + toEye.y) * alpha);
      const bounces = 1 + alpha ** 2 * (0.3 + 1.9 * toEye.y);
      sum += (lux / Math.PI) * (isDiffuse ? 1 : density * visible * bounces);
    }
    return sum;
  };
  const truths: [x: number, y: number, radiance: number][] = [];
  // Right beside the rectangle, a sum of points is no integral.
  const isJudged = (point: Vector3) =>
    point.length() < 3.8 && points.every((each) => each.distanceTo(point) > 0.25);
  eachFloorPixel(views[0], (point, x, y) => isJudged(point) && truths.push([x, y, integrate(point)]), 3);
  const peak = Math.max(...truths.map(([, , radiance]) => radiance));

  // One level of a byte is over 1% of a middling value. Several exposures even that out.
  const draw = async (options) => {
    const scene = sceneOf(light, place(SHEET, [0, 0, 0], 8, { material: new Material(options) }));
    const shots = [];
    for (const brightest of isDiffuse ? [0.6, 0.63, 0.66] : [0.7]) {
      scene.exposure = brightest / peak;
      const pixels = await picture(scene, views);
      shots.push((x: number, y: number) => (linear(byteAt(pixels, x, y)) * peak) / brightest);
    }
    return (x: number, y: number) => mean(shots.map((shot) => shot(x, y)));
  };
  const white = await draw(isDiffuse ? { roughness: 1 } : { metallic: 1, roughness });
  const black = isDiffuse ? await draw({ roughness: 1, color: [0, 0, 0] }) : () => 0;
  return truths
    .filter(([, , radiance]) => radiance > peak / (isDiffuse ? 5 : 10))
    .map(([x, y, radiance]) => (white(x, y) - black(x, y)) / radiance);
}

const unseen = (position: Vec3, size: Vec3 | number, shape = CUBE) =>
  place(shape, position, size, { shadowOnly: true });
const bars = (y: number, across = false) =>
  [-2, -1, 0, 1, 2].map((i) =>
    across ? unseen([0, y, i * 0.35], [2, 0.05, 0.05]) : unseen([i * 0.35, y, 0], [0.05, 0.05, 2]),
  );

const CASTERS: Record<string, () => Mesh[]> = {
  'thin bars': () => bars(0.9),
  'thin bars the other way': () => bars(0.7, true),
  'plates that overlap': () => [
    unseen([-0.4, 1.6, 0], [0.8, 0.05, 0.8]),
    unseen([0.3, 0.4, -0.1], [1.2, 0.05, 0.8]),
  ],
  'a plate over bars': () => [unseen([0, 1.5, 0], [0.6, 0.05, 0.6]), ...bars(0.4)],
  'things that stand': () => [unseen([1, 0.9, 0.3], [0.1, 1.8, 0.1]), unseen([-0.9, 0.55, -0.3], 1, BALL)],
};
const SOURCES = {
  square: () => rect([0.2, 3, 0], [0.2, 0, -0.01], 1, 1),
  tube: () => rect([0.2, 3, 0], [0.2, 0, -0.01], 2, 0.2),
  ball: () =>
    new PointLight({
      position: [0.2, 3, 0],
      range: 20,
      radius: 0.3,
      shadowFilter: 'pcss',
      shadowMapSize: 512,
    }),
};
export const casterNames = () => Object.keys(CASTERS);

/** The mean error against 128 rays, over the pixels that either side puts in penumbra. */
export async function softError(source: keyof typeof SOURCES, casters: string) {
  const light = SOURCES[source]();
  const scene = sceneOf(light, floor(), ...CASTERS[casters]());
  const views = monoViews(HEAD);
  const mask = await picture(scene, views, 'mask');
  const rays = new RayCaster(
    surfacesOfScene(scene).filter(({ drawn }) => !drawn),
    new Vector3(),
    'hit',
  );
  const onBall = (_, i: number) =>
    new Vector3()
      .setFromSphericalCoords(light.radius, Math.acos(1 - (2 * i + 1) / 128), i * 2.39996)
      .add(new Vector3(...light.position));
  const points = light instanceof RectLight ? pointsOn(light, 128) : Array.from({ length: 128 }, onBall);
  const direction = new Vector3();
  const errors: number[] = [];
  eachFloorPixel(
    views[0],
    (at, x, y) => {
      const isClear = (point) =>
        !rays.first(at, direction.subVectors(point, at).normalize(), 0, at.distanceTo(point));
      const [truth, shown] = [points.filter(isClear).length / 128, byteAt(mask, x, y) / 255];
      if (truth % 1 !== 0 || shown % 1 !== 0 || truth !== shown) errors.push(Math.abs(truth - shown));
    },
    2,
  );
  return { error: mean(errors), pixels: errors.length };
}

/** Metres over which the shadow of a plate goes from a tenth to nine tenths, along a tube and across it. */
export async function penumbraMetres(height: number, quality = {}) {
  const scene = sceneOf(
    rect([0, 3, 0], [0, 0, -0.01], 1.5, 0.1),
    floor(),
    unseen([0, height, 0], [1.6, 0.01, 1.6]),
  );
  const views = monoViews({ eye: [0, 2.5, 1e-6], target: [0, 0, 0], fovDegrees: 90, width: 100 });
  const renderer = await rendererOf(views, 'mask');
  renderer.quality = quality;
  const mask = await renderer.capture(scene, { views });
  const greys = (valueAt) =>
    [...Array(100).keys()].map(valueAt).filter((byte) => byte > 25 && byte < 230).length;
  return { along: greys((i) => byteAt(mask, i, 50)) / 40, across: greys((i) => byteAt(mask, 50, i)) / 40 };
}

/** A query's lux beside those of 4,000 rays: in the open, very near, in a penumbra, in the umbra, and behind. */
export async function queries() {
  const light = rect([0, 3, 0], [0, 0, -0.01], 2, 0.5);
  const scene = sceneOf(light, floor(), unseen([2, 1.5, 0], [2, 0.05, 4]));
  const views = monoViews({ ...HEAD, width: 8 });
  const renderer = await rendererOf(views);
  await renderer.capture(scene, { views });
  const places: Vec3[] = [
    [-1, 0.1, 1],
    [0.3, 2.7, 0.1],
    [2, 0.1, 0],
    [2.5, 1.2, 0],
    [0, 3.5, 0],
  ];
  const rays = new RayCaster(surfacesOfScene(scene), new Vector3(), 'hit');
  const samples = await renderer.queryLight(places);
  return places.map((place, i) => {
    const at = new Vector3(...place);
    const luxOf = (point: Vector3) => {
      const [direction, metres] = [point.clone().sub(at).normalize(), point.distanceTo(at)];
      return rays.first(at, direction, 0, metres)
        ? 0
        : (Math.max(direction.dot(UP), 0) * light.intensity) / metres ** 2;
    };
    return {
      found: samples[i].illuminance,
      lights: samples[i].lights.length,
      wanted: mean(pointsOn(light, 4000).map(luxOf)),
    };
  });
}

/** The most that the eyes' masks differ at points in the penumbra. */
export async function eyeDifference() {
  const scene = sceneOf(SOURCES.square(), floor(), unseen([0, 1.4, 0], [1, 0.05, 1]));
  // Seen from straight above, the floor shifts by exactly two pixels from one eye to the other.
  const views = stereoViews({
    eye: [0, 2, 1e-7],
    target: [0, 0, 0],
    fovDegrees: 90,
    width: 48,
    ipdMetres: 1 / 6,
  });
  const mask = await picture(scene, views, 'mask');
  const pairs: number[][] = [];
  eachFloorPixel(views[0], (point, x, y) => {
    if (x > 3) pairs.push([byteAt(mask, x, y), byteAt(mask, ...project(views[1], point.toArray()))]);
  });
  const soft = pairs.filter(([left]) => left > 0 && left < 255);
  return {
    pixels: soft.length,
    most: Math.max(...soft.map(([left, right]) => Math.abs(left - right) / 255)),
  };
}
