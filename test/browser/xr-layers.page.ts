import { createRenderer, Fog, type Pixels, type Renderer, type SessionOptions, type View } from 'gloam';
import { Matrix4, Vector3 } from 'three';
import { toReport } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { type Case, createCase, judgeOf, lamp, props } from '../support/scenes/case.ts';
import { type Headset, installHeadset } from '../support/xr-headset.ts';
import type { Plane, Submission } from '../support/xr-layers.ts';

export type Quirks = Partial<Headset>;

const SKEWED = { skew: 0.3, cantDegrees: 5, width: 192, height: 208 };

let renderer: Renderer;
let log: string[] = [];
let compiled = 0;

export async function setUp(samples: 1 | 4) {
  installHeadset({});
  for (const kind of ['Render', 'Compute']) {
    for (const name of [`create${kind}Pipeline`, `create${kind}PipelineAsync`]) {
      const original = GPUDevice.prototype[name];
      GPUDevice.prototype[name] = function (descriptor) {
        // The double's own have automatic layouts.
        if (descriptor.layout !== 'auto') compiled++;
        return original.call(this, descriptor);
      };
    }
  }
  renderer = await createRenderer({ canvas: document.createElement('canvas'), samples, governor: false });
  renderer.setSize(16, 16);
  renderer.on('error', ({ code }) => log.push(code));
  renderer.on('sessionend', ({ reason }) => log.push(`sessionend ${reason}`));
  renderer.on('visibility', ({ state }) => log.push(state));
  for (const type of ['recenter', 'devicelost', 'devicerestored'] as const)
    renderer.on(type, () => log.push(type));
}

const next = (type) =>
  new Promise((resolve) => {
    const off = renderer.on(type, () => resolve(off()));
  });

async function step(refreshes = 1): Promise<Submission> {
  await renderer.finished();
  return renderer.session.step(refreshes);
}

/** Runs `visit` in a session whose eyes are the case's. */
async function inSession<T>(
  { scene, views, light }: Case,
  quirks: Quirks,
  visit: (headset: Headset) => Promise<T>,
  {
    view = 'mask',
    callback,
    ...options
  }: SessionOptions & { view?: string; callback?: (frame) => void } = {},
): Promise<T> {
  const { width, height } = views[0].viewport;
  const headset = installHeadset({ views, width, height, features: ['local-floor', 'webgpu'], ...quirks });
  light.shadows = 'volume';
  renderer.view = view;
  renderer.start(scene, callback);
  await renderer.enterVR(options);
  log = [];
  try {
    return await visit(headset);
  } finally {
    renderer.stop();
    renderer.governor.pinned = null;
    // What was returned may hold the log, and leaving is no part of it.
    log = [];
    await renderer.exitVR();
  }
}

/** The largest difference in any colour channel, and the share of pixels that differ by more than 2. */
function compare(a: Pixels, b: Pixels) {
  if (a.width !== b.width || a.height !== b.height)
    throw new Error(`${a.width}×${a.height} is not ${b.width}×${b.height}.`);
  let largest = 0;
  let differing = 0;
  for (let i = 0; i < a.data.length; i += 4) {
    const difference = Math.max(...[0, 1, 2].map((c) => Math.abs(a.data[i + c] - b.data[i + c])));
    largest = Math.max(largest, difference);
    if (difference > 2) differing++;
  }
  return { largest, share: differing / (a.width * a.height) };
}

const skewed = createCase(lamp(), props(), SKEWED);
let judge: ReturnType<typeof judgeOf>;

export function judgeLayer(name: string, quirks: Quirks) {
  judge ??= judgeOf(skewed);
  return inSession(skewed, quirks, async () => {
    const compiledBefore = compiled;
    for (let i = 0; i < (quirks.refusedFrames ?? 0); i++) await step();
    const { color, depth } = await step();
    const { presenter, submitsDepth, passMs } = renderer.stats;
    await renderer.finished();
    return {
      report: toReport(name, judge.judge(color, VOLUME_TOLERANCE_PIXELS)),
      facts: {
        presenter,
        submitsDepth,
        depthWidth: depth[0]?.width,
        copied: passMs.copy > 0,
        compiled: compiled - compiledBefore,
        log,
      },
    };
  });
}

/** How each way of presenting differs from the canvas, in the lit picture. */
export async function compareWithCanvas(ways: Record<string, Quirks>) {
  const results = {};
  for (const [name, quirks] of Object.entries(ways)) {
    results[name] = await inSession(
      skewed,
      quirks,
      async () => {
        const { color } = await step();
        renderer.setSize(color.width, color.height);
        const canvas = await renderer.capture(skewed.scene, { views: skewed.views });
        renderer.setSize(16, 16);
        return { ...compare(color, canvas), levels: new Set(color.data).size };
      },
      { view: 'lit' },
    );
  }
  return results;
}

/** Metres along −Z, as a compositor reads them. */
function distanceAt(depth: Plane, u: number, v: number, { depthNear, depthFar }): number {
  const value = depth.data[(Math.floor(v * depth.height) * depth.width + Math.floor(u * depth.width)) * 4];
  return value === 1 ? Infinity : (depthNear * depthFar) / (depthFar - value * (depthFar - depthNear));
}

