import { Fog } from 'gloam';
import { Matrix4 } from 'three';
import { toReport } from '../support/judge.page.ts';
import { VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { createCase, judgeOf, lamp, props } from '../support/scenes/case.ts';
import {
  compare,
  compiled,
  inSession,
  log,
  matrix,
  next,
  type Quirks,
  renderer,
  SKEWED,
  step,
} from '../support/xr-app.ts';

export { setUp } from '../support/xr-app.ts';
export * from './xr-foveation.page.ts';
export * from './xr-reprojection.page.ts';
export * from './xr-traffic.page.ts';

const skewed = createCase(lamp(), props(), SKEWED);
let judge: ReturnType<typeof judgeOf>;

export function judgeLayer(name: string, quirks: Quirks) {
  judge ??= judgeOf(skewed);
  return inSession(skewed, quirks, async () => {
    const compiledBefore = compiled;
    for (let i = 0; i < (quirks.refusedFrames ?? 0); i++) await step();
    const { color, depth, traffic } = await step();
    const { presenter, submitsDepth } = renderer.stats;
    return {
      report: toReport(name, judge.judge(color, VOLUME_TOLERANCE_PIXELS)),
      facts: {
        presenter,
        submitsDepth,
        depthWidth: depth[0]?.width,
        copied: traffic.copies > 0,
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

/** The frame at half scale, against the full one. */
export function renderScale(quirks: Quirks) {
  return inSession(skewed, quirks, async () => {
    const full = await step();
    const fullBytes = renderer.stats.gpuBytes;
    renderer.governor.pinned = 'scale-50';
    const { color } = await step();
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

/** The volumes left on each rung, where three lights compete and a fourth is pinned. */
export function everyRung() {
  const subject = createCase(lamp(), [...props(), ...[-1, 1, 2].map((x) => lamp([x, 2.5, 1]))], {
    width: 64,
  });
  Object.assign(subject.scene, {
    ambientOcclusion: true,
    contactShadows: true,
    fog: new Fog({ beams: 0.5 }),
  });
  return inSession(
    subject,
    {},
    async () => {
      const volumes = {};
      for (const rung of renderer.governor.rungs) {
        renderer.governor.pinned = rung;
        await step();
        // A single frame ends the cross-fades at once.
        renderer.render(subject.scene);
        volumes[renderer.stats.rung] = renderer.stats.lights.filter(
          ({ technique }) => technique === 'volume',
        ).length;
      }
      return { volumes, log };
    },
    { view: 'lit' },
  );
}

/** Asks to enter while the last session is still ending, and twice over. */
export function enterAgainAtOnce() {
  return inSession(skewed, {}, async () => {
    const first = renderer.session;
    await Promise.all([renderer.exitVR(), renderer.enterVR(), renderer.enterVR()]);
    return { replaced: renderer.session !== first, width: (await step()).color.width, log };
  });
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

/** A diamond-shaped visibility mask for the right eye alone, sent as the session is granted, and then none. */
export async function visibilityMask(quirks: Quirks) {
  const p = skewed.views[1].clipFromView;
  const maskOf = (ndc: number[][], indices: number[]) => {
    const vertices = Float32Array.from(ndc.flatMap(([x, y]) => [(x + p[8]) / p[0], (y + p[9]) / p[5]]));
    return { eye: 'right', index: 1, vertices, indices: Uint32Array.from(indices) };
  };
  const mask = maskOf(
    [
      [0, 0],
      [1, 0],
      [0, 0.8],
      [-1, 0],
      [0, -1],
    ],
    [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1],
  );
  const whole = await inSession(skewed, quirks, () => step(), { view: 'lit' });
  return inSession(
    skewed,
    { usesDepth: true, mask, ...quirks },
    async () => {
      const masked = await step();
      renderer.session.sendMask(maskOf([], []));
      const { width, height } = SKEWED;
      const counts = { changedVisible: 0, drawnHidden: 0, saved: 0 };
      for (let i = 0; i < width * 2 * height; i++) {
        const [eye, x, y] = [Math.floor(i / width) % 2, i % width, Math.floor(i / width / 2)];
        const [ndcX, ndcY] = [(2 * x + 1) / width - 1, 1 - (2 * y + 1) / height];
        const reach = eye * (Math.abs(ndcX) + Math.abs(ndcY) / (ndcY > 0 ? 0.8 : 1));
        const changed = masked.color.data[i * 4] !== whole.color.data[i * 4];
        const drawn = masked.color.data[i * 4] > 0 || masked.depth[eye].data[(y * width + x) * 4] < 1;
        if (reach <= 1 && changed) counts.changedVisible++;
        if (reach > 1.04 && drawn) counts.drawnHidden++;
        if (changed) counts.saved++;
      }
      return { ...counts, afterwards: compare((await step()).color, whole.color).largest };
    },
    { view: 'lit' },
  );
}
