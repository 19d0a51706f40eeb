import { DirectionalLight, Scene, SpotLight, type Vec3 } from 'gloam';
import { volumeFragmentsPerPixel } from '../../tools/budget/fragments.ts';
import { renderUntil } from '../../tools/settle.ts';
import {
  buildCase,
  rendererFor,
  type SetName,
  type Setup,
  toReport,
  verdictOn,
} from '../support/judge.page.ts';
import { type Case, createCase, judgeOf, lamp, props } from '../support/scenes/case.ts';
import { NEST } from '../support/scenes/nest.ts';
import { BALL, place } from '../support/shapes.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import { stereoViews } from '../support/views.ts';

function addNest(subject: Case) {
  const { light, scene, views } = subject;
  scene.update();
  const from = light.getWorldPosition();
  const metres =
    Math.max(Math.hypot(...from.map((value, i) => value - views[0].worldFromView[12 + i])), 1) / 20;
  const way = light instanceof SpotLight ? light.worldFromLocal.slice(8, 11).map((x) => -x) : [0.1, -1, -0.3];
  const nest = place(NEST, from.map((value, i) => value + way[i] * metres) as Vec3, metres / 9, {
    shadowOnly: true,
  });
  scene.add(nest);
  subject.surfaces?.push(...surfacesOfScene(nest));
}

async function merge(subject: Case, setup: Setup, lights = 1) {
  const renderer = await rendererFor(subject, setup);
  renderer.optimisations.mergedVolumes = true;
  await renderUntil(
    renderer,
    subject.scene,
    subject.views,
    () => renderer.stats.mergedLights >= lights,
    60_000,
  );
  return renderer;
}

/** Null for a case whose light is a sun. Each has its first light alone. */
export async function judgeMerged(set: SetName, name: string, setup: Setup, modelsUrl: string) {
  const subject = await buildCase(set, name, modelsUrl);
  if (subject.light instanceof DirectionalLight) return null;
  subject.scene.update();
  for (const light of subject.scene.lights) light.intensity *= Number(light === subject.light);
  addNest(subject);
  const renderer = await merge(subject, setup);
  const mask = await renderer.capture(subject.scene, { views: subject.views });
  const { mergedLights } = renderer.stats;
  return { ...toReport(name, verdictOn(judgeOf(subject), mask, setup)), mergedLights };
}

/** Changes one thing at a time, and judges the very next frame. */
export async function judgeChanges() {
  const nodes = props();
  const walker = place(BALL, [0.4, 1.9, 1], 0.5);
  const subject = createCase(lamp(), nodes, { width: 96 });
  const { scene } = subject;
  addNest(subject);
  const look = (eye: Vec3, mirror = 1) => {
    subject.views = stereoViews({ eye, target: [0, 0.5, 0], width: 96 });
    for (const { clipFromView } of subject.views) clipFromView[0] *= mirror;
  };
  const changes = {
    'the head moves into a shadow': () => look([2.4, 0.3, -0.9]),
    'a caster comes': () => scene.add(walker),
    'it moves, and the view is mirrored': () => {
      walker.position = [0, 2, 0.6];
      look([0.9, 2.3, 3.6], -1);
    },
    'a merged caster moves': () => (nodes[3].position = [1, 0.4, 1.4]),
  };
  const reports = [];
  const renderer = await merge(subject, {});
  for (const [name, change] of Object.entries(changes)) {
    change();
    const mask = await renderer.capture(scene, { views: subject.views });
    const { mergedLights } = renderer.stats;
    reports.push({ ...toReport(name, verdictOn(judgeOf(subject), mask, {})), mergedLights });
  }
  return reports;
}

/** Two lights share the stencil, and three need a mask. `changed` counts the pixels that merging alters. */
export async function compareLit(count: number) {
  const lights = [lamp(), lamp([1.5, 2.8, 1.6]), lamp([0.2, 3.3, -1])].slice(0, count);
  const subject = createCase(lights[0], [...lights.slice(1), ...props()], { width: 96 });
  for (const light of lights) addNest({ ...subject, light });
  const bytesWhenEmpty = async () => {
    const idle = await rendererFor(subject);
    await idle.capture(new Scene());
    return idle.stats.gpuBytes;
  };
  const bytesBefore = await bytesWhenEmpty();
  const renderer = await merge(subject, {}, count);
  const { scene, views } = subject;
  const results = [];
  for (const mergedVolumes of [true, false]) {
    Object.assign(renderer, { view: 'lit' }).optimisations.mergedVolumes = mergedVolumes;
    const { data } = await renderer.capture(scene, { views });
    const { mergedLights } = renderer.stats;
    results.push({
      data,
      mergedLights,
      fragments: await volumeFragmentsPerPixel(renderer, scene, views),
    });
  }
  const [on, off] = results;
  return {
    pixels: on.data.length / 4,
    changed: on.data.filter((value, i) => i % 4 === 0 && Math.abs(value - off.data[i]) > 1).length,
    mergedLights: [on.mergedLights, off.mergedLights],
    bytesLeft: (await bytesWhenEmpty()) - bytesBefore,
    fragments: [on.fragments, off.fragments],
  };
}
