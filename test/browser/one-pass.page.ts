import { Fog, type Light, Material, type Pixels, type SceneNode, type View } from 'gloam';
import { Matrix4, PlaneGeometry } from 'three';
import { rendererFor, type Setup } from '../support/judge.page.ts';
import { fence, glass, largestDifference } from '../support/probes.ts';
import { STACKS } from '../support/scenes/awkward.ts';
import { type Case, createCase, lamp, props, spot, sun } from '../support/scenes/case.ts';
import { BALL, CUBE, fromThree, place, SHEET, turn } from '../support/shapes.ts';

const torch = () => spot([1.6, 2, 3.2], [-0.5, 0.3, -0.5], 0.35, 12);
const pinned = (light: Light, shadows) => Object.assign(light, { shadows, intensity: 4 });
const scene = ([first, ...others]: Light[], nodes: SceneNode[] = []) =>
  createCase(first, [...others, ...props(), ...nodes], { width: 96 });

/** Lights are volume lights unless they say otherwise. */
const SCENES: Record<string, () => Case> = {
  'a flashlight': () => scene([torch()]),
  'two lights that overlap in part': () => scene([lamp([-1.5, 1.6, 0.8], 2.8), lamp([1, 2, 1], 3)]),
  'a flashlight and the sun': () => scene([torch(), sun()]),
  'two lights over a finely divided floor': () => {
    const floor = place(fromThree(new PlaneGeometry(8, 8, 40, 40).rotateX(-Math.PI / 2)), [0, 0.01, 0]);
    return scene([torch(), lamp([-1.8, 1.2, 0.6], 2)], [floor]);
  },
  'cut-outs, glass and fog': () => {
    const pane = place(SHEET, [0.3, 0.9, 1.2], 1, {
      material: glass([1, 0.3, 0.2]),
      rotation: turn(1.3, 0, 0),
    });
    const subject = scene([torch(), lamp()], [fence([-0.4, 0.8, 1.8], 1.4), pane]);
    subject.scene.fog = new Fog({ density: 0.08, color: [0.05, 0.06, 0.1] });
    return subject;
  },
  'surfaces that take no shadow, or no light': () =>
    scene(
      [torch(), lamp()],
      [
        place(CUBE, [0.4, 0.05, -0.5], [1.5, 0.1, 1.5], { receiveShadow: false }),
        place(BALL, [0.3, 0.3, 1], 0.6, { material: new Material({ unlit: true, color: [0.2, 0.8, 0.3] }) }),
      ],
    ),
  'a map light beside them': () => scene([torch(), lamp(), pinned(lamp([2, 2.5, -1], 5), 'map')]),
  'six small lights beside them': () =>
    scene([torch(), lamp(), ...[0, 1, 2, 3, 4, 5].map((i) => pinned(lamp([i - 2.5, 0.5, 1.6], 1.5), 'off'))]),
};

export const sceneNames = () => Object.keys(SCENES);

/** Where a pixel and its eight neighbours are nearly alike, no edge of a shadow or a surface passes. */
function isSmooth({ data, width, height }: Pixels, pixel: number): boolean {
  const [x, y] = [pixel % width, Math.floor(pixel / width)];
  if (x === 0 || y === 0 || x === width - 1 || y === height - 1) return false;
  const around = [-width - 1, -width, 1 - width, -1, 1, width - 1, width, width + 1];
  // Behind red glass, an edge may show in green and blue alone.
  const isAlike = (step: number, i: number) =>
    Math.abs(data[(pixel + step) * 4 + i] - data[pixel * 4 + i]) < 12;
  return around.every((step) => [0, 1, 2].every((channel) => isAlike(step, channel)));
}

interface Trial extends Setup {
  specialised?: boolean;
  /** Draws the first light part of the way from volumes to maps. */
  fading?: boolean;
}

/** A scene's lit picture in one pass, against the same with a stored mask. */
export async function comparePaths(name: string, { specialised = false, fading, ...setup }: Trial) {
  const draw = async (onePass: boolean) => {
    const subject = SCENES[name]();
    const modes = subject.scene.children.map((node) => node.shadows);
    const renderer = await rendererFor(subject, setup);
    subject.scene.children.forEach((node, i) => {
      if (modes[i] && modes[i] !== 'auto') node.shadows = modes[i];
    });
    Object.assign(renderer, { view: 'lit', optimisations: { onePass, specialisedShaders: specialised } });
    const { views } = subject;
    renderer.render(subject.scene, { views });
    if (fading) subject.light.shadows = 'map';
    for (let frame = 0; fading && frame < 10; frame++)
      renderer.render(subject.scene, { views, deltaSeconds: 1 });
    if (specialised) await renderer.prepare(subject.scene);
    const pixels = await renderer.capture(subject.scene, { views, deltaSeconds: 0 });
    return { pixels, bytesLoaded: renderer.stats.bytesLoaded };
  };
  const [one, masked] = [await draw(true), await draw(false)];
  const smooth = [...Array(one.pixels.data.length / 4).keys()].filter((pixel) =>
    isSmooth(masked.pixels, pixel),
  );
  const differenceAt = (pixel: number) =>
    Math.max(
      ...[0, 1, 2].map((i) => Math.abs(one.pixels.data[pixel * 4 + i] - masked.pixels.data[pixel * 4 + i])),
    );
  return {
    anywhere: largestDifference(one.pixels, masked.pixels),
    awayFromEdges: Math.max(...smooth.map(differenceAt)),
    smoothShare: (smooth.length * 4) / one.pixels.data.length,
    litShare: smooth.filter((pixel) => one.pixels.data[pixel * 4] > 60).length / smooth.length,
    bytesLoaded: [one.bytesLoaded, masked.bytesLoaded],
  };
}