const matrix = (elements: number[]) => new Matrix4().fromArray(elements);

function pointAt({ clipFromView: p, worldFromView }: View, u: number, v: number, distance: number): Vector3 {
  const through = new Vector3((2 * u - 1 + p[8]) / p[0], (1 - 2 * v + p[9]) / p[5], -1);
  return through.multiplyScalar(distance).applyMatrix4(matrix(worldFromView));
}

interface Shot {
  view: View;
  eye: number;
  frame: Submission;
}

/** Moves each pixel of one shot by its submitted depth to where the other sees it, and compares their shadows. */
function warp(from: Shot, to: Shot, range) {
  const { width, height } = from.view.viewport;
  const viewFromWorld = matrix(to.view.worldFromView).invert();
  const clipFromView = matrix(to.view.clipFromView);
  const lit = ({ frame, eye }: Shot, u, v) =>
    frame.color.data[(Math.floor(v * height) * 2 * width + eye * width + Math.floor(u * width)) * 4] > 127;
  let both = 0;
  let agreeing = 0;
  let shadowed = 0;
  for (let y = 0; y < height; y += 2) {
    for (let x = y % 4 ? 1 : 0; x < width; x += 2) {
      const [u, v] = [(x + 0.5) / width, (y + 0.5) / height];
      const distance = distanceAt(from.frame.depth[from.eye], u, v, range);
      if (distance === Infinity) continue;
      const point = pointAt(from.view, u, v, distance).applyMatrix4(viewFromWorld);
      const expected = -point.z;
      point.applyMatrix4(clipFromView);
      const [toU, toV] = [(point.x + 1) / 2, (1 - point.y) / 2];
      if (toU < 0 || toU >= 1 || toV < 0 || toV >= 1) continue;
      if (Math.abs(distanceAt(to.frame.depth[to.eye], toU, toV, range) / expected - 1) > 0.02) continue;
      both++;
      if (!lit(from, u, v)) shadowed++;
      if (lit(from, u, v) === lit(to, toU, toV)) agreeing++;
    }
  }
  const sampled = (width * height) / 4;
  return { agreement: agreeing / both, visible: both / sampled, shadowed: shadowed / both };
}

export function warpByDepth(quirks: Quirks, side: number) {
  const subject = createCase(lamp(), props(), { ...SKEWED, width: side, height: side });
  // 2 cm and 2°, about all three axes.
  const nudge = new Matrix4()
    .makeRotationAxis(new Vector3(1, 2, 1).normalize(), (2 * Math.PI) / 180)
    .setPosition(new Vector3(2, 1, -1).setLength(0.02));
  const moved = subject.views.map((view) => ({
    ...view,
    worldFromView: matrix(view.worldFromView).multiply(nudge).elements,
  }));
  return inSession(subject, { usesDepth: true, ...quirks }, async (headset) => {
    const before = await step();
    headset.views = moved;
    const after = await step();
    const [left, right] = subject.views.map((view, eye) => ({ view, eye, frame: before }));
    const { renderState } = renderer.session;
    return [
      warp(left, { view: moved[0], eye: 0, frame: after }, renderState),
      warp(right, { view: moved[1], eye: 1, frame: after }, renderState),
      warp(left, right, renderState),
    ];
  });
}

/** The heights that the submitted depth gives to points of the floor, which lies at 0, in shadow and in fog. */
export async function floorHeights(quirks: Quirks) {
  const [floor, , knot] = props();
  knot.shadowOnly = true;
  const subject = createCase(lamp(), [floor, knot], SKEWED);
  subject.scene.fog = new Fog({ density: 0.3, beams: 0.5 });
  subject.scene.camera.nearMetres = 0.2;
  return inSession(
    subject,
    { usesDepth: true, ...quirks },
    async () => {
      const { depth } = await step();
      return depth.map((plane, eye) => {
        let worst = 0;
        let empty = 0;
        for (let y = 0; y < plane.height; y++) {
          for (let x = 0; x < plane.width; x++) {
            const [u, v] = [(x + 0.5) / plane.width, (y + 0.5) / plane.height];
            const distance = distanceAt(plane, u, v, renderer.session.renderState);
            if (distance === Infinity) empty++;
            else worst = Math.max(worst, Math.abs(pointAt(subject.views[eye], u, v, distance).y) / distance);
          }
        }
        // As an angle, in the colour image's pixels.
        const pixelsPerRadian = (subject.views[eye].clipFromView[5] * SKEWED.height) / 2;
        return { worstPixels: worst * pixelsPerRadian, empty: empty / (plane.width * plane.height) };
      });
    },
    { view: 'lit' },
  );
}

