// What helps a sun's cascades: insets near by, and distance fields far off.
import { DirectionalLight, Fog, Mesh, Scene, type Vec3 } from 'gloam';
import { toReport } from '../support/judge.page.ts';
import {
  byteAt,
  eachFloorPixel,
  floor,
  largestDifference,
  monoViews,
  probesApart,
  project,
} from '../support/probes.ts';
import { limb } from '../support/scenes/awkward.ts';
import { judgeOf, lamp, spot } from '../support/scenes/case.ts';
import { farSun, landscape, mergedLandscape, OVERLOOK } from '../support/scenes/landscape.ts';
import { BALL, CUBE, KNOT, place, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const { picture, rendererOf } = probesApart('sun');

/** A cascade fits this narrow view twice as closely as a headset's, so 1024 texels here are as large as 2048 there. */
const LIGHTS = {
  sun: () =>
    new DirectionalLight({ shadows: 'map', cascades: 1, shadowMapSize: 1024 }).lookAt([0.8, -0.7, 0.3]),
  lamp: () => Object.assign(lamp([-12, 12, -26], 60), { shadows: 'map', shadowMapSize: 512 }),
  spot: () =>
    Object.assign(spot([-12, 12, -26], [0, 0, -15], 0.9, 60), { shadows: 'map', shadowMapSize: 1024 }),
};

/** A skinned limb that holds a knot and a staff, 20 m off, on land that is wide enough to make the maps coarse. */
function figure(kind: keyof typeof LIGHTS, technique: 'auto' | 'inset') {
  const { root, elbow } = limb();
  elbow.add(place(KNOT, [0.1, 0.6, 0], 0.7), place(CUBE, [0, 0.2, 0.3], [1.5, 0.04, 0.04]));
  root.position = [0, 0.1, -20];
  root.traverse((node) => node instanceof Mesh && Object.assign(node, { shadowTechnique: technique }));
  const light = LIGHTS[kind]();
  const scene = new Scene().add(light, root, floor(120), place(CUBE, [9, 1, -9], 2));
  return {
    scene,
    light,
    elbow,
    views: monoViews({ eye: [0, 11, -3], target: [1.2, 0.3, -19.5], fovDegrees: 5, width: 160, height: 100 }),
  };
}

export async function judgeFigure(kind: keyof typeof LIGHTS, technique: 'auto' | 'inset') {
  const subject = figure(kind, technique);
  const renderer = await rendererOf(subject.views, 'mask');
  await renderer.capture(subject.scene, { views: subject.views });
  // The tile must follow a change of pose.
  subject.elbow.rotation = turn(0.3, 0, 0.9);
  const mask = await renderer.capture(subject.scene, { views: subject.views });
  const { passes, mapTriangles } = renderer.stats;
  return { ...toReport(`${kind}, ${technique}`, judgeOf(subject).judge(mask, 1)), passes, mapTriangles };
}

/** The most that the shadow of a still post changes, while a ball of the same character swings far from it. */
export async function shimmer(kind: keyof typeof LIGHTS) {
  const post = place(CUBE, [0, 0.5, -20], [0.1, 1, 0.1], { shadowTechnique: 'inset', shadowOnly: true });
  const ball = place(BALL, [0, 1.5, 0], [2, 0.2, 2], { shadowTechnique: 'inset', shadowOnly: true });
  const scene = new Scene().add(LIGHTS[kind](), post.add(ball), floor(120));
  const views = monoViews({ eye: [0.2, 0.6, -19.8], target: [0.2, 0, -19.9], fovDegrees: 50, width: 48 });
  const pictures = [];
  for (let frame = 0; frame < 6; frame++) {
    ball.position = [0.37 * frame, 1.5 + 0.013 * frame, -0.29 * frame];
    pictures.push(await picture(scene, views, 'mask'));
  }
  const greys = pictures[0].data.filter((byte) => byte > 10 && byte < 245).length;
  return { greys, most: Math.max(...pictures.map((each) => largestDifference(each, pictures[0]))) };
}

/** How far a beam with a ball in it is from one with none, and from one whose ball has an inset. */
export async function beams() {
  const draw = (options) => {
    const light = Object.assign(spot([0, 4, 0], [0, 0, 0.01], 0.5), { shadows: 'map', shadowMapSize: 512 });
    const scene = new Scene().add(light, floor(), place(BALL, [0, 2.5, 0], 0.7, options));
    scene.fog = new Fog({ density: 0.15, beams: 1 });
    return picture(scene, monoViews({ eye: [0, 1.5, 3], target: [0, 1.5, 0], fovDegrees: 25, width: 24 }));
  };
  const mapped = await draw({});
  return {
    fromNone: largestDifference(mapped, await draw({ castShadow: false })),
    fromInset: largestDifference(mapped, await draw({ shadowTechnique: 'inset' })),
  };
}

const land = landscape(70, 5);

export async function judgeLandscape(direction: Vec3, farShadows: boolean, isMerged = false) {
  const light = Object.assign(farSun(direction), { farShadows });
  const subject = {
    scene: new Scene().add(light, ...(isMerged ? mergedLandscape() : land)),
    light,
    views: monoViews(OVERLOOK),
  };
  const renderer = await rendererOf(subject.views, 'mask');
  const mask = await renderer.capture(subject.scene, { views: subject.views });
  return {
    ...toReport(`sun ${direction}`, judgeOf(subject).judge(mask, 2)),
    mapTriangles: renderer.stats.mapTriangles,
  };
}

/** A wall's shadow runs from within the cascades to far past them. What is the most light in it, and the least beside it? */
export async function acrossLastCascade() {
  const light = Object.assign(farSun([1, -1, 0]), { shadowDistance: 36, shadowMapSize: 1024 });
  const scene = new Scene().add(light, floor(600), place(CUBE, [-4, 4, -60], [1, 8, 100]));
  // Seen from straight above, the floor shifts by exactly two pixels from one eye to the other.
  const views = stereoViews({
    eye: [0, 30, -50 + 1e-6],
    target: [0, 0, -50],
    fovDegrees: 90,
    width: 60,
    ipdMetres: 2,
  });
  const mask = await picture(scene, views, 'mask');
  const [inside, beside, differences] = [[], [], []];
  eachFloorPixel(views[0], (point, x, y) => {
    if (x < 3 || (point.x < -1.5 && point.x > -8)) return;
    differences.push(Math.abs(byteAt(mask, x, y) - byteAt(mask, ...project(views[1], point.toArray()))));
    if (Math.abs(point.x - 1) < 2.5) inside.push(byteAt(mask, x, y));
    if (point.x > 5.5) beside.push(byteAt(mask, x, y));
  });
  return { inside: Math.max(...inside), beside: Math.min(...beside), eyes: Math.max(...differences) / 255 };
}

/** The GPU memory that far shadows add to a thousand instances of twenty geometries. */
export async function farBytes() {
  const light = farSun();
  const scene = new Scene().add(light, ...landscape(1000, 20, 6.28));
  const views = monoViews({ ...OVERLOOK, width: 16, height: 10 });
  const renderer = await rendererOf(views, 'mask');
  const bytes = [];
  for (light.farShadows of [false, true]) {
    await renderer.capture(scene, { views });
    bytes.push(renderer.stats.gpuBytes);
  }
  return bytes[1] - bytes[0];
}
