import { createRenderer, Material, type Renderer, Scene, StatsPanel } from 'gloam';
import { lamp, props } from '../support/scenes/case.ts';
import { CUBE, place } from '../support/shapes.ts';

const canvas = document.createElement('canvas');
const scene = new Scene().add(lamp(), ...props());
scene.rig.position = [0, 0, 3];
let renderer: Renderer;

const pageFrame = () => new Promise(requestAnimationFrame);

async function drawnFrames(count: number) {
  const until = renderer.stats.frames + count;
  while (renderer.stats.frames < until) await pageFrame();
}

async function refusal(attempt: () => unknown): Promise<string> {
  try {
    await attempt();
    return 'accepted';
  } catch ({ name, code, message }) {
    return `${name} ${code}: ${message}`;
  }
}

export async function setUp() {
  document.body.append(canvas);
  renderer = await createRenderer({ canvas, samples: 1, governor: false, features: [] });
  renderer.optimisations.softwareWorkarounds = false;
}

export async function sizes() {
  const measure = async () => {
    await pageFrame();
    await pageFrame();
    await drawnFrames(2);
    return [canvas.width, canvas.height, canvas.clientWidth, canvas.clientHeight];
  };
  renderer.start(scene);
  const unstyled = await measure();
  canvas.style.cssText = 'width: 100px; height: 60px';
  const styled = await measure();
  renderer.governor.pinned = 'scale-50';
  const scaled = await measure();
  renderer.governor.pinned = null;
  renderer.setSize(64, 48);
  const fixed = await measure();
  renderer.stop();
  return { unstyled, styled, scaled, fixed };
}

/** The canvas's pixels beside those of a capture, and where each eye sees a red cube. */
export async function stereo() {
  const material = new Material({ unlit: true, color: [1, 0, 0] });
  const cube = new Scene().add(place(CUBE, [0, 1.7, -0.5], 0.1, { material }));
  renderer.setSize(128, 64);
  renderer.stereo = true;
  const { data } = await renderer.capture(cube);
  renderer.render(cube);
  renderer.stereo = false;
  const copy = new OffscreenCanvas(128, 64).getContext('2d');
  copy.drawImage(canvas, 0, 0);
  const shown = copy.getImageData(0, 0, 128, 64).data;
  const centres = [0, 1].map((eye) => {
    const red = Array.from({ length: 128 * 64 }, (_, i) => i).filter(
      (i) => data[i * 4] > 200 && ((i >> 6) & 1) === eye,
    );
    const mean = (of) => red.reduce((sum, i) => sum + of(i) + 0.5, 0) / red.length;
    return [mean((i) => i % 64), mean((i) => i >> 7)];
  });
  return { centres, sameAsCanvas: shown.every((value, i) => value === data[i]) };
}

/** The GPU never reports back until it is told to. */
export async function framesInFlight() {
  const { queue } = renderer.device;
  await renderer.finished();
  // Slow frames can be reported together, which looks like a browser that polls. These come one by one.
  queue.onSubmittedWorkDone = () => Promise.resolve();
  renderer.start(scene);
  await drawnFrames(4);
  renderer.stop();
  await pageFrame();
  const waiting = [];
  queue.onSubmittedWorkDone = () => new Promise((resolve) => waiting.push(resolve));
  let calls = 0;
  renderer.start(scene, () => calls++);
  for (let i = 0; i < 10; i++) await pageFrame();
  const stalled = calls;
  delete queue.onSubmittedWorkDone;
  for (const resolve of waiting) resolve();
  await drawnFrames(5);
  renderer.stop();
  await renderer.finished();
  return {
    stalled,
    resumed: calls > stalled,
    timed: renderer.stats.p50Ms > 0,
    inFlight: renderer.stats.framesInFlight,
  };
}

export async function panelPixels() {
  const panel = new Scene();
  panel.camera.add(new StatsPanel(renderer, { position: [0, 0, -0.15] }));
  renderer.setSize(256, 128);
  const { data } = await renderer.capture(panel);
  return data.filter((value, i) => i % 4 === 1 && value > 120).length / (256 * 128);
}

export async function loseDevice() {
  const before = await renderer.capture(scene);
  const log = [];
  for (const type of ['devicelost', 'devicerestored'] as const) renderer.on(type, () => log.push(type));
  renderer.start(scene);
  const lost = renderer.device;
  lost.destroy();
  // Begun on the lost device, and finished on the next.
  const after = await renderer.capture(scene);
  await drawnFrames(2);
  renderer.stop();
  return {
    log,
    replaced: renderer.device !== lost,
    same: after.data.every((value, i) => value === before.data[i]),
    levels: new Set(after.data).size,
  };
}

export async function refusals() {
  const used = document.createElement('canvas');
  used.getContext('2d');
  const identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const view = {
    worldFromView: identity,
    clipFromView: identity.with(11, -1),
    nearMetres: 0.1,
    viewport: { x: 0, y: 0, width: 9000, height: 8 },
  };
  const messages = [];
  for (const attempt of [
    () => createRenderer({ canvas: null }),
    () => createRenderer({ canvas, samples: 2 }),
    () => createRenderer({ canvas: used }),
    () => renderer.start({}),
    () => renderer.setSize(0, 10),
    () => renderer.on('eror', () => {}),
    () => Object.assign(renderer, { view: 'wire' }),
    () => Object.assign(renderer, { quality: { mapScale: 3 } }),
    () => renderer.render(scene, { views: [] }),
    () => renderer.render(scene, { views: [view] }),
    () => renderer.render(scene),
    () => renderer.dispose() ?? renderer.render(scene),
    () => Object.defineProperty(navigator, 'gpu', { value: undefined }) && createRenderer({ canvas }),
  ]) {
    messages.push(await refusal(attempt));
  }
  return messages;
}
