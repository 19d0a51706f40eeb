// Runs in the page: one renderer, and sessions for it on the double of a headset.
import { createRenderer, type Pixels, type Renderer, type SessionOptions } from 'gloam';
import { Matrix4 } from 'three';
import type { Case } from './scenes/case.ts';
import type { Submission } from './xr-binding.ts';
import { type Headset, installHeadset } from './xr-headset.ts';

export type Quirks = Partial<Headset>;

export const SKEWED = { skew: 0.3, cantDegrees: 5, width: 192, height: 208 };

export let renderer: Renderer;
export let log: string[] = [];
export let compiled = 0;

export async function setUp(samples: 1 | 4, browser: Pick<Quirks, 'webkit'> = {}) {
  installHeadset(browser);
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
  renderer.optimisations.softwareWorkarounds = false;
  // The sessions share still scenes, so merging would start, and compile, in whichever came 30 frames in.
  renderer.optimisations.mergedVolumes = false;
  renderer.setSize(16, 16);
  renderer.on('error', ({ code }) => log.push(code));
  renderer.on('sessionend', ({ reason }) => log.push(`sessionend ${reason}`));
  renderer.on('visibility', ({ state }) => log.push(state));
  for (const type of ['recenter', 'devicelost', 'devicerestored'] as const)
    renderer.on(type, () => log.push(type));
}

export const next = (type) =>
  new Promise((resolve) => {
    const off = renderer.on(type, () => resolve(off()));
  });

export async function step(refreshes = 1): Promise<Submission> {
  await renderer.finished();
  return renderer.session.step(refreshes);
}

/** Runs `visit` in a session whose eyes are the case's. */
export async function inSession<T>(
  { scene, views, light }: Case,
  quirks: Quirks,
  visit: (headset: Headset) => Promise<T>,
  {
    view = 'mask',
    shadows = 'volume',
    callback,
    ...options
  }: SessionOptions & { view?: string; shadows?: string; callback?: (frame) => void } = {},
): Promise<T> {
  const { width, height } = views[0].viewport;
  const headset = installHeadset({ views, width, height, features: ['local-floor', 'webgpu'], ...quirks });
  light.shadows = shadows;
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
export function compare(a: Pixels, b: Pixels) {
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

export const matrix = (elements: number[]) => new Matrix4().fromArray(elements);
