import { SphereGeometry } from 'three';
import { judgeCase, judgeLit, rendererFor, renderMask, type Setup, toReport } from '../support/judge.page.ts';
import { litMask } from '../support/lit-mask.ts';
import { createCase, judgeOf, lamp, props, room, sun } from '../support/scenes/case.ts';
import { CUBE, fromThree, KNOT, place, RING, SHEET, turn } from '../support/shapes.ts';

/** The mask shows only the first light, so each light's shadow is read from lit pictures. */
export async function judgeManyLights(count: number, setup: Setup = {}) {
  const lights = Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    return Object.assign(lamp([1.8 * Math.cos(angle), 3 + 0.05 * i, 1.8 * Math.sin(angle)], 12), {
      intensity: 0.5,
    });
  });
  const nodes = [
    place(SHEET, [0, 0, 0], 7),
    place(CUBE, [0.5, 1, 0], [0.8, 0.1, 0.6], { rotation: turn(0, 0.5, 0), shadowOnly: true }),
    place(RING, [-0.6, 1.1, 0.2], 1, { rotation: turn(1.4, 0, 0), shadowOnly: true }),
  ];
  const subject = createCase(lights[0], [...lights.slice(1), ...nodes], { width: 96, target: [0, 0, 0.5] });
  const renderer = await rendererFor(subject, setup);
  await renderer.capture(subject.scene, { views: subject.views });
  const techniques = renderer.stats.lights.map(({ technique }) => technique);

  const reports = [];
  for (const [i, light] of lights.entries()) {
    const own = { ...subject, light };
    // Brighter than the rest together, so that its own shadow shows.
    light.intensity = 15;
    reports.push(judgeLit(`light ${i}`, judgeOf(own), await litMask(renderer, own), setup));
    light.intensity = 0.5;
  }
  return { techniques, reports };
}

export async function measureEdges(samples: 1 | 4) {
  // The knot is not drawn, so every edge in the picture is a shadow's.
  const subject = createCase(lamp([-1, 3.1, 2], 20), [
    ...room(),
    place(KNOT, [-0.3, 1.4, 0.7], 1.5, { shadowOnly: true }),
  ]);
  const mask = await renderMask(subject, { samples });
  const values = mask.data.filter((_, i) => i % 4 === 0);
  const isGrey = (value: number) => value > 0 && value < 255;
  return {
    quarters: [1, 2, 3].map((n) => values.filter((value) => Math.abs(value - (255 * n) / 4) < 1).length),
    greyPixels: values.filter(isGrey).length,
    edgePixels: values.filter((value, i) => value === 0 && (values[i + 1] || values[i + mask.width])).length,
    // Samples lie up to 3/8 of a pixel from its centre. four-samples.spec.ts judges the grey pixels too.
    report: toReport(
      `${samples} samples`,
      judgeOf(subject).judge(mask, 0.5, (pixel) => isGrey(values[pixel])),
    ),
  };
}

/** A ball shadows only its own far side. Where that shows as teeth, brightness steps from pixel to pixel. */
export async function steepestSteps() {
  const ball = place(fromThree(new SphereGeometry(1, 10, 7)), [0, 0, 0], 1, {
    rotation: turn(0.4, 0.2, 0.3),
  });
  // The ball fills the view, so its outline adds no step.
  const head = { eye: [0, 0, 3], target: [0, 0, 0], fovDegrees: 22, ipdMetres: 0, width: 192 };
  const subject = createCase(sun([-1, -0.4, -0.1]), [ball], head);
  subject.light.intensity = 5;
  subject.views.length = 1;
  let brightest = 0;
  const steepest = async (shadows: 'volume' | 'off') => {
    const renderer = await rendererFor(subject, { shadows });
    renderer.view = 'lit';
    const { data, width } = await renderer.capture(subject.scene, { views: subject.views });
    let step = 0;
    for (let i = 0; i < data.length - width * 4; i += 4) {
      const across = (i / 4 + 1) % width === 0 ? 0 : Math.abs(data[i] - data[i + 4]);
      step = Math.max(step, across, Math.abs(data[i] - data[i + width * 4]));
      if (shadows === 'volume') brightest = Math.max(brightest, data[i]);
    }
    return step;
  };
  return { withShadows: await steepest('volume'), without: await steepest('off'), brightest };
}

export function judgeFinePicture() {
  return judgeCase('512 pixels an eye', createCase(lamp(), props(), { width: 512 }));
}

/** Either plate alone would shadow all of the small sheet, so neither seems to be needed. */
export function judgeTwoPlates() {
  const nodes = [
    place(CUBE, [0, 2, 0], [0.8, 0.2, 0.8], { shadowOnly: true }),
    place(CUBE, [0, 1.4, 0], [2, 0.2, 2], { shadowOnly: true }),
    place(SHEET, [0, 0, 0], 0.6),
    place(SHEET, [2.8, 0, 0], 1),
  ];
  const head = { eye: [1.4, 1, 1.6], target: [1.4, 0, 0], fovDegrees: 100 };
  return judgeCase('two plates', createCase(lamp([0, 3, 0]), nodes, head));
}
