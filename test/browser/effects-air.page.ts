import { Fog, type Light, PointLight, Scene, type ShadowMode, SpotLight, Texture, type Vec3 } from 'gloam';
import { Box3, MathUtils, Ray, Vector3 } from 'three';
import {
  byteAt,
  colorAt,
  floor,
  linear,
  MATTE,
  mean,
  monoViews,
  picture,
  rayThrough,
  rendererOf,
  viewsFromAbove,
} from '../support/probes.ts';
import { sun } from '../support/scenes/case.ts';
import { CUBE, place, SHEET } from '../support/shapes.ts';

const FOG = { density: 0.12, heightFalloff: 0.4, baseHeight: 0.5, beams: 0.7 };
const densityAt = ({ y }: Vector3) => FOG.density * Math.exp(-FOG.heightFalloff * (y - FOG.baseHeight));

/** Single scattering, summed in steps. The light is glTF's, and a spot points down. */
function integrate(ray: Ray, light: PointLight | SpotLight, blockers: Box3[], stepMetres: number): number {
  const g = 0.3;
  const [point, hit, shadowRay] = [new Vector3(), new Vector3(), new Ray()];
  let [depth, sum] = [0, 0];
  for (let t = stepMetres / 2; t < 10; t += stepMetres) {
    const extinction = densityAt(ray.at(t, point)) * stepMetres;
    depth += extinction;
    const toLight = shadowRay.direction.fromArray(light.position).sub(point);
    const metres = toLight.length();
    toLight.normalize();
    let lux = (light.intensity * Math.max(1 - (metres / light.range) ** 4, 0) ** 2) / metres ** 2;
    if (light instanceof SpotLight) {
      const [inner, outer] = [Math.cos(light.innerConeAngle), Math.cos(light.outerConeAngle)];
      lux *= MathUtils.clamp((toLight.y - outer) / (inner - outer), 0, 1) ** 2;
    }
    shadowRay.origin.copy(point);
    if (
      lux === 0 ||
      blockers.some((box) => shadowRay.intersectBox(box, hit) && hit.distanceTo(point) < metres)
    )
      continue;
    const phase = (1 - g * g) / (4 * Math.PI * (1 + g * g - 2 * g * toLight.dot(ray.direction)) ** 1.5);
    sum += lux * phase * FOG.beams * extinction * Math.exp(extinction / 2 - depth);
  }
  return sum;
}

/** Radiance as drawn and as integrated, over squares of eight pixels below a light that is just out of view. */
export async function beams(kind: 'spot' | 'point', shadows: ShadowMode, barred: boolean) {
  const options = { position: [0, 3.4, 0], range: 4.5, intensity: 100, shadows };
  const light =
    kind === 'point'
      ? new PointLight(options)
      : new SpotLight({ ...options, innerConeAngle: 0.4, outerConeAngle: 0.7 }).lookAt([0, 0, 1e-6]);
  const size = new Vector3(0.2, 0.04, 0.7);
  const centres: Vec3[] = barred
    ? [
        [-0.2, 2.9, 0],
        [0.22, 2.9, 0.2],
      ]
    : [];
  const scene = new Scene().add(
    light,
    ...centres.map((centre) => place(CUBE, centre, size.toArray(), { shadowOnly: true })),
  );
  scene.fog = new Fog(FOG);
  const boxes = centres.map((centre) => new Box3().setFromCenterAndSize(new Vector3(...centre), size));
  const views = monoViews({ eye: [0.3, 1.4, 3.5], target: [0, 1.4, 0], fovDegrees: 36, width: 256 });
  const pixels = await picture(scene, views);
  const squares = [];
  for (let top = 8; top < 256; top += 32) {
    for (let left = 4; left < 248; left += 16) {
      const drawn = mean(
        Array.from({ length: 64 }, (_, i) => linear(byteAt(pixels, left + (i % 8), top + (i >> 3)))),
      );
      const at = (x: number, y: number, stepMetres: number) =>
        integrate(rayThrough(views[0], left + x + 0.5, top + y + 0.5), light, boxes, stepMetres);
      const rough = mean(Array.from({ length: 8 }, (_, i) => at(i, (i * 3) % 8, 0.02)));
      // A square that is not plainly right is judged by every one of its pixels, in finer steps.
      const doubtful = Math.abs(drawn - rough) > rough / 25 && rough > 0;
      const integrated = doubtful
        ? mean(Array.from({ length: 64 }, (_, i) => at(i % 8, i >> 3, 0.01)))
        : rough;
      squares.push({ drawn, integrated });
    }
  }
  return squares;
}

