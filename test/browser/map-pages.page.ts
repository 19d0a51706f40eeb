import { Scene, type Vec3 } from 'gloam';
import { colorAt, floor, glass, largestDifference, monoViews, rendererOf } from '../support/probes.ts';
import { createCase, lamp, props, spot } from '../support/scenes/case.ts';
import { CUBE, place, SHEET } from '../support/shapes.ts';

const mapped = (light, shadowMapSize: number) => Object.assign(light, { shadows: 'map', shadowMapSize });

/** The passes into the atlases that `draw` begins, and the MiB that they load and store. */
async function mapTraffic(draw: () => Promise<unknown>) {
  const traffic = { passes: 0, loaded: 0, stored: 0 };
  const { beginRenderPass } = GPUCommandEncoder.prototype;
  GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
    const [color] = descriptor.colorAttachments;
    const depth = descriptor.depthStencilAttachment;
    const mebibytes = pageSizes.get((color ?? depth)?.view);
    if (mebibytes) {
      traffic.passes++;
      traffic.stored += mebibytes;
      if ((color?.loadOp ?? depth?.depthLoadOp) === 'load') traffic.loaded += mebibytes;
    }
    return beginRenderPass.call(this, descriptor);
  };
  await draw().finally(() => Object.assign(GPUCommandEncoder.prototype, { beginRenderPass }));
  return traffic;
}

const pageSizes = new WeakMap<object, number>();
const { createView } = GPUTexture.prototype;
GPUTexture.prototype.createView = function (descriptor) {
  const view = createView.call(this, descriptor);
  if (['maps', 'map cache', 'tint maps'].includes(this.label))
    pageSizes.set(view, (this.width * this.height * (this.format === 'rgba16float' ? 8 : 4)) / 2 ** 20);
  return view;
};

/** What the sixth frame of some motion moves, beside two lamps. And how it differs from one drawn whole. */
export async function trafficOf(moves: 'flashlight' | 'caster' | 'all', size: number, lampSize: number) {
  const flashlight = mapped(spot([1, 2, 2], [0, 0, 0], 0.5), size);
  const lamps = [lamp([-2, 2.5, 0]), lamp([2, 2.5, -1])].map((light) => mapped(light, lampSize));
  const cube = place(CUBE, [0, 1, 0.5], 0.3);
  const pane = place(SHEET, [0.3, 1.2, 0.8], 0.5, { material: glass([1, 0.2, 0.2]), shadowOnly: true });
  const { scene, views } = createCase(flashlight, [...lamps, ...props(), cube], { width: 48 });
  const movers = { flashlight: [flashlight], caster: [cube, pane], all: [flashlight, ...lamps] }[moves];
  if (moves === 'caster') scene.add(pane);
  const renderer = await rendererOf(views);
  await renderer.capture(new Scene(), { views });
  const step = () => {
    for (const mover of movers) mover.position[0] += 0.05;
    return renderer.capture(scene, { views });
  };
  for (let frame = 0; frame < 5; frame++) await step();
  const traffic = await mapTraffic(step);
  const kept = await renderer.capture(scene, { views });
  const held = renderer.stats.mapBytes / 2 ** 20;
  renderer.optimisations.mapCache = false;
  return { ...traffic, held, error: largestDifference(kept, await renderer.capture(scene, { views })) };
}

/** Thirteen spots far apart, each over a red pane. Whether each tints the floor, seen in turn or all at once. */
export async function tintedSpots(inTurn: boolean) {
  const places = Array.from({ length: 13 }, (_, i): Vec3 => [(i % 4) * 8 - 12, 0, (i >> 2) * 8 - 12]);
  const scene = new Scene().add(floor(40));
  for (const [x, , z] of places) {
    scene.add(
      mapped(spot([x, 2, z], [x, 0, z + 1e-6], 0.7, 3), 512),
      place(SHEET, [x, 1, z], 2, { material: glass([1, 0, 0]), shadowOnly: true }),
    );
  }
  const tinted: boolean[] = [];
  const notices = new Set<string>();
  for (const place of places) {
    const [x, y, z] = inTurn ? [place[0], 2, place[2]] : [0, 30, 0];
    const views = monoViews({ eye: [x, y, z + 1e-3], target: [x, 0, z], fovDegrees: 60, width: 96 });
    const renderer = await rendererOf(views);
    const [red, green] = colorAt(await renderer.capture(scene, { views }), views[0], place);
    tinted.push(red > green + 20);
    for (const notice of renderer.stats.notices) notices.add(notice);
  }
  return { tinted: tinted.filter(Boolean).length, notices: [...notices] };
}
