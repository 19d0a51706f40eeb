import { Fog, Geometry, PointLight, Scene, SceneNode, type Vec3 } from 'gloam';
import { CapsuleGeometry, Line3, MathUtils, Matrix4, Vector3 } from 'three';
import {
  byteAt,
  colorAt,
  eachFloorPixel,
  fence,
  floor,
  glass,
  largestDifference,
  linear,
  MATTE,
  mean,
  monoViews,
  picture,
  project,
  rayThrough,
  rendererOf,
  viewsFromAbove,
} from '../support/probes.ts';
import { RayCaster } from '../support/ray-caster.ts';
import type { RendererChoice } from '../support/renderers.ts';
import { limb } from '../support/scenes/awkward.ts';
import { createCase, judgeOf, lamp, spot, sun } from '../support/scenes/case.ts';
import { BALL, CUBE, place, SHEET, turn } from '../support/shapes.ts';
import { surfacesOfScene, worldOf } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

const GREY = [0.5, 0.5, 0.5];
const wall = () => place(CUBE, [0, 2, -2.1], [12, 4, 0.2], { material: MATTE });

/** The share of brightness that occlusion leaves: at its least on an open plane, and at the foot of a wall. */
export async function occlusion(lighting: 'ambient' | 'direct', choice: RendererChoice = {}) {
  const corner = wall();
  const scene = new Scene().add(floor(100), corner);
  scene.ambient.sky = scene.ambient.ground = lighting === 'ambient' ? GREY : [0, 0, 0];
  if (lighting === 'direct') scene.add(sun([0.2, -1, -0.5]));
  const views = monoViews({ eye: [0.5, 1.6, 0.5], target: [0, 0, -2], width: 192 });
  const shares = async () => {
    const off = await picture(Object.assign(scene, { ambientOcclusion: false }), views, 'lit', choice);
    const on = await picture(Object.assign(scene, { ambientOcclusion: true }), views, 'lit', choice);
    // Where the picture is black this is no number, and fails whatever it is compared with.
    return (x: number, y: number) => linear(byteAt(on, x, y)) / linear(byteAt(off, x, y));
  };
  const foot = (await shares())(...project(views[0], [0, 0, -1.93]));
  corner.visible = false;
  const open = await shares();
  let plane = 1;
  eachFloorPixel(views[0], (point, x, y) => {
    // The floor ends short of the horizon.
    if (point.length() < 45) plane = Math.min(plane, open(x, y));
  });
  return { plane, foot };
}

/** Pixels that wrongly show light or shadow, round low blocks whose shadows lie within a coarse map's bias. */
export async function contactErrors(contactShadows: boolean) {
  const light = Object.assign(sun([0.2, -1, 1]), { shadows: 'map', shadowMapSize: 256, cascades: 1 });
  const blocks = [-0.3, 0.3].map((x) => place(CUBE, [x, 0.03, 0], [0.4, 0.06, 0.1]));
  const subject = createCase(light, [floor(), ...blocks], {
    eye: [0.1, 0.7, 0.9],
    target: [0, 0, 0],
    fovDegrees: 50,
    width: 128,
  });
  subject.scene.contactShadows = contactShadows;
  const { shadowed, diff } = judgeOf(subject).judge(await picture(subject.scene, subject.views, 'mask'), 1);
  const count = (color: number) =>
    new Uint32Array(diff.data.buffer).filter((pixel) => pixel === color).length;
  return { shadowed, leaks: count(0xff0000ff), falseShadows: count(0xff00c800) };
}

/** Two capsules end to end, each bound to a joint, and bent where they meet. */
function sausages(bendRadians: number) {
  const halves = [-0.4, 0.4].map((y) =>
    new CapsuleGeometry(0.15, 0.7, 4, 12, 4).translate(0, y, 0).toNonIndexed(),
  );
  const positions = halves.flatMap((half) => [...half.attributes.position.array]);
  const owners = Array.from({ length: positions.length / 3 }, (_, i) => Number(i >= positions.length / 6));
  const geometry = new Geometry({
    positions,
    joints: owners.flatMap((joint) => [joint, 0, 0, 0]),
    weights: owners.flatMap(() => [1, 0, 0, 0]),
  });
  const elbow = new SceneNode({ rotation: turn(bendRadians, 0, 0) });
  const root = new SceneNode({ position: [0, 1, 0], rotation: turn(0, 0, 1.3) }).add(elbow);
  const skin = { joints: [root, elbow], jointFromMesh: [new Matrix4().elements, new Matrix4().elements] };
  root.add(place(geometry, [0, 0, 0], 1, { skin, shadowOnly: true, shadowTechnique: 'capsules' }));
  const capsules = (geometry.prepare().rigging?.capsules ?? []).map(({ joint, start, end, radius }) => ({
    axis: new Line3(new Vector3(...start), new Vector3(...end)).applyMatrix4(worldOf(skin.joints[joint])),
    radius,
  }));
  const blocks = (from: Vector3, to: Vector3) =>
    capsules.some(({ axis, radius }) => axis.distanceSqToLine3(new Line3(from, to)) < radius ** 2);
  return { root, blocks };
}

