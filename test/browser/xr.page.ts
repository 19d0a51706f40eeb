// A small app, as a user would write it, for iwer and the polyfill to run.
import { createRenderer, isVRSupported, type Renderer, Scene, SpotLight } from 'gloam';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { toReport } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { judgeOf, props } from '../support/scenes/case.ts';
import { emulator, layerPixels, sessionFrames } from '../support/xr-emulator.ts';

export { installEmulator, moveTo } from '../support/xr-emulator.ts';

let renderer: Renderer;
const torch = new SpotLight({ range: 12, outerConeAngle: 0.8, shadows: 'volume' });
const scene = new Scene().add(torch, ...props());
const seen = { presses: 0, kinds: '', thumbstick: [0, 0], messages: [] as string[] };

export async function setUp() {
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const button = document.body.appendChild(document.createElement('button'));
  renderer = await createRenderer({ canvas, samples: 1, governor: false });
  renderer.optimisations.softwareWorkarounds = false;
  button.textContent = 'Enter VR';
  button.onclick = () => renderer.enterVR().catch(({ code }) => seen.messages.push(code));
  renderer.start(scene, ({ inputs }) => {
    const hand = inputs.find((input) => input.handedness === 'right');
    const holder = hand?.ray ?? scene.camera;
    if (torch.parent !== holder) holder.add(torch);
    if (hand?.select.justPressed) seen.presses++;
    seen.thumbstick = [...(hand?.thumbstick ?? [0, 0])];
    seen.kinds = inputs.map(({ kind }) => kind).join();
  });
  return isVRSupported();
}

export function state() {
  const { presenter, frames, rung, framesInFlight } = renderer.stats;
  return { ...seen, presenter, frames, rung, framesInFlight };
}

export const exit = () => renderer.exitVR();

async function drawnFrames(count: number) {
  const until = renderer.stats.frames + count;
  while (renderer.stats.frames < until) await sessionFrames(1);
}

/** Judges the layer against rays from the poses given here, not from those that the renderer read. */
export async function judgeLayer(name: string, head, hand) {
  renderer.view = 'mask';
  await renderer.prepare(scene);
  await drawnFrames(2);
  const pixels = await layerPixels();
  const width = pixels.width / 2;
  const halfY = Math.tan(emulator().fovy / 2);
  const halfX = (halfY * width) / pixels.height;
  const worldFromHead = new Matrix4().compose(
    new Vector3(...head.position),
    new Quaternion(...head.rotation),
    new Vector3(1, 1, 1),
  );
  const views = [-1, 1].map((side, eye) => ({
    worldFromView: new Matrix4().makeTranslation((side * emulator().ipd) / 2, 0, 0).premultiply(worldFromHead)
      .elements,
    clipFromView: new Matrix4().makePerspective(-halfX, halfX, halfY, -halfY, 1, 2).elements,
    nearMetres: scene.camera.nearMetres,
    viewport: { x: eye * width, y: 0, width, height: pixels.height },
  }));
  const light = new SpotLight({ ...hand, range: torch.range, outerConeAngle: torch.outerConeAngle });
  return toReport(name, judgeOf({ scene, light, views }).judge(pixels, VOLUME_TOLERANCE_PIXELS));
}

export async function useControllerThenFingers() {
  const device = emulator();
  device.controllers.right.updateButtonValue('trigger', 1);
  device.controllers.right.updateAxes('thumbstick', 0.5, -1);
  await drawnFrames(3);
  const withController = state();
  device.primaryInputMode = 'hand';
  await drawnFrames(2);
  device.hands.right.updatePinchValue(1);
  await drawnFrames(3);
  return [withController, state()];
}

/** Inside a frame of the polyfill's session, before its lens correction. */
export function cardboardEyes() {
  const session = renderer.session;
  return new Promise((resolve) => {
    session.requestReferenceSpace('local').then((space) =>
      session.requestAnimationFrame((_, frame) => {
        const { views } = frame.getViewerPose(space);
        resolve(views.map((view) => [view.eye, session.renderState.baseLayer.getViewport(view).width > 0]));
      }),
    );
  });
}

export function showWholeRoom() {
  scene.rig.position = [0, 0, 3];
  scene.ambient.sky = scene.ambient.ground = [0.3, 0.3, 0.3];
  scene.background = [0.1, 0.2, 0.6];
}
