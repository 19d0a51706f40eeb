import type { Light, ShadowMode } from 'gloam';
import { PlaneGeometry } from 'three';
import type { Optimisations } from '../../src/frame/settings.ts';
import { volumeFragmentsPerPixel } from '../../tools/budget/fragments.ts';
import { keptCase, rendererFor, renderMask, type SetName, type Setup } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { largestDifference } from '../support/probes.ts';
import { type Case, createCase, judgeOf, lamp, props, spot, sun } from '../support/scenes/case.ts';
import { huddle } from '../support/scenes/huddle.ts';
import { CUBE, fromThree, KNOT, place } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';
import { measureWork, verticesOf } from '../support/work.ts';

const CASES: [SetName, string][] = [
  ['spine', 'range that cuts through casters'],
  ['spine', 'spot light'],
  ['spine', 'low sun from ahead'],
  ['spine', 'one eye inside a volume'],
  ['spine', 'a caster behind the viewer'],
  ['spine', 'shadows that end short of the eyes'],
  ['spine', 'casters behind a pillar, and inside a bucket'],
  ['spine', 'solids in the shadows of others'],
  ['awkward', 'mis-wound triangles'],
  ['awkward', 'a snake that bites its open tail'],
  ['awkward', 'closed meshes that a pose turns half inside out'],
  ['awkward', 'a light below a tray that is the top of the level'],
  ['awkward', 'studs with no backs, in a slab and over its edge'],
  ['awkward', 'studs with no backs, in an open box'],
  ['awkward', 'a light inside a closed mesh'],
];

const usualMasks = new Map();

/** Counts the pixels in the light's reach that differ with the switches on and off. */
export async function compareMasks(without: (keyof Optimisations)[], shadows: Setup['shadows']) {
  const results = [];
  for (const [set, name] of CASES) {
    const { subject, judge } = await keptCase(set, name);
    // Caches serve a scene's second frame.
    if (!usualMasks.has(name + shadows)) {
      await renderMask(subject, { shadows });
      usualMasks.set(name + shadows, await renderMask(subject, { shadows }));
    }
    const masks = [usualMasks.get(name + shadows), await renderMask(subject, { shadows, without })];
    const isSame = (pixel: number) => masks[0].data[pixel * 4] === masks[1].data[pixel * 4];
    const { lit, shadowed } = judge.judge(masks[0], VOLUME_TOLERANCE_PIXELS);
    // Where the two differ, one is wrong unless a true edge passes within the tolerance.
    const [on, off] = masks.map((mask) => judge.judge(mask, VOLUME_TOLERANCE_PIXELS, isSame));
    results.push({
      name,
      drawsShadow: masks[0].data.includes(0),
      judged: lit + shadowed,
      changed: on.lit + on.shadowed,
      changedOffEdges: on.wrong + off.wrong,
    });
  }
  return results;
}

/** What moves before each frame. A cache that outlives its head or its light shows in the frame after a change. */
const MOVES = [
  'both',
  'both',
  'head',
  'head',
  'head',
  'light',
  'none',
  'head',
  'light',
  'both',
  'head',
  'light',
];

/**
 * Draws one walk round the props twice, and has rays judge the pixels that differ with the switches on and off.
 * With a seed, the walk is round a huddle.
 */
export async function compareInMotion(without: (keyof Optimisations)[], seed?: number) {
  const subject = createCase(lamp(undefined, 6), seed ? huddle(seed) : props());
  const pose = (frame: number) => {
    const steps = (of) => MOVES.slice(0, frame + 1).filter((move) => move === of || move === 'both').length;
    const [head, light] = [steps('head') * 0.5, steps('light') * 0.9];
    subject.light.position = [2 * Math.cos(light), 1.6 + Math.sin(2 * light), 2 * Math.sin(light)];
    subject.views = stereoViews({
      eye: [2.6 * Math.sin(head), 1.2, 2.6 * Math.cos(head)],
      target: [1.5 * Math.cos(3 * head), 0.3, 0],
      fovDegrees: 50,
      width: 96,
    });
  };
  const walk = async (setup: Setup) => {
    const masks = [];
    for (const frame of MOVES.keys()) {
      pose(frame);
      masks.push(await renderMask(subject, setup));
    }
    const renderer = await rendererFor(subject, setup);
    return { masks, fragments: await volumeFragmentsPerPixel(renderer, subject.scene, subject.views) };
  };
  const [on, off] = [await walk({}), await walk({ without })];
  const frames = on.masks.map((mask, frame) => {
    pose(frame);
    const isSame = (pixel: number) => mask.data[pixel * 4] === off.masks[frame].data[pixel * 4];
    const judge = judgeOf(subject);
    const { lit, shadowed } = judge.judge(mask, VOLUME_TOLERANCE_PIXELS);
    const [first, second] = [mask, off.masks[frame]].map((each) =>
      judge.judge(each, VOLUME_TOLERANCE_PIXELS, isSame),
    );
    return { judged: lit + shadowed, shadowed, changedOffEdges: first.wrong + second.wrong };
  });
  return { frames, fragmentsSaved: off.fragments - on.fragments };
}