/** Evenly spread over the unit disc. */
const DISC = Array.from({ length: 400 }, (_, i) => {
  const [reach, angle] = [Math.sqrt((i + 0.5) / 400), i * Math.PI * (3 - Math.sqrt(5))];
  return [reach * Math.cos(angle), reach * Math.sin(angle)];
});

/** The mask against rays to 400 points of the light's disc. With no radius: ambient light against rays to the sky. */
export async function capsuleError(bendRadians: number, radius: number | null) {
  const { root, blocks } = sausages(bendRadians);
  const source = new Vector3(0.3, 4, 0.4);
  const scene = new Scene().add(floor(), root);
  if (radius) scene.add(new PointLight({ position: source.toArray(), radius }));
  else Object.assign(scene, { capsuleShadows: true }).ambient.sky = GREY;
  const views = viewsFromAbove(3.2, 48);
  const pixels = await picture(scene, views, radius ? 'mask' : 'lit');
  const found = { error: 0, darkest: 1, darkestDrawn: 1 };
  const visit = (point: Vector3, x: number, y: number) => {
    const frame = new Matrix4().lookAt(source, point, new Vector3(1, 0, 0)).setPosition(source);
    const ends = DISC.map(([u, v]) =>
      radius
        ? new Vector3(u * radius, v * radius, 0).applyMatrix4(frame)
        : new Vector3(u, Math.sqrt(1 - u * u - v * v), v).multiplyScalar(9).add(point),
    );
    const sampled = mean(ends.map((end) => Number(!blocks(point, end))));
    const drawn = radius ? byteAt(pixels, x, y) / 255 : linear(byteAt(pixels, x, y)) / GREY[0];
    found.error = Math.max(found.error, Math.abs(drawn - sampled));
    found.darkest = Math.min(found.darkest, sampled);
    found.darkestDrawn = Math.min(found.darkestDrawn, drawn);
  };
  eachFloorPixel(views[0], visit, 2);
  return found;
}

const EFFECTS = {
  beams: (scene: Scene) => Object.assign(scene, { fog: new Fog({ density: 0.05, beams: 0.6 }) }),
  ambientOcclusion: (scene: Scene) => Object.assign(scene, { ambientOcclusion: true }),
  contactShadows: (scene: Scene) => Object.assign(scene, { contactShadows: true }),
  capsuleShadows: (scene: Scene) => Object.assign(scene, { capsuleShadows: true }),
};
export type Effect = keyof typeof EFFECTS;

function furnishedRoom() {
  const arm = limb();
  arm.root.position = [0.9, 0, 0];
  const light = Object.assign(spot([-2, 3.5, 1.5], [0, 0, -0.5], 0.8), {
    shadows: 'map',
    intensity: 25,
    shadowMapSize: 256,
  });
  const scene = new Scene().add(
    light,
    floor(),
    wall(),
    arm.root,
    place(CUBE, [-0.8, 0.3, -0.9], 0.6, { material: MATTE, rotation: turn(0, 0.5, 0) }),
    place(CUBE, [0, 0.04, 0.5], [0.6, 0.08, 0.2], { material: MATTE }),
    place(BALL, [0.1, 0.35, -1.4], 0.7, { material: MATTE }),
  );
  scene.ambient.sky = scene.ambient.ground = [0.25, 0.25, 0.25];
  return scene;
}

