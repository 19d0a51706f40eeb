import {
  DirectionalLight,
  type Light,
  PointLight,
  Scene,
  type ShadowFilter,
  type ShadowMode,
  type Vec3,
} from 'gloam';
import { toReport } from '../support/judge.page.ts';
import {
  byteAt,
  colorAt,
  eachFloorPixel,
  fence,
  floor,
  glass,
  largestDifference,
  linear,
  monoViews,
  picture,
  project,
  rendererOf,
  viewsFromAbove,
} from '../support/probes.ts';
import { createCase, HEAD, judgeOf, lamp, props, spot, sun } from '../support/scenes/case.ts';
import { BALL, CUBE, place, SHEET, seededRandom, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const HIDDEN = { shadowOnly: true };
const LIGHTS = {
  point: () => lamp([0, 4, 0], 12),
  spot: () => spot([0, 4, 0], [0, 0, 1e-6], 0.7, 12),
  sun: () => sun([0, -1, 1e-6]),
};
export type LightKind = keyof typeof LIGHTS;

/** The mask at points in a soft edge, from each eye of a hundred heads, and how often the cascades moved. */
export async function watchPoints(fovDegrees: number) {
  const light = Object.assign(sun(), { shadows: 'map', shadowMapSize: 64 });
  const blocker = place(CUBE, [-1.2, 2, 0.7], [1.5, 0.1, 1.5], { ...HIDDEN, rotation: turn(0, 0.4, 0) });
  // A small patch, since a large triangle's positions are interpolated too coarsely for this.
  const patch = place(SHEET, [0, 0, 0], 4, { castShadow: false });
  const scene = new Scene().add(light, blocker, patch, place(SHEET, [0, -1, 0], 300, HIDDEN));
  const head = { eye: [0, 2.4, 1.5] as Vec3, target: [0, 0, 0] as Vec3, fovDegrees, width: 192 };
  const first = stereoViews(head);
  const renderer = await rendererOf(first, 'mask');
  const mask = await renderer.capture(scene, { views: first });
  const edge: Vec3[] = [];
  eachFloorPixel(first[0], (point, x, y) => {
    if (point.length() < 1 && Math.abs(byteAt(mask, x, y) - 128) < 60) edge.push(point.toArray());
  });

  patch.scale = [0.2, 0.2, 0.2];
  let redraws = 0;
  const values: number[][] = [];
  for (const point of [edge[0], edge[edge.length - 1]]) {
    const random = seededRandom(1);
    const near = (to: Vec3, metres: number) => to.map((x) => x + (random() - 0.5) * metres) as Vec3;
    const seen: number[] = [];
    patch.position = point;
    for (let pose = 0; pose < 100; pose++) {
      const views = stereoViews({ ...head, eye: near(head.eye, 0.5), target: near(point, 0.8) });
      // Each frustum shifts by under a pixel, so that the point falls on a pixel's very centre.
      const pixels = views.map((view) => {
        const [x, y] = project(view, point);
        view.clipFromView[8] += (2 * ((x % 1) - 0.5)) / head.width;
        view.clipFromView[9] -= (2 * ((y % 1) - 0.5)) / head.width;
        return [x, y];
      });
      const shown = await renderer.capture(scene, { views });
      seen.push(...pixels.map(([x, y]) => byteAt(shown, x, y)));
      if (renderer.stats.mapTriangles > 0) redraws++;
    }
    values.push(seen);
  }
  return { values, redraws };
}

export async function judgeFenceAndPillar(shadows: ShadowMode) {
  const reports = [];
  for (const light of [lamp([-0.6, 2.6, -2.4]), spot([-0.6, 2.6, -2.4], [0, 0, 0], 0.9), sun([0.3, -1, 1])]) {
    const nodes = [floor(), fence([-0.9, 0.8, -0.8], 1.6), place(CUBE, [0.9, 1, -0.6], [0.4, 2, 0.4])];
    const subject = createCase(light, nodes, { width: 256 });
    const judge = judgeOf(subject);
    light.shadows = shadows;
    reports.push(
      toReport(light.constructor.name, judge.judge(await picture(subject.scene, subject.views, 'mask'), 1)),
    );
  }
  return reports;
}

/** Metres in which the light rises from a tenth to nine tenths, under a straight edge at this height. */
export async function penumbraWidth(kind: LightKind, radius: number, height: number) {
  const light = Object.assign(LIGHTS[kind](), {
    shadows: 'map',
    shadowFilter: 'pcss',
    radius,
    shadowMapSize: 1024,
  });
  const scene = new Scene().add(light, floor(), place(SHEET, [-3, height, 0], 6, HIDDEN));
  const views = viewsFromAbove(1.6, 128);
  const mask = await picture(scene, views, 'mask');
  const columns = Array.from(
    { length: 128 },
    (_, x) => [32, 64, 96].reduce((sum, y) => sum + byteAt(mask, x, y), 0) / 765,
  );
  const crossing = (level: number) => {
    const x = columns.findIndex((value) => value >= level);
    return x - (columns[x] - level) / (columns[x] - columns[x - 1]);
  };
  return ((crossing(0.9) - crossing(0.1)) * 1.6) / 128;
}

/** The darkest and brightest of a round room's mask, around a lamp that is bare or shut in a ball. */
export async function maskRange(shadowFilter: ShadowFilter, shut: boolean) {
  const light = new PointLight({
    position: [0.2, 0.1, 0],
    shadows: 'map',
    shadowFilter,
    radius: 0.05,
    shadowMapSize: 128,
  });
  const walls = place(BALL, [0, 0, 0], 5, { rotation: turn(0.3, 0.5, 0.2) });
  walls.material.doubleSided = true;
  const scene = new Scene().add(light, walls, place(BALL, [0.2, 0.1, 0], 1, { ...HIDDEN, visible: shut }));
  const bytes = new Set<number>();
  for (const side of [-1, 1]) {
    const views = monoViews({ eye: [0, 0, 0], target: [side, side, side], fovDegrees: 140, width: 96 });
    const { data } = await picture(scene, views, 'mask');
    for (let i = 0; i < data.length; i += 4) bytes.add(data[i]);
  }
  return [Math.min(...bytes), Math.max(...bytes)];
}

/** The mask under red glass, under that and yellow glass, beside both, and on a shelf between glass and light. */
export async function tints(kind: LightKind | 'far', shadows: ShadowMode) {
  const light: Light = kind === 'far' ? spot([0, 300, 0], [0, 0, 1e-6], 0.01, 1000) : LIGHTS[kind]();
  light.shadows = shadows;
  const scene = new Scene().add(
    light,
    floor(),
    place(SHEET, [0, 2, 0], [2, 1, 1], { ...HIDDEN, material: glass([1, 0.4, 0.2]) }),
    place(SHEET, [0.7, 1.5, 0], [1, 1, 1], { ...HIDDEN, material: glass([1, 1, 0]) }),
    place(SHEET, [-0.2, 3, 0], 0.3, { castShadow: false }),
  );
  const views = monoViews({ eye: [0, 6, 5], target: [0, 1, 0], fovDegrees: 50 });
  const mask = await picture(scene, views, 'mask');
  const at = (...point: Vec3) => colorAt(mask, views[0], point);
  return { red: at(-0.6, 0, 0), both: at(0.7, 0, 0), beside: at(0, 0, 1.6), shelf: at(-0.2, 3, 0) };
}

/** A pane's brightness where it is lit before a shadowed floor, and shadowed before a lit one, over that when bare. */
export async function paneBrightness() {
  const light = Object.assign(sun([0, -1, 1e-6]), { shadows: 'volume' });
  const pane = place(SHEET, [0, 1, 0], [4, 1, 1], { material: glass([1, 1, 1], 0.9), castShadow: false });
  const under = place(CUBE, [-1, 0.5, -1], [1, 0.1, 3], HIDDEN);
  const over = place(CUBE, [1, 2, 0], [1, 0.1, 1], HIDDEN);
  const scene = new Scene().add(light, floor(), pane);
  const views = monoViews({ eye: [0, 4, 4], target: [0, 1, 0] });
  const bare = await picture(scene, views);
  const shadowed = await picture(scene.add(under, over), views);
  const ratio = (point: Vec3) =>
    linear(colorAt(shadowed, views[0], point)[0]) / linear(colorAt(bare, views[0], point)[0]);
  return { lit: ratio([-1, 1, 0]), shadowed: ratio([1, 1, 0]) };
}

/** Map triangles in each frame: two still, then three in which a cube moves. And how the last differs from one uncached. */
export async function cachedFrames(kind: LightKind) {
  const light = Object.assign(LIGHTS[kind](), { shadows: 'map', shadowMapSize: kind === 'sun' ? 2048 : 256 });
  const mover = place(CUBE, [0.6, 1, 1], 0.4);
  const { scene, views } = createCase(light, [...props(), mover], { width: 96 });
  const renderer = await rendererOf(views, 'mask');
  const triangles = [];
  const masks = [];
  for (let frame = 0; frame < 5; frame++) {
    if (frame >= 2) mover.position[0] -= 0.2;
    masks.push(await renderer.capture(scene, { views }));
    triangles.push(renderer.stats.mapTriangles);
  }
  renderer.optimisations.mapCache = false;
  const uncached = await renderer.capture(scene, { views });
  return {
    triangles,
    moved: largestDifference(masks[1], masks[4]),
    error: largestDifference(masks[4], uncached),
  };
}

/** Lights in a grid, each with a wall on its right. Counts those whose left is lit, and whose right is then dark. */
export async function lightGrid(count: number, shadows: ShadowMode, lesserDevice = false) {
  const side = Math.ceil(Math.sqrt(count));
  const scene = new Scene().add(floor(side * 2));
  const places = Array.from({ length: count }, (_, i) => [
    (i % side) * 2 + 1 - side,
    Math.floor(i / side) * 2 + 1 - side,
  ]);
  const lights = places.map(
    ([x, z]) => new PointLight({ position: [x, 0.3, z], range: 1, intensity: 1, shadows }),
  );
  scene.add(
    ...lights,
    ...places.map(([x, z]) => place(CUBE, [x + 0.15, 0.4, z], [0.05, 1, 1], { ...HIDDEN, wall: true })),
  );
  const [view] = viewsFromAbove(side * 2, side * 14);
  // Map sizes follow the first view. Through this lens every light deserves the largest.
  const [lens] = monoViews({ eye: [0, side, 1e-6], target: [0, 0, 0], fovDegrees: 0.02, width: 4 });
  view.viewport.x = 4;
  const views = [lens, view];
  const renderer = await rendererOf(views, 'lit', lesserDevice ? { features: [] } : {});
  const pixels = await renderer.capture(scene, { views });
  const { mapBytes, notices } = structuredClone(renderer.stats);
  const lit = places.filter(([x, z]) => colorAt(pixels, view, [x - 0.45, 0, z])[0] > 100);
  const shadowed = lit.filter(([x, z]) => colorAt(pixels, view, [x + 0.45, 0, z])[0] < 30);

  const drawsWhenMoved = () => {
    for (const light of lights) light.position[2] += 0.01;
    renderer.render(scene, { views });
    return renderer.stats.drawCalls;
  };
  const draws = shadows === 'polar' ? drawsWhenMoved() : 0;
  for (const light of lights) light.shadows = 'off';
  const shadowDraws = draws - drawsWhenMoved();
  return {
    lit: lit.length,
    shadowed: shadowed.length,
    mapBytes,
    notices,
    shadowDraws,
    mapBytesAfter: renderer.stats.mapBytes,
  };
}

/** Goes through techniques in slow frames. Returns each region's mean byte, frame by frame, and that with no shadows. */
export async function crossFades(modes: ShadowMode[]) {
  const light = new PointLight({ position: [0, 2, 0], range: 6, intensity: 28, shadows: modes[0] });
  const lattice = Object.assign(fence([0, 0.75, -1], 1.5), HIDDEN);
  const scene = new Scene().add(
    light,
    floor(),
    lattice,
    place(CUBE, [1, 1.5, 0], [0.1, 3, 1], { ...HIDDEN, wall: true }),
    place(CUBE, [-0.8, 1, 0], 0.6, HIDDEN),
    place(SHEET, [0, 1, 0.8], 0.6, { ...HIDDEN, material: glass([0.1, 1, 1]) }),
  );
  const views = viewsFromAbove(5, 48);
  const renderer = await rendererOf(views);
  const regions = [
    [1.6, 0],
    [-1.6, 0],
    [0, -1.6],
    [0, 1.6],
  ];
  const measure = async (deltaSeconds: number) => {
    const pixels = await renderer.capture(scene, { views, deltaSeconds });
    return regions.map(([x, z]) => {
      let sum = 0;
      for (let i = 0; i < 25; i++)
        sum += colorAt(pixels, views[0], [x + ((i % 5) - 2) / 10, 0, z + (Math.floor(i / 5) - 2) / 10])[0];
      return sum / 25;
    });
  };
  const frames = [await measure(Infinity)];
  for (const mode of modes.slice(1)) {
    light.shadows = mode;
    for (let frame = 0; frame < 24; frame++) frames.push(await measure(0.1));
  }
  light.shadows = 'off';
  return { frames, unshadowed: await measure(Infinity) };
}

/** The mask under a long roof that is far behind and above the viewer, at these distances ahead. */
export async function sunShadowAlong(distances: number[]) {
  const light = new DirectionalLight({ shadows: 'map', shadowDistance: 40, shadowMapSize: 512 }).lookAt([
    0, -1, -1,
  ]);
  const scene = new Scene().add(light, floor(400), place(CUBE, [0, 100, 70], [8, 0.1, 100], HIDDEN));
  const views = monoViews({ eye: [0, 3, 0], target: [0, 0, -10], width: 256, fovDegrees: 50 });
  const mask = await picture(scene, views, 'mask');
  return distances.map((metres) => colorAt(mask, views[0], [0, 0, -metres])[0]);
}

/** What each debug view shows at a point of the floor, and how many shades it has in all. */
export async function debugViews(point: Vec3) {
  const nodes = props();
  (nodes[0] as ReturnType<typeof place>).material.color = [0.5, 0.2, 1];
  const scene = new Scene().add(Object.assign(sun(), { shadows: 'map' }), ...nodes);
  const views = monoViews({ ...HEAD, width: 96 });
  const found: Record<string, { color: number[]; shades: number }> = {};
  for (const view of ['depth', 'normals', 'albedo', 'position', 'cascades', 'atlas', 'light'] as const) {
    const pixels = await picture(scene, views, view);
    found[view] = {
      color: colorAt(pixels, views[0], point),
      shades: new Set(new Uint32Array(pixels.data.buffer)).size,
    };
  }
  return found;
}