/** One scene in which every switch has something to save. `lamps` are more volume lights than the first. */
function busyScene(lamps: number): Case {
  const floor = fromThree(new PlaneGeometry(10, 10, 48, 48).rotateX(-Math.PI / 2));
  const unseen = Array.from({ length: 6 }, (_, i) => place(KNOT, [i - 2.5, 1, 6], 0.5));
  const others = Array.from({ length: lamps }, (_, i) => lamp([i - 2, 0.9, 1.5 - (i % 2) * 2.5], 2));
  const nodes = [...props(), place(floor, [0, 0.01, 0]), place(CUBE, [0.2, 2.7, 3.3], 0.3), ...unseen];
  nodes.push(
    place(CUBE, [-0.6, 1.7, 1.9], 0.5),
    place(CUBE, [-0.6, 1.1, 1.05], 0.2),
    place(CUBE, [0.4, 0, 1], 0.6),
  );
  return createCase(lamp([-0.6, 2.2, 2.6], 4.5), [...others, ...nodes], { width: 64 });
}

/** What a second frame of that scene costs, when nothing has moved or, failing that, when the light has. */
export async function workOf({ lamps = 0, still = false, besideMap = false, huddled = false, ...setup }) {
  const subject = huddled ? createCase(lamp([-2.2, 1.6, 1.4]), huddle(1), { width: 64 }) : busyScene(lamps);
  const renderer = await rendererFor(subject, setup);
  const { scene, views } = subject;
  if (besideMap) scene.add(Object.assign(lamp([2, 2, 0], 4), { shadows: 'map' }));
  renderer.view = 'lit';
  renderer.render(scene, { views });
  await renderer.prepare(scene);
  if (!still) subject.light.position[0] += 0.01;
  const work = await measureWork(renderer.device, () => renderer.render(scene, { views }));
  const { bytesStored } = renderer.stats;
  return { ...work, bytesStored, fragments: await volumeFragmentsPerPixel(renderer, scene, views) };
}

/** The largest difference in any channel, and the mean, of a lit picture with a switch on and off. */
export function compareLit(name: keyof Optimisations, lamps: number) {
  const subject = busyScene(lamps);
  // A third light would call for a stored mask, in which all depth comes first. With no shadows it does not.
  const besides = name === 'depthFirst' ? [lamp([2, 2, 0], 4), lamp([-2, 2, 0], 4)] : [];
  subject.scene.add(...besides);
  return compareLitCase(subject, name, 'volume', besides);
}

async function compareLitCase(
  subject: Case,
  name: keyof Optimisations,
  shadows: ShadowMode,
  unshadowed: Light[] = [],
) {
  const generalVertices: number[] = [];
  const capture = async (without: (keyof Optimisations)[]) => {
    const renderer = await rendererFor(subject, {
      without,
      shadows,
      specialisedShaders: name === 'specialisedShaders',
    });
    for (const light of unshadowed) light.shadows = 'off';
    renderer.view = 'lit';
    const render = () => renderer.render(subject.scene, { views: subject.views });
    // The first frame asks for its shaders, and `prepare` waits for them.
    if (renderer.optimisations.specialisedShaders) render();
    await renderer.prepare(subject.scene);
    const work = await measureWork(renderer.device, render);
    generalVertices.push(verticesOf(work, /general/));
    return renderer.capture(subject.scene, { views: subject.views });
  };
  const [on, off] = [await capture([]), await capture([name])];
  return {
    generalVertices,
    largestDifference: largestDifference(on, off),
    changedShare: on.data.filter((value, i) => Math.abs(value - off.data[i]) > 1).length / on.data.length,
    meanRed: on.data.reduce((sum, value, i) => sum + (i % 4 ? 0 : value), 0) / (on.data.length / 4),
  };
}

const MIXES = {
  'one spot': () => [spot([2, 3, 2], [0, 0, -1], 0.5)],
  'one sun': () => [sun()],
  'a wide spot, and a lamp that is off': () => [
    Object.assign(lamp(), { visible: false }),
    spot([0, 3, 1], [0, 0, 0], 1.3),
  ],
  'a soft spot and a lamp': () => [
    Object.assign(spot([2, 3, 2], [0, 0, -1], 0.6), { radius: 0.1, shadowFilter: 'pcss' }),
    lamp([-2, 1, -1], 2.5),
  ],
  'six lamps': () => [0, 1, 2, 3, 4, 5].map((i) => lamp([i - 2.5, 2.2, (i % 3) - 1], 4)),
};

/** For each mix of lights, the share of the picture that cut-down shaders draw unlike the general one. */
export async function compareMixes(shadows: ShadowMode) {
  const results = [];
  for (const [name, create] of Object.entries(MIXES)) {
    const [first, ...others] = create();
    results.push({
      name,
      ...(await compareLitCase(
        createCase(first, [...others, ...props()], { width: 96 }),
        'specialisedShaders',
        shadows,
      )),
    });
  }
  return results;
}
