import { Geometry, loadGltf, Material, type Pixels, Scene, SceneNode, Texture } from 'gloam';
import { rendererFor, renderMask, type Setup, toReport, verdictOn } from '../support/judge.page.ts';
import { limb } from '../support/scenes/awkward.ts';
import { createCase, judgeOf, lamp, props, room, spot } from '../support/scenes/case.ts';
import { cubeCloud } from '../support/scenes/cubes.ts';
import { primitivesGlb } from '../support/scenes/models.ts';
import { BALL, CUBE, KNOT, place, RING, trianglesOf, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

/** Makes one edit after another to a scene that is being drawn, and judges the frame that follows each. */
export async function judgeEdits(setup: Setup) {
  const knot = place(KNOT, [-0.6, 1.1, 0.3], 1.2);
  const box = place(CUBE, [1.2, 0.4, 0.6], 0.8);
  const ring = place(RING, [0.3, 1.8, 0.2], 1, { rotation: turn(1.2, 0, 0) });
  const group = new SceneNode({ position: [0.6, 0.3, -0.8], rotation: turn(0, 0.7, 0) });
  const crowd = new SceneNode().add(...cubeCloud(300));
  const arm = limb();
  const subject = createCase(lamp(), [...room(), knot, box, group], { width: 96 });
  const { scene } = subject;
  const edits = {
    'the first frame': () => {},
    'nothing changed': () => {},
    'a mesh added': () => scene.add(ring),
    'a mesh moved in place': () => knot.position.splice(0, 1, -1),
    'a mesh removed': () => box.dispose(),
    'a mesh re-parented': () => group.add(knot),
    'its parent mirrored': () => group.scale.splice(0, 1, -1),
    'a geometry replaced': () => Object.assign(knot, { geometry: BALL }),
    'a removed mesh added again': () => scene.add(box),
    'castShadow switched off': () => Object.assign(ring, { castShadow: false }),
    'a mesh made shadow-only': () => Object.assign(box, { shadowOnly: true }),
    'a proxy given': () => Object.assign(box, { shadowProxy: BALL }),
    'a parent hidden': () => Object.assign(group, { visible: false }),
    'the light moved': () => Object.assign(subject.light, { position: [0.8, 3, 1.6] }),
    'its range shortened': () => Object.assign(subject.light, { range: 3.35 }),
    'its range lengthened': () => Object.assign(subject.light, { range: 15 }),
    'the head moved into a shadow': () => {
      subject.views = stereoViews({
        eye: [1.25, 0.1, 0.5],
        target: [-2, 0.3, -1],
        width: 96,
        nearMetres: 0.02,
      });
    },
    'the head turned round': () => {
      subject.views = stereoViews({ eye: [-2, 2.4, -2], target: [0.5, 0, 0.5], width: 96 });
    },
    'three hundred meshes added': () => scene.add(crowd),
    'a holder given': () => Object.assign(subject.light, { holder: crowd }),
    'three hundred meshes removed': () => crowd.dispose(),
    'a skinned mesh added': () => scene.add(arm.root),
    'a joint turned': () => Object.assign(arm.elbow, { rotation: turn(0, 0, 1.2) }),
    'a morph weight changed': () => arm.mesh.morphWeights.fill(1),
    'the light replaced': () => {
      subject.light.dispose();
      subject.light = spot([-2, 3, 2], [0, 0, 0]);
      scene.add(subject.light);
    },
  };
  const reports = [];
  /** The edits after which the frame before would have passed as well. */
  const unseen = [];
  let before: Pixels | undefined;
  for (const [name, edit] of Object.entries(edits)) {
    edit();
    const judge = judgeOf(subject);
    const mask = await renderMask(subject, setup);
    reports.push(toReport(name, verdictOn(judge, mask, setup)));
    if (before && verdictOn(judge, before, setup).wrong <= 2) unseen.push(name);
    before = mask;
  }
  return { reports, unseen };
}

/** Everything in it is new, so nothing on the GPU is shared with the last one. */
async function generatedLevel() {
  const image = { width: 64, height: 64, data: new Uint8Array(64 * 64 * 4).fill(200) };
  const material = new Material({ colorTexture: new Texture({ image }) });
  const model = await loadGltf(await primitivesGlb([4, trianglesOf(KNOT).flat()]));
  return new SceneNode().add(
    model,
    limb().root,
    place(new Geometry(BALL.data), [1, 1, 0], 1, { material }),
    lamp(),
  );
}

/** `gpuBytes` at the start, then with each level and after it. */
export async function loadAndDispose(times: number, url?: string) {
  const subject = createCase(lamp(), props(), { width: 16 });
  const renderer = await rendererFor(subject);
  renderer.view = 'lit';
  const bytesOf = async (scene: Scene) => {
    renderer.render(scene, { views: subject.views });
    await renderer.finished();
    return renderer.stats.gpuBytes;
  };
  // What earlier tests left in the shared renderer goes first.
  await bytesOf(new Scene());
  const start = await bytesOf(subject.scene);
  const loaded = [];
  const disposed = [];
  for (let i = 0; i < times; i++) {
    const level = await (url ? loadGltf(url) : generatedLevel());
    loaded.push(await bytesOf(subject.scene.add(level)));
    level.dispose();
    disposed.push(await bytesOf(subject.scene));
  }
  return { start, loaded, disposed };
}
