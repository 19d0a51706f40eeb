import { rendererFor, type Setup } from '../support/judge.page.ts';
import { createCase, lamp, room } from '../support/scenes/case.ts';
import { cubeCloud } from '../support/scenes/cubes.ts';

/** The device's own count of a frame's commands, beside the renderer's. The light moves, so nothing is cached. */
export async function countFrame(cubes: number, eyes: number, setup: Setup) {
  const subject = createCase(lamp(), [...room(), ...cubeCloud(cubes)], { width: 64 });
  subject.views.length = eyes;
  const renderer = await rendererFor(subject, setup);
  const render = () => {
    subject.light.position[0] += 0.01;
    renderer.render(subject.scene, { views: subject.views });
  };
  for (let frame = 0; frame < 3; frame++) {
    render();
    await renderer.finished();
  }

  const seen = { drawCalls: 0, dispatches: 0 };
  const restore = [
    ...spy(GPURenderPassEncoder.prototype, /^draw/, () => seen.drawCalls++),
    ...spy(GPUComputePassEncoder.prototype, /^dispatch/, () => seen.dispatches++),
  ];
  try {
    render();
  } finally {
    for (const undo of restore) undo();
  }
  const { drawCalls, dispatches, lights } = renderer.stats;
  return { seen, reported: { drawCalls, dispatches }, casters: lights[0].casters };
}

function spy(prototype: object, names: RegExp, count: () => void) {
  return Object.keys(prototype)
    .filter((name) => names.test(name))
    .map((name) => {
      const original = prototype[name];
      prototype[name] = function (...args) {
        count();
        return original.apply(this, args);
      };
      return () => Object.assign(prototype, { [name]: original });
    });
}
