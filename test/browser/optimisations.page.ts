import type { ShadowMode } from 'gloam';
import type { Optimisations } from '../../src/frame/settings.ts';
import { keptCase, rendererFor, renderMask, type SetName, type Setup } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { largestDifference } from '../support/probes.ts';
import { type Case, createCase, lamp, props, spot, sun } from '../support/scenes/case.ts';

const CASES: [SetName, string][] = [
  ['spine', 'range that cuts through casters'],
  ['spine', 'spot light'],
  ['spine', 'low sun from ahead'],
  ['spine', 'one eye inside a volume'],
  ['spine', 'a caster behind the viewer'],
  ['awkward', 'mis-wound triangles'],
  ['awkward', 'a light below a tray that is the top of the level'],
  ['awkward', 'studs with no backs, in a slab and over its edge'],
  ['awkward', 'studs with no backs, in an open box'],
  ['awkward', 'a light inside a closed mesh'],
];

/** Counts the pixels in the light's reach that differ with the switches on and off. */
export async function compareMasks(without: (keyof Optimisations)[], shadows: Setup['shadows']) {
  const results = [];
  for (const [set, name] of CASES) {
    const { subject, judge } = await keptCase(set, name);
    // Caches serve a scene's second frame.
    await renderMask(subject, { shadows });
    const masks = [await renderMask(subject, { shadows }), await renderMask(subject, { shadows, without })];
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

/** The largest difference in any channel, and the mean, of a lit picture with a switch on and off. */
export function compareLit(name: keyof Optimisations) {
  const lights = [lamp([1.5, 0.9, 1.5], 2), lamp([-2, 1, -1], 2.5), spot([2, 3, 2], [0, 0, -1], 0.4)];
  return compareLitCase(createCase(sun(), [...lights, ...props()], { width: 96 }), name, 'volume');
}

async function compareLitCase(subject: Case, name: keyof Optimisations, shadows: ShadowMode) {
  const capture = async (without: (keyof Optimisations)[]) => {
    const renderer = await rendererFor(subject, { without, shadows });
    renderer.view = 'lit';
    await renderer.prepare(subject.scene);
    return renderer.capture(subject.scene, { views: subject.views });
  };
  const [on, off] = [await capture([]), await capture([name])];
  return {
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