/** The frame at half scale, against the full one. */
export function renderScale(quirks: Quirks) {
  return inSession(skewed, quirks, async () => {
    const full = await step();
    const fullBytes = renderer.stats.gpuBytes;
    renderer.governor.pinned = 'scale-50';
    const { color } = await step();
    const { baseLayer, layers } = renderer.session.renderState;
    const stride = full.color.width / color.width;
    let agreeing = 0;
    for (let y = 0; y < color.height; y++) {
      for (let x = 0; x < color.width; x++) {
        const wanted = full.color.data[(y * full.color.width + x) * stride * 4] > 127;
        if (color.data[(y * color.width + x) * 4] > 127 === wanted) agreeing++;
      }
    }
    return {
      width: color.width / 2,
      agreement: agreeing / (color.width * color.height),
      smaller: renderer.stats.gpuBytes < fullBytes,
      foveation: (baseLayer ?? layers[0]).fixedFoveation,
    };
  });
}

export function lifecycle() {
  const { scene, views } = skewed;
  const times: number[] = [];
  const callback = ({ deltaTime, xrFrame }) => {
    if (!xrFrame) return;
    times.push(Math.round(deltaTime * 72));
    if (times.length < 3) throw new Error('oops');
  };
  const restingAt = [...scene.camera.position];
  return inSession(
    skewed,
    {},
    async (headset) => {
      const session = renderer.session;
      const drawn = async (refreshes?: number) => (await step(refreshes))?.color.width ?? 0;
      const widths = { throwing: await drawn(), late: await drawn(3) };
      session.setVisibility('visible-blurred');
      widths.blurred = await drawn(5);
      session.setVisibility('hidden');
      widths.hidden = await drawn(500);
      session.setVisibility('visible');
      headset.untracked = true;
      widths.untracked = await drawn(500);
      headset.untracked = false;
      session.space.dispatchEvent(new Event('reset'));
      for (const count of [1, 3, 2]) {
        headset.views = [...views, ...views].slice(0, count);
        widths[`views${count}`] = await drawn();
      }
      const { missedFrames } = renderer.stats;
      const headMoved = scene.camera.position[2] !== restingAt[2];
      await session.end();
      const restored = String(scene.camera.position) === String(restingAt);
      return {
        widths,
        times: [...times],
        missedFrames,
        headMoved,
        restored,
        log,
        presenter: renderer.stats.presenter,
      };
    },
    { callback },
  );
}

/** The same eyes in the world, reached through a moved rig on a runtime that knows no floor. */
export async function rigWithoutFloor() {
  const expected = await inSession(skewed, {}, step.bind(null, 1));
  const subject = createCase(lamp(), props(), SKEWED);
  const worldFromSpace = new Matrix4().makeRotationY(1).setPosition(2, 0.5 + 1.6, -1);
  const views = subject.views.map((view) => ({
    ...view,
    worldFromView: worldFromSpace.clone().invert().multiply(matrix(view.worldFromView)).elements,
  }));
  const callback = ({ xrFrame }) => {
    if (!xrFrame) return;
    subject.scene.rig.position = [2, 0.5, -1];
    subject.scene.rig.rotation = [0, Math.sin(0.5), 0, Math.cos(0.5)];
  };
  return inSession(
    subject,
    { views, features: ['webgpu'] },
    async () => {
      return compare((await step()).color, expected.color).share;
    },
    { callback },
  );
}

export function neverAnImage() {
  return inSession(skewed, { refusedFrames: Infinity }, async () => {
    const ended = next('sessionend');
    while (!renderer.session.ended) await step();
    await ended;
    return log;
  });
}

/** Loses the device or the WebGL context in a session. */
export function lose(what: 'device' | 'context', quirks: Quirks) {
  return inSession(
    skewed,
    quirks,
    async () => {
      const session = renderer.session;
      const before = await step();
      const updated = new Promise((resolve) => {
        const { updateRenderState } = session;
        session.updateRenderState = (state) => resolve(updateRenderState.call(session, state));
      });
      if (what === 'device') renderer.device.destroy();
      else session.renderState.baseLayer.gl.getExtension('WEBGL_lose_context').loseContext();
      await Promise.race([updated, next('sessionend')]);
      return { log, difference: renderer.session && compare((await step()).color, before.color).largest };
    },
    { view: 'lit' },
  );
}

/** What is alive after each of some sessions. */
export async function cycles(count: number, quirks: Quirks) {
  const alive = new Set();
  const contexts: WebGL2RenderingContext[] = [];
  const { device } = renderer;
  for (const name of ['createBuffer', 'createTexture']) {
    device[name] = (descriptor) => {
      const resource = GPUDevice.prototype[name].call(device, descriptor);
      alive.add(resource);
      resource.destroy = () =>
        alive.delete(resource) && Object.getPrototypeOf(resource).destroy.call(resource);
      return resource;
    };
  }
  const subject = createCase(lamp(), props(), { width: 32 });
  const held = [];
  for (let i = 0; i < count; i++) {
    await inSession(subject, quirks, async () => {
      await step();
      contexts.push(renderer.session.renderState.baseLayer?.gl);
    });
    await renderer.capture(subject.scene);
    let nodes = 0;
    subject.scene.traverse(() => nodes++);
    const liveContexts = contexts.filter((gl) => gl && !gl.isContextLost()).length;
    held.push({ resources: alive.size, gpuBytes: renderer.stats.gpuBytes, nodes, liveContexts });
  }
  return held;
}
