import { rendererFor, renderMask, type Setup } from '../support/judge.page.ts';
import { largestDifference } from '../support/probes.ts';
import { type Case, createCase, lamp, room } from '../support/scenes/case.ts';
import { cubeCloud } from '../support/scenes/cubes.ts';
import { place, seededRandom, soup } from '../support/shapes.ts';
import { measureWork, verticesOf } from '../support/work.ts';

/** The light moves, so nothing is cached. */
async function countMoving(subject: Case, setup: Setup, framesBefore: number) {
  const renderer = await rendererFor(subject, setup);
  const render = () => {
    subject.light.position[0] += 1e-4;
    renderer.render(subject.scene, { views: subject.views });
  };
  for (let frame = 0; frame < framesBefore; frame++) await measureWork(renderer.device, render);
  return { work: await measureWork(renderer.device, render), stats: renderer.stats };
}

/** The device's own count of a frame's commands, beside the renderer's. */
export async function countFrame(cubes: number, eyes: number, setup: Setup) {
  const subject = createCase(lamp(), [...room(), ...cubeCloud(cubes)], { width: 64 });
  subject.views.length = eyes;
  const { work, stats } = await countMoving(subject, setup, 1);
  return {
    seen: { drawCalls: work.draws, dispatches: work.dispatches },
    reported: { drawCalls: stats.drawCalls, dispatches: stats.dispatches },
    casters: stats.lights[0].casters,
  };
}

/** Loose triangles give far more pieces than any guess allows for, so their first frame overflows. */
export async function countOverflow() {
  const random = seededRandom(3);
  const near = (point: number[], reach: number) => point.map((value) => value + (random() - 0.5) * reach);
  const confetti = Array.from({ length: 4000 }, () => near([0, 1.2, 0], 1.6)).map((centre) =>
    [0, 1, 2].map(() => near(centre, 0.06)),
  );
  const subject = createCase(lamp(), [...room(), place(soup(confetti), [0, 0, 0], 1, { shadowOnly: true })], {
    width: 96,
  });
  const count = async (framesBefore: number) => {
    const { work } = await countMoving(subject, {}, framesBefore);
    return { all: verticesOf(work, /volumes/), overflowed: verticesOf(work, /volumes, overflowed/) };
  };
  // A small scene first shrinks the vertex buffer that other tests have left.
  await countMoving(createCase(lamp(), room(), { width: 16 }), {}, 2);
  const first = await count(0);
  const settled = await count(2);
  const [fitted, overflowed] = [
    await renderMask(subject),
    await renderMask(subject, { without: ['compactLists'] }),
  ];
  const shadowed = fitted.data.filter((value, i) => i % 4 === 0 && value === 0).length;
  return { first, settled, shadowed, difference: largestDifference(fitted, overflowed) };
}
