// Looks into the running main page. Importing its entry gives the very module that the page started.
import { SpotLight } from 'gloam';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { game } from '../../xr-demos/game/main.ts';
import { tourOf } from '../../xr-demos/level/tour.ts';
import { toReport } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { judgeOf } from '../support/scenes/case.ts';
import { worldOf } from '../support/surfaces.ts';
import { wrongPerMillion } from '../support/tally.ts';
import { emulator, layerPixels } from '../support/xr-emulator.ts';

const { renderer, level, player, story } = await game;

export function state() {
  const { frames, rung, presenter, triangles } = renderer.stats;
  const canvas = document.querySelector('canvas');
  return {
    frames,
    rung,
    presenter,
    triangles,
    lowestRung: renderer.governor.lowestRung,
    position: player.position,
    yaw: player.yawRadians,
    rigY: level.scene.rig.position[1],
    room: level.room.name,
    hasKey: story.hasKey,
    escaped: story.escaped,
    view: renderer.view,
    stereo: renderer.stereo,
    governor: renderer.governor.enabled,
    catches: story.catches,
    creatureMetres: story.stalker.walkedMetres,
    shown: level.root.children.map(({ name }) => name),
    flashlightIn: level.flashlight.parent.name,
    vignette: level.scene.camera.find('vignette').visible,
    pixels: [canvas.width, canvas.height],
  };
}

/** The state once this many more frames have been drawn. */
export async function afterFrames(count: number) {
  let drawn = 0;
  for (let last = renderer.stats.frames; drawn < count; last = renderer.stats.frames) {
    await new Promise((resolve) => setTimeout(resolve, 4));
    // The count starts again when a session starts or ends.
    drawn += Math.max(renderer.stats.frames - last, 0);
  }
  return state();
}

/** Points of the floor from the start to beyond the gate, each with the room that it is in. */
export function route() {
  const [x, , z] = level.gate.position;
  return [...tourOf(level).map(({ eye }) => eye), [x + 3, 0, z]].map((point) => ({
    point,
    room: level.roomAt(point).name,
  }));
}

export function setControl(hand: 'left' | 'right', id: string, value: number | number[]) {
  const controller = emulator().controllers[hand];
  if (Array.isArray(value)) controller.updateAxes(id, ...value);
  else controller.updateButtonValue(id, value);
  return afterFrames(2);
}

export function putDownControllers() {
  emulator().primaryInputMode = 'hand';
  emulator().position.set(0, 1.6, 0);
  return afterFrames(2);
}

/** Raises or lowers the right hand until its arc ends as near to `goal` as it can, and pinches. */
export async function pinchTowards(goal: number[]) {
  const hand = emulator().hands.right;
  const [x, z] = [goal[0] - player.position[0], goal[2] - player.position[2]];
  const metres = Math.min(Math.hypot(x, z), 4.5);
  const height = 1.3;
  const drop = (9.8 * metres * metres) / (2 * 6.3 ** 2);
  const slope = (metres - Math.sqrt(metres * metres - 4 * drop * (drop - height))) / (2 * drop);
  const aim = new Quaternion()
    .setFromAxisAngle(new Vector3(0, 1, 0), Math.atan2(-x, -z) - player.yawRadians)
    .multiply(new Quaternion().setFromAxisAngle(new Vector3(1, 0, 0), Math.atan(slope)));
  hand.position.set(0, height, 0);
  hand.quaternion.set(...aim.toArray());
  hand.updatePinchValue(1);
  await afterFrames(1);
  hand.updatePinchValue(0);
  return afterFrames(1);
}

/** Judges the flashlight's shadows in the layer, by rays from the poses that the emulator was given. */
export async function judgeLayer(name: string) {
  await afterFrames(2);
  const pixels = await layerPixels();
  const device = emulator();
  const inWorld = ({ position: p, quaternion: q }) =>
    new Matrix4()
      .compose(new Vector3(p.x, p.y, p.z), new Quaternion(q.x, q.y, q.z, q.w), new Vector3(1, 1, 1))
      .premultiply(worldOf(level.scene.rig));
  const width = pixels.width / 2;
  const halfY = Math.tan(device.fovy / 2);
  const halfX = (halfY * width) / pixels.height;
  const views = [-1, 1].map((side, eye) => ({
    worldFromView: inWorld(device).multiply(new Matrix4().makeTranslation((side * device.ipd) / 2, 0, 0))
      .elements,
    clipFromView: new Matrix4().makePerspective(-halfX, halfX, halfY, -halfY, 1, 2).elements,
    nearMetres: level.scene.camera.nearMetres,
    viewport: { x: eye * width, y: 0, width, height: pixels.height },
  }));
  const { position, range, outerConeAngle } = level.flashlight.light;
  const light = new SpotLight({ range, outerConeAngle });
  light.matrix = inWorld(device.controllers.right).multiply(
    new Matrix4().makeTranslation(...position),
  ).elements;
  const judge = judgeOf({ scene: level.scene, light, views });
  const exchanged = pixels.data.map(
    (_, i, data) => data[i + (i % (width * 8) < width * 4 ? width : -width) * 4],
  );
  return {
    report: toReport(name, judge.judge(pixels, VOLUME_TOLERANCE_PIXELS)),
    withEyesExchanged: wrongPerMillion(judge.judge({ ...pixels, data: exchanged }, VOLUME_TOLERANCE_PIXELS)),
  };
}

export async function showMask(shown: boolean) {
  // Its caption would be blended over the mask.
  level.scene.camera.find('visor').visible = !shown;
  renderer.view = shown ? 'mask' : 'lit';
  await renderer.prepare(level.scene);
}