const times = (a: number[], ...scale: number[]) =>
  new Matrix4().fromArray(a).multiply(new Matrix4().makeScale(...scale));

/** Each turns an eye's picture over about one axis, or leaves it as it is. */
const MIRRORS: Record<string, [(view: View) => Partial<View>, flipsX: boolean, flipsY: boolean]> = {
  'a mirrored pose': [
    (view) => ({ worldFromView: times(view.worldFromView, -1, 1, 1).elements }),
    true,
    false,
  ],
  'a projection with Y flipped': [
    (view) => ({ clipFromView: times(view.clipFromView, 1, -1, 1).elements }),
    false,
    true,
  ],
  both: [
    (view) => ({
      worldFromView: times(view.worldFromView, -1, 1, 1).elements,
      clipFromView: times(view.clipFromView, 1, -1, 1).elements,
    }),
    true,
    true,
  ],
};

/** For each mirror, on each eye or only the right one: the share of the picture that is not the plain one turned over. */
export async function compareMirrors(onePass: boolean) {
  const twoSided = place(SHEET, [0.6, 0.9, 1.4], 0.7, {
    material: new Material({ doubleSided: true }),
    rotation: turn(3.4, 0, 0),
  });
  const subjects = {
    props: scene([lamp(), torch()], [twoSided]),
    stack: await STACKS['the eyes under 256 slabs'](''),
  };
  const shares: Record<string, number> = {};
  for (const [subjectName, subject] of Object.entries(subjects)) {
    const renderer = await rendererFor(subject);
    Object.assign(renderer, { view: 'lit', optimisations: { onePass } });
    const plain = await renderer.capture(subject.scene, { views: subject.views });
    const { width, height } = subject.views[0].viewport;
    for (const [name, [change, flipsX, flipsY]] of Object.entries(MIRRORS)) {
      for (const firstEye of [0, 1]) {
        const views = subject.views.map((view, eye) =>
          eye < firstEye ? view : { ...view, ...change(view) },
        );
        const { data } = await renderer.capture(subject.scene, { views });
        let unlike = 0;
        for (let pixel = 0; pixel < 2 * width * height; pixel++) {
          const [eye, x, y] = [Math.floor(pixel / width) % 2, pixel % width, Math.floor(pixel / (2 * width))];
          const turned = eye >= firstEye;
          const from =
            (turned && flipsY ? height - 1 - y : y) * 2 * width +
            eye * width +
            (turned && flipsX ? width - 1 - x : x);
          if (Math.abs(data[pixel * 4] - plain.data[from * 4]) > 2) unlike++;
        }
        shares[`${subjectName}, ${name}, from eye ${firstEye}`] = unlike / (2 * width * height);
      }
    }
  }
  return shares;
}

/** Pixels that differ when one draw serves both of a pair of canted, asymmetric eyes. */
export async function comparePairing(samples: 1 | 4) {
  const differing = [];
  for (const [cantDegrees, skew, eye] of [
    [15, 0.15, [0.05, 1.6, 3]],
    [10, 0.3, [0.9, 2.3, 3.6]],
    [20, 0.2, [-1, 0.4, 2]],
    [8, 0.1, [0.2, 1.6, 0.8]],
  ]) {
    const subject = createCase(lamp(), props(), {
      cantDegrees,
      skew,
      eye,
      width: 104,
      height: 96,
      fovDegrees: 95,
    });
    const draw = async (without: Setup['without']) => {
      const renderer = await rendererFor(subject, { samples, without });
      renderer.view = 'lit';
      return (await renderer.capture(subject.scene, { views: subject.views })).data;
    };
    const [paired, apart] = [await draw([]), await draw(['instancedStereo'])];
    for (let i = 0; i < paired.length; i += 4)
      if (Math.abs(paired[i] - apart[i]) > 2) differing.push(`${(i / 4) % 208},${Math.floor(i / 4 / 208)}`);
  }
  return differing;
}