/** The brightest byte of the empty air above a sunlit tile. */
export async function airUnderSun() {
  const scene = new Scene().add(Object.assign(sun(), { intensity: 100 }), place(SHEET, [0, -5, -3], 0.5));
  scene.fog = new Fog(FOG);
  const views = monoViews({ eye: [0, 0.5, 3], target: [0, -1.5, 0], fovDegrees: 110, width: 32 });
  const { data } = await picture(scene, views);
  const { technique } = (await rendererOf(views)).stats.lights[0];
  return { technique, brightest: Math.max(...data.subarray(0, 32 * 12 * 4).filter((_, i) => i % 4 === 0)) };
}

/** What height fog leaves of a floor's brightness, as drawn and as integrated. */
export async function fogTransmittance(point: Vec3) {
  const scene = new Scene().add(floor(40));
  scene.ambient.sky = [0.7, 0.7, 0.7];
  scene.fog = new Fog({ ...FOG, beams: 0 });
  const eye = new Vector3(0, 3, 0);
  const views = monoViews({ eye: eye.toArray(), target: point, width: 33 });
  const target = new Vector3(...point);
  const density = mean(
    Array.from({ length: 1000 }, (_, i) => densityAt(eye.clone().lerp(target, (i + 0.5) / 1000))),
  );
  const drawn = linear(colorAt(await picture(scene, views), views[0], point)[0]) / 0.7;
  return { drawn, integrated: Math.exp(-density * eye.distanceTo(target)) };
}

/** Which channels are lit, in the picture and in a query, under each quarter of a projected image in reading order. */
export async function projectedQuarters() {
  const colors = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [0, 0, 0],
  ];
  const data = Uint8Array.from(
    { length: 256 },
    (_, i) => [...colors[((i >> 4) & 1) + ((i >> 7) & 1) * 2], 255][i % 4],
  );
  const texture = new Texture({ image: { width: 8, height: 8, data } });
  const light: Light = new SpotLight({
    position: [0, 3, 1e-6],
    innerConeAngle: 0.7,
    texture,
    intensity: 15,
  }).lookAt([0, 0, 0]);
  const scene = new Scene().add(light, floor());
  const views = viewsFromAbove(4, 32);
  const renderer = await rendererOf(views);
  const points: Vec3[] = [
    [-1, 0, -1],
    [1, 0, -1],
    [-1, 0, 1],
    [1, 0, 1],
  ];
  const channels = async () => {
    const pixels = await renderer.capture(scene, { views });
    return points.map((point) =>
      colorAt(pixels, views[0], point)
        .map((byte) => Number(byte > 100))
        .join(''),
    );
  };
  const drawn = await channels();
  const queried = (await renderer.queryLight(points)).map(({ illuminance }) => illuminance);
  data.fill(255);
  texture.update();
  return { drawn, queried, repainted: await channels() };
}

/** The radiance of a cube's top, side and bottom under hemisphere light. */
export async function hemisphere(exposure: number) {
  const scene = new Scene().add(place(CUBE, [0, 0, 0], 1, { material: MATTE }));
  Object.assign(scene.ambient, { sky: [0.3, 0.3, 0.3], ground: [0.1, 0.1, 0.1] });
  scene.exposure = exposure;
  const found = [];
  for (const y of [3, 0, -3]) {
    const views = monoViews({ eye: [0, y, y ? 0.1 : 3], target: [0, 0, 0], width: 16 });
    found.push(linear(byteAt(await picture(scene, views), 8, 8)));
  }
  return found;
}

/** The mean byte of a floor, as its true value climbs from 3 to 5 in tenths. */
export async function darkSteps() {
  const scene = new Scene().add(floor());
  const steps = [];
  for (let tenths = 30; tenths <= 50; tenths++) {
    scene.ambient.sky = Array(3).fill(linear(tenths / 10));
    const { data } = await picture(scene, viewsFromAbove(4, 16));
    steps.push({ wanted: tenths / 10, drawn: mean([...data].filter((_, i) => i % 4 === 0)) });
  }
  return steps;
}