/** How the eyes differ at points that both see, how a second frame differs, and what is left once the effect is off. */
export async function effectReport(effect: Effect) {
  const scene = furnishedRoom();
  const views = stereoViews({ eye: [0.3, 1.6, 2.2], target: [0, 0.4, -1], width: 192 });
  const renderer = await rendererOf(views);
  const draw = () => renderer.capture(scene, { views });
  const costs = () =>
    (({ passes, drawCalls, bytesStored }) => ({ passes, drawCalls, bytesStored }))(renderer.stats);
  await draw();
  const plain = await draw();
  const plainCosts = costs();
  EFFECTS[effect](scene);
  const pixels = await draw();
  const secondFrame = largestDifference(pixels, await draw());
  renderer.quality = { ...renderer.quality, [effect]: false };
  scene.fog &&= new Fog({ density: 1e-9, beams: 1 });
  const leftOver = largestDifference(plain, await draw());

  const rays = new RayCaster(surfacesOfScene(scene), new Vector3(), 'culled');
  const hitAt = (eye: number, x: number, y: number) => {
    const { origin, direction } = rayThrough(views[eye], x, y);
    return rays.first(origin, direction, 0, Infinity)?.point;
  };
  const differences: number[] = [];
  for (let i = 0; i < 192 * 192; i += 5) {
    const [x, y] = [(i % 192) + 0.5, Math.floor(i / 192) + 0.5];
    const point = hitAt(0, x, y);
    if (!point) continue;
    // Parallel eyes see a point on the same row.
    const [other] = project(views[1], point.toArray());
    if (other < 193 || !(hitAt(1, other, y)?.distanceTo(point) < 1e-3)) continue;
    const part = (other - 0.5) % 1;
    const right =
      linear(byteAt(pixels, other - 0.5, y)) * (1 - part) + linear(byteAt(pixels, other + 0.5, y)) * part;
    const left = linear(byteAt(pixels, x, y));
    differences.push(Math.abs(left - right) / Math.max(left, right));
  }
  const betweenEyes = differences.sort((a, b) => a - b)[Math.floor(differences.length * 0.95)];
  const strength = largestDifference(plain, pixels);
  return {
    points: differences.length,
    betweenEyes,
    strength,
    secondFrame,
    leftOver,
    plainCosts,
    costsWhenOff: costs(),
  };
}

/** The most that a picture with every technique and effect differs between the general and the cut-down shaders. */
export async function specialisedDifference() {
  const scene = furnishedRoom().add(
    Object.assign(sun([0.4, -1, -0.6]), { intensity: 0.4 }),
    Object.assign(lamp([1.5, 1, 1], 4), { shadows: 'polar', intensity: 2 }),
    place(CUBE, [1.2, 1, 0.6], [0.3, 2, 0.05], { wall: true, material: MATTE }),
    Object.assign(fence([-0.8, 0.6, 0.6], 1.2), { shadowOnly: true }),
    place(SHEET, [-0.4, 1.5, 0], 0.8, { material: glass([1, 0.2, 0.2]), shadowOnly: true }),
  );
  for (const enable of Object.values(EFFECTS)) enable(scene);
  const views = monoViews({ eye: [0.3, 1.6, 2.2], target: [0, 0.4, -1], width: 96 });
  const renderer = await rendererOf(views);
  const general = await renderer.capture(scene, { views });
  renderer.optimisations.specialisedShaders = true;
  await renderer.prepare(scene);
  return largestDifference(general, await renderer.capture(scene, { views }));
}

/** The mask in the middle of a character's shadow, and at its side, as the viewer backs away through the switch. */
export async function shadowWhileLeaving() {
  const { root, mesh } = limb();
  mesh.shadowOnly = true;
  const scene = new Scene().add(sun([1, -1, 0.15]), floor(), root);
  scene.capsuleShadows = true;
  const steps = [];
  for (let metres = 9; metres < 18; metres += 0.25) {
    const views = monoViews({
      eye: [1, metres, 1e-3],
      target: [1, 0, 0],
      fovDegrees: MathUtils.radToDeg(2 * Math.atan(1.6 / metres)),
      width: 96,
    });
    const renderer = await rendererOf(views, 'mask');
    const mask = await renderer.capture(scene, { views });
    const shadow = mean([...mask.data].filter((_, i) => i % 4 === 0).map((byte) => 1 - byte / 255));
    const point: Vec3 = [0.5, 0, 0.075];
    steps.push({
      shadow,
      middle: colorAt(mask, views[0], point)[0],
      casters: renderer.stats.lights[0].casters,
    });
  }
  return steps;
}
