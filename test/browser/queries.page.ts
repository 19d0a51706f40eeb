import { PointLight, Scene, SceneNode, type Vec3 } from 'gloam';
import { Vector3 } from 'three';
import {
  byteAt,
  eachFloorPixel,
  fence,
  floor,
  glass,
  monoViews,
  rendererOf,
  viewsFromAbove,
} from '../support/probes.ts';
import { limb } from '../support/scenes/awkward.ts';
import { judgeOf, lamp, props, spot, sun } from '../support/scenes/case.ts';
import { CUBE, place, SHEET, seededRandom, turn } from '../support/shapes.ts';

const LOOKING_AWAY = monoViews({ eye: [0, 30, 0], target: [0, 60, 1], width: 8 });

async function rendererShowing(scene: Scene) {
  const renderer = await rendererOf(LOOKING_AWAY, 'mask');
  await renderer.capture(scene, { views: LOOKING_AWAY });
  return renderer;
}

/** Nothing is on screen, and the arm and a prop move after the last frame. */
export async function judgeRandomPoints(count: number) {
  const lights = [lamp(), spot([2, 3.2, 2.2], [0, 0.4, -0.4]), sun()];
  const arm = limb();
  const nodes = props();
  const scene = new Scene().add(...lights, ...nodes, arm.root, fence([0.4, 1.5, 1.2], 2));
  const renderer = await rendererShowing(scene);
  arm.elbow.rotation = turn(0.3, 0, -1.3);
  nodes[3].position[1] += 0.7;
  const random = seededRandom(7);
  const points = Array.from(
    { length: count },
    (): Vec3 => [random() * 6 - 3, random() * 2 - 0.1, random() * 6 - 3.5],
  );
  const samples = await renderer.queryLight(points);
  return lights.map((light, index) => {
    const judge = judgeOf({ scene, light, views: LOOKING_AWAY });
    const axis = new Vector3(-2, -2.8, -2.6);
    const tally = { lit: 0, blocked: 0, wrong: 0 };
    points.forEach((given, i) => {
      const point = new Vector3(...given);
      const inCone =
        index !== 1 ||
        point
          .clone()
          .sub(new Vector3(...light.position))
          .angleTo(axis) < 0.6;
      const lit = inCone && !judge.isBlocked(point);
      if (inCone) tally[lit ? 'lit' : 'blocked']++;
      if (lit !== samples[i].lights.some((entry) => entry.light === light)) tally.wrong++;
    });
    return tally;
  });
}

/** Floor pixels at which a query and the mask differ, under a polar light among walls, props and a storey below. */
export async function comparePolar() {
  const hidden = { shadowOnly: true, wall: true };
  const scene = new Scene().add(
    new PointLight({ position: [0, 1, 0], range: 6, shadows: 'polar' }),
    floor(),
    place(CUBE, [-1, 1, 0], [0.1, 2, 1], hidden),
    place(CUBE, [1.5, 0.4, 0], [0.1, 0.8, 1], hidden),
    place(CUBE, [0, 1.4, 1.5], [1, 1.2, 0.1], hidden),
    Object.assign(fence([0, 1, -1.2], 2), hidden),
    place(CUBE, [0.6, 0.7, 0.6], 0.4, { shadowOnly: true }),
  );
  const views = viewsFromAbove(7, 64);
  const renderer = await rendererOf(views, 'mask');
  const mask = await renderer.capture(scene, { views });
  const points: Vec3[] = [];
  const shown: boolean[] = [];
  eachFloorPixel(views[0], (point, x, y) => {
    // Edges are filtered in the picture, and exact in a query.
    if (byteAt(mask, x, y) % 255 !== 0) return;
    points.push(point.toArray());
    shown.push(byteAt(mask, x, y) > 0);
  });
  const samples = await renderer.queryLight(points);
  const [downstairs] = await renderer.queryLight([[0.2, -1, 0]]);
  const wrong = samples.filter(({ illuminance }, i) => illuminance > 0 !== shown[i]).length;
  return {
    points: points.length,
    dark: shown.filter((lit) => !lit).length,
    wrong,
    downstairs: downstairs.illuminance,
  };
}

/** Lux by light at the origin: bare, inside a body, with the body ignored, and under grey glass too. */
export async function luxAtOrigin() {
  const body = new SceneNode().add(place(CUBE, [0, 0, 0], 0.5));
  const scene = new Scene().add(
    new PointLight({ name: 'dim', position: [4, 0, 0], intensity: 16 }),
    new PointLight({ name: 'bright', position: [0, 2, 0], intensity: 16 }),
    new PointLight({ name: 'far', position: [0, 0, 9], range: 5 }),
  );
  const renderer = await rendererShowing(scene);
  const ask = async (ignore?: SceneNode) => {
    const [{ illuminance, lights }] = await renderer.queryLight([[0, 0, 0]], { ignore });
    return [
      illuminance.toFixed(2),
      ...lights.map((entry) => `${entry.light.name} ${entry.illuminance.toFixed(2)}`),
    ].join();
  };
  const bare = await ask();
  scene.add(body);
  const [inside, ignoring] = [await ask(), await ask(body)];
  scene.add(place(SHEET, [0.1, 1, 0.3], 1, { material: glass([0.5, 0.5, 0.5]) }));
  return { bare, inside, ignoring, tinted: await ask(body) };
}

/** Asks in each of several frames, without waiting. Returns how many frames each answer took, and what it said. */
export async function framesToAnswer() {
  const shutter = place(CUBE, [0, 1, 0], 0.5);
  const scene = new Scene().add(lamp([0, 2, 0]), shutter);
  const renderer = await rendererShowing(scene);
  const answers: { frames: number; lit: boolean }[] = [];
  let frame = 0;
  for (; frame < 10; frame++) {
    const asked = frame;
    shutter.position[0] = frame % 2;
    if (frame < 6) {
      renderer.queryLight([[0, 0, 0]]).then(([{ illuminance }]) => {
        answers[asked] = { frames: frame + 1 - asked, lit: illuminance > 0 };
      });
    }
    renderer.render(scene, { views: LOOKING_AWAY });
    await renderer.finished();
  }
  return answers;
}

export async function refusals() {
  const renderer = await rendererShowing(new Scene());
  const calls = [[[[0, Number.NaN, 0]]], [[[0, 0]]], ['here'], [[], { ignore: 'me' }]];
  return Promise.all(
    calls.map((call) => renderer.queryLight(...call).catch((error) => `${error.code}: ${error.message}`)),
  );
}
