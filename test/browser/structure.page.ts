import { Fog, Geometry, PointLight, Scene } from 'gloam';
import { FULL_QUALITY, OPTIMISATIONS } from '../../src/frame/settings.ts';
import { createFrameStats } from '../../src/frame/stats.ts';
import { OPTIONAL_FEATURES, requestDevice } from '../../src/gpu/device.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { capturePixels } from '../../src/present/capture.ts';
import { PicturePainter } from '../../src/runtime/picture-painter.ts';
import { fence, floor, glass, largestDifference } from '../support/probes.ts';
import { limb } from '../support/scenes/awkward.ts';
import { HEAD, lamp, spot, sun } from '../support/scenes/case.ts';
import { CUBE, place } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

const settings = () => ({
  deltaSeconds: Infinity,
  view: 'lit' as const,
  shadows: 'auto' as const,
  quality: { ...FULL_QUALITY },
  optimisations: { ...OPTIMISATIONS, specialisedShaders: false },
});

/** Every technique has work in it. */
function busyScene() {
  const scene = new Scene().add(
    lamp(),
    Object.assign(spot([2, 3, 2], [0, 0, 0]), { texture: fence([0, 0, 0], 1).material.colorTexture }),
    Object.assign(sun(), { shadows: 'map', shadowMapSize: 64 }),
    ...[-1, 0, 1].map(
      (x) => new PointLight({ position: [x, 0.5, 1.5], range: 3, intensity: 1, shadows: 'polar' }),
    ),
    floor(),
    place(CUBE, [0, 0.5, 0], 1, { wall: true }),
    place(CUBE, [-1, 1.5, 0.5], 0.5, { material: glass([1, 0, 0]) }),
    fence([1, 1, 1], 1),
    limb().root,
  );
  // Freezing must not reach what other tests share.
  scene.traverse(
    (node) => node.geometry && Object.assign(node, { geometry: new Geometry(node.geometry.data) }),
  );
  scene.traverse(
    (node) =>
      node.material && Object.assign(node, { material: new node.material.constructor(node.material) }),
  );
  return Object.assign(scene, { capsuleShadows: true, contactShadows: true, fog: new Fog({ beams: 0.5 }) });
}

/** Typed arrays cannot be frozen, so it returns them, for comparing afterwards. */
function freezeDeeply(root) {
  const seen = new Set([root]);
  const arrays = [];
  for (const value of seen) {
    if (ArrayBuffer.isView(value)) {
      arrays.push(value);
      continue;
    }
    const isCollection = value instanceof Set || value instanceof Map;
    for (const next of isCollection ? [...value].flat() : Object.values(value))
      if (next && typeof next === 'object') seen.add(next);
    if (isCollection) Object.assign(value, { add: null, set: null, delete: null, clear: null });
    Object.freeze(value);
  }
  return { arrays, objects: seen.size };
}

/** Draws one scene as usual, and its twin from a frozen plan. */
export async function drawFrozenPlan() {
  const gpu = new Gpu(await requestDevice(OPTIONAL_FEATURES), { colorFormat: 'rgba8unorm', samples: 1 });
  const painter = await PicturePainter.create(gpu, createFrameStats(), console.error);
  const views = stereoViews({ ...HEAD, width: 32 });
  const picture = (draw) =>
    capturePixels(gpu, 64, 32, (color) => draw([{ views, width: 64, height: 32, color }]));
  const techniquesAtFirst = painter.backend.techniques.length;
  await painter.loadAll(new Scene().add(lamp(), floor()), settings());
  const techniquesWhenPlain = painter.backend.techniques.length;

  const scene = busyScene();
  await painter.loadAll(scene, settings());
  const usual = await picture((targets) => painter.render(scene, targets, settings()));

  const twin = busyScene();
  painter.plan.inventory.update(twin);
  const plan = painter.planner.update(twin, views, settings());
  const { arrays, objects } = freezeDeeply(plan);
  const contents = () => arrays.map((array) => array.join()).join();
  const before = contents();
  const frozen = await picture((targets) => painter.backend.draw(plan, targets, painter.picture));
  gpu.destroy();
  return {
    objects,
    arraysChanged: contents() !== before,
    techniques: [...new Set(plan.lights.map(({ technique }) => technique))].sort(),
    difference: largestDifference(usual, frozen),
    levels: new Set(frozen.data).size,
    loadedWhenPlain: techniquesWhenPlain - techniquesAtFirst,
    loadedWhenBusy: painter.backend.techniques.length - techniquesAtFirst,
  };
}
